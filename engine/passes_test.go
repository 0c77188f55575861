package engine_test

import (
	"encoding"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"seifert/engine"
	"seifert/engine/synth"
)

// handOver sends a value through its bytes, as between two processes.
func handOver[T any, P interface {
	*T
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}](t *testing.T, value P, err error) P {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	data, err := value.MarshalBinary()
	received := P(new(T))
	if err == nil {
		err = received.UnmarshalBinary(data)
	}
	if err != nil {
		t.Fatal(err)
	}
	return received
}

func TestPassesInShardsEqualFit(t *testing.T) {
	for name, c := range map[string]struct {
		rows int
		opts engine.Options
	}{
		"klein":      {900, engine.Options{Cut: new(0)}},
		"hopf":       {40_000, engine.Options{Sets: 14, Dim: 4}},
		"flow-torus": {36_000, engine.Options{Sets: 8, Witness: engine.Minimax, Fitter: engine.PCA}},
		"disks":      {10, engine.Options{}},
	} {
		t.Run(name, func(t *testing.T) {
			set := generate(t, name, synth.Options{Rows: c.rows})
			in, opts := input(set), c.opts
			opts.BaseSpace = set.Space
			spans := []engine.Span{{First: c.rows / 3, End: c.rows}, {End: 7}, {First: 7, End: 7}, {First: 7, End: max(c.rows/3, 7)}}
			spans[0].First = spans[3].End

			var survey *engine.Survey
			for _, span := range spans {
				part, err := engine.Locate(t.Context(), in, span, opts)
				if part = handOver(t, part, err); survey == nil {
					survey = part
				} else {
					survey.Merge(part)
				}
			}
			atlas, err := engine.NewAtlas(t.Context(), in, survey, opts, engine.Observer{})
			atlas = handOver(t, atlas, err)
			var tally *engine.Tally
			for i, span := range spans {
				part, err := atlas.Witness(t.Context(), in, span, 1)
				if part = handOver(t, part, err); tally == nil {
					tally = part
				} else {
					tally.Merge(part)
				}
				if _, err := atlas.Classify(t.Context(), tally); i == 0 && c.rows > 32768 && err == nil {
					t.Error("a tally of some of the rows was accepted")
				}
			}
			got, err := atlas.Classify(t.Context(), tally)
			if err != nil {
				t.Fatal(err)
			}

			want := fit(t, in, opts)
			if diff := cmp.Diff(want.Summary, got.Summary) + cmp.Diff(want.Witness, got.Witness) + cmp.Diff(want.Quality, got.Quality); diff != "" {
				t.Error(diff)
			}
			if !slices.Equal(coordinates(t, want, in, engine.Extras{}).Values, coordinates(t, got, in, engine.Extras{}).Values) {
				t.Error("the coordinates differ")
			}
			if !set.Truth.Bundle {
				return
			}
			wantTruth(t, got, set.Truth)
			// Each row lies in one top simplex, and so on that many edges.
			pairs := 0
			for _, w := range got.Witness {
				pairs += w.Rows
			}
			if want := c.rows * (2*set.Space.Dim() - 1); pairs != want {
				t.Errorf("the witness saw %d pairs of angles, want %d", pairs, want)
			}
		})
	}
}
