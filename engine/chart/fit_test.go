package chart_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seifert/engine/chart"
)

// A shape places a row from its angle and its base point u, which lies in [-1, 1].
type shape func(r *rand.Rand, angle, u float64) []float64

func ring(_ *rand.Rand, a, _ float64) []float64 { return []float64{math.Cos(a), math.Sin(a), 0} }

// doubled is the edge of a Möbius band. Its principal plane, and the band's own cocycle, wind it twice.
func doubled(_ *rand.Rand, a, _ float64) []float64 {
	return []float64{0.5 * math.Cos(a), 0.5 * math.Sin(a), math.Cos(2 * a), math.Sin(2 * a)}
}

func draw(s shape, rows int, seed uint64) (p chart.Points, angles []float64) {
	r := rand.New(rand.NewPCG(seed, 1))
	p.LocalColumns = 1
	for range rows {
		angle, u := 2*math.Pi*r.Float64(), 2*r.Float64()-1
		row := s(r, angle, u)
		for _, v := range row {
			p.Rows = append(p.Rows, float32(v+0.02*r.NormFloat64()))
		}
		p.Columns, p.Local, angles = len(row), append(p.Local, float32(u)), append(angles, angle)
	}
	return p, angles
}

func fit(t *testing.T, method chart.Method, s shape, rows int) *chart.Fitted {
	t.Helper()
	sample, _ := draw(s, rows, 1)
	f, err := chart.Fit(t.Context(), method, sample, 0)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// agreement is the mean resultant length between a chart and the true angles of unseen rows, up to O(2).
func agreement(c *chart.Chart, s shape) float64 {
	unseen, truth := draw(s, 500, 2)
	turns := make([]float32, len(truth))
	c.Turns(turns, unseen, new(chart.Workspace))
	var same, mirrored complex128
	for i, angle := range truth {
		same += cmplx.Rect(1, 2*math.Pi*float64(turns[i])-angle)
		mirrored += cmplx.Rect(1, 2*math.Pi*float64(turns[i])+angle)
	}
	return max(cmplx.Abs(same), cmplx.Abs(mirrored)) / float64(len(truth))
}

func TestChartsRecoverTheAngle(t *testing.T) {
	every, flexible := []chart.Method{chart.PCA, chart.Graph, chart.Cohomology}, []chart.Method{chart.Graph, chart.Cohomology}
	for name, c := range map[string]struct {
		shape   shape
		methods []chart.Method
	}{
		"a ring": {ring, every},
		"a drift that dwarfs the ring": {func(_ *rand.Rand, a, u float64) []float64 {
			return []float64{math.Cos(a) + 20*u, math.Sin(a), 10 * u * u}
		}, every},
		"a dominant second harmonic": {doubled, []chart.Method{chart.Graph}},
		"a fold": {func(_ *rand.Rand, a, _ float64) []float64 {
			return []float64{math.Cos(a), 0.7 * math.Sin(a), math.Sin(2 * a)}
		}, flexible},
	} {
		for _, method := range c.methods {
			f := fit(t, method, c.shape, 400)
			if f.Chart == nil {
				t.Errorf("%s, method %d: %s", name, method, f.Failure)
			} else if got := agreement(f.Chart, c.shape); got < 0.97 {
				t.Errorf("%s, method %d: the agreement is %.3f", name, method, got)
			}
		}
	}
}

// Most rows crowd on one side, so that their mean lies close to the circle.
func TestPCATakesAnglesAboutTheCentre(t *testing.T) {
	crowded := func(r *rand.Rand, a, u float64) []float64 {
		if r.Float64() < 0.6 {
			a = 0.5 * r.NormFloat64()
		}
		return ring(r, a, u)
	}
	if got := agreement(fit(t, chart.PCA, crowded, 400).Chart, ring); got < 0.995 {
		t.Errorf("the agreement is %.3f", got)
	}
}

func TestAnAngleDependsOnItsRowAlone(t *testing.T) {
	p, _ := draw(ring, 300, 3)
	for _, method := range []chart.Method{chart.PCA, chart.Graph, chart.Cohomology} {
		c, together, alone := fit(t, method, ring, 200).Chart, make([]float32, 300), make([]float32, 300)
		c.Turns(together, p, new(chart.Workspace))
		for i := range alone {
			row := chart.Points{Rows: p.Rows[3*i : 3*i+3], Columns: 3, Local: p.Local[i : i+1], LocalColumns: 1}
			c.Turns(alone[i:i+1], row, new(chart.Workspace))
		}
		if !slices.Equal(together, alone) {
			t.Errorf("method %d: the angles depend on the batch", method)
		}
	}
}

func TestShapesMeasureWhatTheyClaim(t *testing.T) {
	round := fit(t, chart.PCA, ring, 700).Shape
	if round.Core != 0 || round.Split != 0 || round.Gap > 0.03 || math.Abs(round.Waist-math.Sqrt2) > 0.05 {
		t.Errorf("a ring: %+v", round)
	}
	// The fitted circle has 2/3 of the disk's radius, and its inner half a ninth of the disk's area.
	disk := fit(t, chart.PCA, func(r *rand.Rand, a, _ float64) []float64 {
		radius := math.Sqrt(r.Float64())
		return []float64{radius * math.Cos(a), radius * math.Sin(a)}
	}, 700).Shape
	if share := float64(disk.Core) / 700; math.Abs(share-1.0/9) > 0.035 {
		t.Errorf("a disk has %.3f of its rows in the core", share)
	}
	arc := fit(t, chart.PCA, func(r *rand.Rand, a, u float64) []float64 { return ring(r, 0.75*a, u) }, 700).Shape
	if math.Abs(arc.Gap-0.25) > 0.03 {
		t.Errorf("three quarters of a ring leave a gap of %.3f", arc.Gap)
	}
	twin := fit(t, chart.PCA, func(r *rand.Rand, a, _ float64) []float64 {
		return []float64{math.Cos(a), math.Sin(a), 0.4 * float64(r.IntN(2))}
	}, 700).Shape
	if twin.Split < twin.Arcs-1 || twin.Arcs < 2 {
		t.Errorf("two rings are split in %d of %d arcs", twin.Split, twin.Arcs)
	}
}

func TestAChartThatWindsTwiceShowsIt(t *testing.T) {
	for _, method := range []chart.Method{chart.PCA, chart.Cohomology} {
		if f := fit(t, method, doubled, 400); agreement(f.Chart, doubled) < 0.97 && 2*f.Shape.Split <= f.Shape.Arcs {
			t.Errorf("method %d: the chart is wrong, and its shape is %+v", method, f.Shape)
		}
	}
}

func TestABandIsToldFromItsEdge(t *testing.T) {
	for kurtosis, across := range map[float64]func(*rand.Rand) float64{
		-2: func(r *rand.Rand) float64 { return float64(2*r.IntN(2) - 1) }, 0: (*rand.Rand).NormFloat64,
	} {
		s := fit(t, chart.PCA, func(r *rand.Rand, a, _ float64) []float64 {
			offset := 0.08 * across(r)
			return []float64{math.Cos(a), math.Sin(a), offset * math.Cos(a/2), offset * math.Sin(a/2)}
		}, 700).Shape
		if !(math.Abs(s.BandKurtosis-kurtosis) < 3*s.BandError && s.BandError < 0.3) {
			t.Errorf("the kurtosis is %.2f ± %.2f, want %g", s.BandKurtosis, s.BandError, kurtosis)
		}
	}
}

func TestASampleWithNoChartSaysWhy(t *testing.T) {
	line := chart.Points{Columns: 2}
	for i := range 50 {
		line.Rows = append(line.Rows, float32(i), 0)
	}
	few := chart.Points{Rows: line.Rows[:2*(chart.MinRows-1)], Columns: 2}
	for want, sample := range map[string]chart.Points{"fewer than two directions": line, "a chart needs": few} {
		if f, err := chart.Fit(t.Context(), chart.Graph, sample, 0); err != nil || f.Chart != nil || !strings.Contains(f.Failure, want) {
			t.Errorf("want a failure with %q, got %+v and %v", want, f, err)
		}
	}
}
