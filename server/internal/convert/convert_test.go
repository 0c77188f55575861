package convert

import (
	"bytes"
	"errors"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/proto"

	"seifert/engine"
	"seifert/engine/cover"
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
	file, _ := proto.Marshal(&pb.ModelFile{Version: 2, Payload: payload, Checksum: crc32.Checksum(payload, crc32.MakeTable(crc32.Castagnoli))})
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
	if !bytes.HasPrefix(data, []byte{8, 2}) || !bytes.Equal(data, wrapped(file.GetPayload())) || !slices.IsSorted(names) || model.GetSummary().GetRows() != 7 {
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

func TestEnumValuesArePairedByName(t *testing.T) {
	namesake(t, baseSpaces, pb.BaseSpace_BASE_SPACE_RP1, cover.RP1)
	namesake(t, baseSpaces, pb.BaseSpace_BASE_SPACE_EUCLIDEAN, cover.Euclidean)
	namesake(t, baseMaps, pb.BaseMap_BASE_MAP_FLOW_AXIS, engine.FlowAxis)
	namesake(t, coverKinds, pb.CoverKind_COVER_KIND_BALLS, engine.Balls)
	namesake(t, fitters, pb.Fitter_FITTER_COHOMOLOGY, engine.Cohomology)
	namesake(t, witnessMethods, pb.WitnessMethod_WITNESS_METHOD_LEAST_SQUARES, engine.LeastSquares)
	namesake(t, coordinateKinds, pb.CoordinateKind_COORDINATE_KIND_BUNDLE_MAP, engine.BundleMap)
	if at := slices.Index(baseSpaces[1:], 0); at >= 0 {
		t.Errorf("the engine has no space named after %v", pb.BaseSpace(at+1))
	}
}

func namesake[API ~int32, Engine comparable](t *testing.T, e enum[API, Engine], number API, want Engine) {
	t.Helper()
	var value Engine
	if err := e.decode("field", number, &value); err != nil || value != want || e.encode(want) != number {
		t.Errorf("%v is %v, want %v: %v", number, value, want, err)
	}
}
