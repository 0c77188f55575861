package convert

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
)

var parameters = map[string]engine.Parameter{
	"b": {Float32: []float32{1, 2, 3}}, "a": {Float64: []float64{-0.5}}, "c": {Int64: []int64{1 << 60}}, "empty": {Int64: []int64{}},
}

func encoded(t testing.TB) []byte {
	file, err := EncodeModel(parameters, &pb.Summary{Rows: 7})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func wrapped(payload []byte) []byte {
	file, _ := proto.Marshal(&pb.ModelFile{Version: 1, Payload: payload, Checksum: crc32.Checksum(payload, crc32.MakeTable(crc32.Castagnoli))})
	return file
}

func TestAModelFileIsWhatTheProtoSays(t *testing.T) {
	data := encoded(t)
	var file pb.ModelFile
	var model pb.Model
	if err := errors.Join(proto.Unmarshal(data, &file), proto.Unmarshal(file.GetPayload(), &model)); err != nil {
		t.Fatal(err)
	}
	names := mapped(model.GetParameters(), (*pb.Parameter).GetName)
	if !bytes.HasPrefix(data, []byte{8, 1}) || !bytes.Equal(data, wrapped(file.GetPayload())) || !slices.IsSorted(names) || model.GetSummary().GetRows() != 7 {
		t.Errorf("the file is % x", data)
	}
	got, err := DecodeModel(data)
	if diff := cmp.Diff(parameters, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestEveryCutAndEveryFlippedBitIsRefused(t *testing.T) {
	data := encoded(t)
	for i := range data {
		if _, err := DecodeModel(data[:i]); err == nil {
			t.Errorf("the first %d bytes pass", i)
		}
		for bit := range 8 {
			flipped := slices.Clone(data)
			flipped[i] ^= 1 << bit
			if _, err := DecodeModel(flipped); err == nil {
				t.Errorf("bit %d of byte %d does not matter", bit, i)
			}
		}
	}
}

func FuzzDecodeModel(f *testing.F) {
	payload, _ := modelPayload(encoded(f))
	f.Add(encoded(f))
	f.Add(payload)
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, file := range [][]byte{data, wrapped(data)} { // the second gets past the checksum
			parameters, err := DecodeModel(file)
			if err == nil {
				_, err = engine.LoadModel(parameters)
			}
			if fault, ok := errors.AsType[*engine.InputError](err); err != nil && (!ok || fault.Field != "model") {
				t.Errorf("got %v", err)
			}
		}
	})
}

func TestEveryEnumValueHasItsNamesake(t *testing.T) {
	namesakes(t, baseSpaces)
	namesakes(t, baseMaps)
	namesakes(t, coverKinds)
	namesakes(t, fitters)
	namesakes(t, witnessMethods)
	namesakes(t, coordinateKinds)
}

func namesakes[API interface {
	~int32
	protoreflect.Enum
}, Engine comparable](t *testing.T, e enum[API, Engine]) {
	for values, i := API(0).Descriptor().Values(), 1; i < values.Len(); i++ {
		name, number := string(values.Get(i).Name()), API(values.Get(i).Number())
		var value Engine
		err := e.decode("field", number, &value)
		if err != nil || e.encode(value) != number || !strings.HasSuffix(name, "_"+strings.ToUpper(strings.ReplaceAll(fmt.Sprint(value), "-", "_"))) {
			t.Errorf("%s is %v: %v", name, value, err)
		}
	}
}
