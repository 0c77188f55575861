package convert

import (
	"hash/crc32"
	"maps"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/problem"
)

// modelVersion is the format that EncodeModel writes, and the newest that DecodeModel reads.
const modelVersion = 2

// The fields of a pb.ModelFile.
const (
	versionField protowire.Number = iota + 1
	payloadField
	checksumField
)

// MaxModelBytes is the most that protobuf allows in a message.
const MaxModelBytes = 1<<31 - 1

func checksum(payload []byte) uint32 {
	return crc32.Checksum(payload, crc32.MakeTable(crc32.Castagnoli))
}

// EncodeModel returns the bytes of a ModelFile. Equal models give equal bytes.
func EncodeModel(parameters map[string]engine.Parameter, summary *pb.Summary) ([]byte, error) {
	model := &pb.Model{Summary: summary}
	for _, name := range slices.Sorted(maps.Keys(parameters)) {
		model.Parameters = append(model.Parameters, &pb.Parameter{Name: name, Values: parameterTensor(parameters[name])})
	}
	const framing = 32
	size := proto.Size(model)
	if size > MaxModelBytes-framing {
		return nil, &engine.LimitError{Name: "bytes of model", Need: int64(size) + framing, Max: MaxModelBytes}
	}
	// The wrapper is written by hand, which fixes its order and saves copying the payload.
	file := protowire.AppendTag(make([]byte, 0, size+framing), versionField, protowire.VarintType)
	file = protowire.AppendVarint(file, modelVersion)
	file = protowire.AppendVarint(protowire.AppendTag(file, payloadField, protowire.BytesType), uint64(size))
	file, err := proto.MarshalOptions{Deterministic: true}.MarshalAppend(file, model)
	if err != nil {
		return nil, err
	}
	sum := checksum(file[len(file)-size:])
	return protowire.AppendFixed32(protowire.AppendTag(file, checksumField, protowire.Fixed32Type), sum), nil
}

func parameterTensor(p engine.Parameter) *pb.Tensor {
	switch {
	case p.Float32 != nil:
		return tensor(p.Float32)
	case p.Int64 != nil:
		return tensor(p.Int64)
	}
	return tensor(p.Float64)
}

// DecodeModel returns the parameters in a ModelFile, for [engine.LoadModel].
func DecodeModel(data []byte) (map[string]engine.Parameter, error) {
	payload, err := modelPayload(data)
	if err != nil {
		return nil, err
	}
	var model pb.Model
	if err := proto.Unmarshal(payload, &model); err != nil {
		return nil, damaged("its contents cannot be parsed")
	}
	parameters := map[string]engine.Parameter{}
	for _, p := range model.GetParameters() {
		if _, repeated := parameters[p.GetName()]; repeated {
			return nil, damaged("it repeats a parameter")
		}
		var parameter engine.Parameter
		switch t := p.GetValues(); t.GetDtype() {
		case pb.DType_D_TYPE_FLOAT32:
			parameter.Float32, err = values[float32]("model", t)
		case pb.DType_D_TYPE_INT64:
			parameter.Int64, err = values[int64]("model", t)
		default:
			parameter.Float64, err = values[float64]("model", t)
		}
		if err != nil {
			return nil, damaged("a parameter does not match its type and shape")
		}
		parameters[p.GetName()] = parameter
	}
	return parameters, nil
}

// modelPayload reads the version before anything else, since a later format may change the rest.
func modelPayload(data []byte) ([]byte, error) {
	var version uint64
	if field, kind, n := protowire.ConsumeTag(data); field == versionField && kind == protowire.VarintType {
		version, _ = protowire.ConsumeVarint(data[n:])
	}
	if version == 0 {
		return nil, problem.Invalid("model", "it is not a Seifert model, or its start is damaged")
	}
	if version > modelVersion {
		return nil, problem.Invalid("model", "it has format version %d, from a newer Seifert; this one reads up to version %d",
			version, modelVersion)
	}
	var file pb.ModelFile
	if err := proto.Unmarshal(data, &file); err != nil || len(file.ProtoReflect().GetUnknown()) > 0 || len(file.GetPayload()) == 0 {
		return nil, damaged("it is cut short or cannot be parsed")
	}
	if checksum(file.GetPayload()) != file.GetChecksum() {
		return nil, damaged("its checksum does not match")
	}
	return file.GetPayload(), nil
}

func damaged(how string) error { return problem.Invalid("model", "the file is damaged: %s", how) }
