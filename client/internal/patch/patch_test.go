package patch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"
)

type formula struct {
	width, height, channels int
	at                      func(x, y, channel int) float64
}

func (f formula) Size() (int, int, int) { return f.width, f.height, f.channels }

func (f formula) Line(dst []float32, y int) error {
	for i := range dst {
		dst[i] = float32(f.at(i/f.channels, y, i%f.channels))
	}
	return nil
}

func cut(t *testing.T, field formula, size, count int, rule Rule) (*Sample, Kept) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	sample, err := Draw(t.Context(), field, size, count, rng)
	if err != nil {
		t.Fatal(err)
	}
	return sample, Keep([]*Sample{sample}, rule, rng, 2)
}

func TestNormalizedRamp(t *testing.T) {
	// Six pairs differ by 1 in u, and six by 2 in v.
	ramp := formula{3, 3, 2, func(x, y, channel int) float64 { return []float64{float64(x + 5), float64(2*y - 7)}[channel] }}
	want := []float32{-1, 0, 1, -1, 0, 1, -1, 0, 1, -2, -2, -2, 0, 0, 0, 2, 2, 2}
	for i := range want {
		want[i] /= float32(math.Sqrt(30))
	}
	_, kept := cut(t, ramp, 3, 10, Rule{Contrast: 1, Max: 10})
	if diff := cmp.Diff(want, kept.Values, cmpopts.EquateApprox(0, 1e-7)); diff != "" {
		t.Error(diff)
	}
}

func TestPatchesComeFromTheirPositions(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		size, count := rapid.IntRange(2, 5).Draw(r, "size"), rapid.IntRange(1, 300).Draw(r, "count")
		field := formula{rapid.IntRange(size, 20).Draw(r, "width"), rapid.IntRange(size, 40).Draw(r, "height"), 2,
			func(x, y, channel int) float64 { return float64(x + 100*y + 10_000*channel) }}
		_, kept := cut(t, field, size, count, Rule{Contrast: 1, Max: count, KeepMean: true, KeepContrast: true})
		if want := min(count, (field.width-size+1)*(field.height-size+1)); len(slices.Compact(slices.Clone(kept.Positions))) != want {
			r.Fatalf("got %d patches, want %d different ones", len(kept.Positions), want)
		}
		for i, v := range kept.Values {
			at := kept.Positions[i/(2*size*size)]
			if want := field.at(int(at.X)+i%size, int(at.Y)+i/size%size, i/(size*size)%2); float64(v) != want {
				r.Fatalf("value %d is %g, want %g", i, v, want)
			}
		}
	})
}

func TestWhatIsDropped(t *testing.T) {
	// Of the 104 patches, 4 touch the hole, 10 are flat, and the contrast of the rest grows with x.
	field := formula{105, 2, 1, func(x, _, _ int) float64 {
		if x < 4 {
			return math.NaN()
		}
		return math.Pow(float64(max(x-14, 0)), 2)
	}}
	sample, kept := cut(t, field, 2, 1000, Rule{Contrast: 0.2, Max: 15})
	if got := []int{sample.Drawn, sample.Unknown, sample.Flat, kept.LowContrast, kept.Surplus, len(kept.Fields)}; !slices.Equal(got, []int{104, 4, 10, 70, 5, 15}) {
		t.Errorf("got counts %v", got)
	}
	if first := kept.Positions[0].X; first < 84 {
		t.Errorf("the patch at %d was kept", first)
	}
	if _, all := cut(t, field, 2, 1000, Rule{Contrast: 1, Max: 1000}); len(all.Fields) != 90 {
		t.Errorf("%d patches were kept, of 90 that are not flat", len(all.Fields))
	}
}

func TestLargest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		contrasts := rapid.SliceOfN(rapid.OneOf(rapid.Float32Range(1e-9, 1e9), rapid.Float32Range(1, 1.000001)), 1, 50).Draw(t, "contrasts")
		k := rapid.IntRange(1, len(contrasts)).Draw(t, "k")
		sorted := slices.Sorted(slices.Values(contrasts))
		want := sorted[len(sorted)-k]
		if got, count := largest([]*Sample{{contrasts: contrasts}}, k); got != want || count != len(sorted)-slices.Index(sorted, want) {
			t.Fatalf("got %g and %d, want %g", got, count, want)
		}
	})
}
