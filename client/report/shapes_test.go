package report

import (
	"math"
	"math/rand/v2"
	"testing"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// scatter draws noisy points that depend on two angles, and returns them with the first angle.
func scatter(rows int, point func(a, b float64) []float64) (samples client.Rows, first []float64) {
	random := rand.New(rand.NewPCG(1, 2))
	var values []float64
	for range rows {
		a := tau * random.Float64()
		for _, x := range point(a, tau*random.Float64()) {
			values = append(values, x+0.02*random.NormFloat64())
		}
		first = append(first, a)
	}
	return client.Slice(values, len(values)/rows), first
}

func TestOneCircleIsDrawnWithItsLoop(t *testing.T) {
	samples, _ := scatter(300, func(a, _ float64) []float64 { return []float64{math.Cos(a), math.Sin(a)} })
	page := record(t, client.Input{Samples: samples}, &pb.FitOptions{}).html(t, Options{})
	expect(t, page, "one angle describes every sample", "The shape of the samples", "Loop 1", "The base is one point.")
}

func TestACloudWithNoBaseIsDrawnWithItsLoops(t *testing.T) {
	samples, _ := scatter(500, func(a, _ float64) []float64 { return []float64{math.Sin(a), math.Sin(2*a) / 2} })
	page := record(t, client.Input{Samples: samples}, &pb.FitOptions{}).html(t, Options{})
	expect(t, page, "two clear loops that meet", "Loop 2")
}

func TestACoveringIsDrawnWithOneCut(t *testing.T) {
	samples, angles := scatter(1500, func(a, b float64) []float64 {
		return []float64{math.Cos(a), math.Sin(a), math.Cos(b) / 2, math.Sin(b) / 2}
	})
	for i := range angles {
		angles[i] *= 3
	}
	r := record(t, client.Input{Samples: samples, Base: client.Slice(angles)}, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Lift: true})
	expect(t, r.html(t, Options{}), "a covering of the circle with 3 sheets", "the circles change sheets")

	var result client.Result
	for _, event := range r.events {
		result.Add(event)
	}
	f, err := decode(&result, nil)
	must(t, err)
	levels, swaps := f.levels(), 0
	for _, e := range f.edges {
		if levels[e.j] != levels[e.k] {
			swaps++
		}
	}
	if swaps != 3 { // a cycle of three sheets moves each of them, on one overlap of the base
		t.Errorf("the sheets change on %d edges", swaps)
	}
}
