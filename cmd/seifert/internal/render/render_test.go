package render

import (
	"math"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	pb "seifert/gen/go/seifert/v1"
)

func TestJSON(t *testing.T) {
	summary := &pb.Summary{
		Rows: 1 << 40, EulerNumber: new(int64(0)), Notes: []string{"a < \"b\"", "ω"},
		Settings: &pb.Settings{Seed: math.MaxUint64}, Quality: &pb.Quality{Epsilon: math.Inf(1), Delta: 0.1},
	}
	text := string(JSON(summary))
	for _, want := range []string{
		"{\n  \"rows\": 1099511627776,\n  \"dimension\": 0,\n", `"conclusive": false`, `"reasons": []`, `"euler_number": 0`,
		`"seed": 18446744073709551615`, `"a < \"b\""`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is not in %s", want, text)
		}
	}
	for _, absent := range []string{"orientable", "euler_modulus", "persistence", "roughness"} {
		if strings.Contains(text, absent) {
			t.Errorf("%s is in %s", absent, text)
		}
	}
	var parsed pb.Summary
	if err := protojson.Unmarshal([]byte(text), &parsed); err != nil || !proto.Equal(&parsed, summary) {
		t.Errorf("protojson reads %v, %v", &parsed, err)
	}
}

func TestTextSaysWhatTheNumbersMean(t *testing.T) {
	bundle := func(number int64, modulus int32) *pb.Summary {
		return &pb.Summary{Conclusive: true, Orientable: new(true), EulerNumber: &number, EulerModulus: &modulus}
	}
	for want, summary := range map[string]*pb.Summary{
		"Euler number 0. One point can be picked":           bundle(0, 0),
		"turns add up to 5":                                 bundle(5, 0),
		"1 mod 2. No point":                                 bundle(1, 2),
		"Euler number none":                                 {Conclusive: true, Orientable: new(false)},
		"Euler class [1 0], in the sum":                     {Conclusive: true, InvariantFactors: []int64{0, 0}, EulerCoordinates: []int64{1, 0}},
		"- Too few. Best reading non-orientable. It failed": {Reasons: []string{"Too few."}, Orientable: new(false)},
	} {
		if text := strings.Join(strings.Fields(Text(summary)), " "); !strings.Contains(text, want) {
			t.Errorf("%q is not in %q", want, text)
		}
	}
}

func TestCommandQuotesForAShell(t *testing.T) {
	if got, want := Command("fit", "a b", "it's", "$x", "", "--dim=3"), `fit 'a b' 'it'\''s' '$x' '' --dim=3`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
