package circular

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"seifert/internal/kernel"
)

func TestAngleIsContinuousInsideAndOutsideTheBalls(t *testing.T) {
	const steps = 2000
	m := mustFit(t, circle.sample(300, 0.03, 1), Options{})
	for radius, want := range map[float64]bool{0.6: true, 1: true, 1.5: true, 4: false} {
		var winding, previous float64
		for i := range steps + 1 {
			y, x := math.Sincos(tau * float64(i) / steps)
			turns, covered := m.Turns([]float32{float32(radius * x), float32(radius * y)}, nil)
			step := math.Remainder(turns-previous, 1)
			if covered != want || turns < 0 || turns >= 1 || i > 0 && math.Abs(step) > 3.0/steps {
				t.Fatalf("radius %v, step %d: %v after %v, covered %v", radius, i, turns, previous, covered)
			}
			if previous = turns; i > 0 {
				winding += step
			}
		}
		if math.Abs(math.Abs(winding)-1) > 1e-6 {
			t.Errorf("radius %v winds %v times", radius, winding)
		}
	}
	if _, covered := m.Turns([]float32{0, 0}, nil); covered {
		t.Error("the middle of the hole is covered")
	}
}

func TestRowsWithoutAnAngle(t *testing.T) {
	m := mustFit(t, circle.sample(100, 0, 1), Options{})
	for _, row := range [][]float32{nil, {1}, {1, 0, 0}, {nan, 0}, {1e30, 0}, {float32(math.Inf(1)), 0}} {
		if turns, covered := m.Turns(row, nil); turns != 0 || covered {
			t.Errorf("row %v: %v, %v", row, turns, covered)
		}
	}
	n := len(m.Landmarks)
	for _, distances := range [][]float32{nil, {1}, slices.Repeat([]float32{nan}, n), slices.Repeat([]float32{-1}, n)} {
		if turns, covered := m.TurnsFrom(distances); turns != 0 || covered {
			t.Errorf("distances %v: %v, %v", distances, turns, covered)
		}
	}
}

func TestConcurrentUseOfARebuiltMap(t *testing.T) {
	c := window(0, 60).sample(200, 0.05, 1)
	m := mustFit(t, c, Options{})
	want := c.through(m)
	rebuilt := &Map{Landmarks: m.Landmarks, Vectors: m.Vectors, Angles: m.Angles, Radius: m.Radius, Blend: m.Blend}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if !slices.Equal(c.through(rebuilt), want) {
				t.Error("the angles differ")
			}
		})
	}
	group.Wait()
}

func TestTurnsAllocatesNothing(t *testing.T) {
	c := circle.sample(100, 0, 1)
	m := mustFit(t, c, Options{})
	scratch := make([]float32, len(m.Landmarks))
	if n := testing.AllocsPerRun(10, func() {
		m.Turns(c.points.Row(0), scratch)
		m.TurnsFrom(scratch)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestValidateNamesTheDamage(t *testing.T) {
	c := circle.sample(40, 0, 1)
	for want, damage := range map[string]func(*Map){
		"landmarks: a circle":      func(m *Map) { m.Landmarks = nil },
		"landmarks, row 2":         func(m *Map) { m.Landmarks[2] = -1 },
		"angles: there are":        func(m *Map) { m.Angles = m.Angles[1:] },
		"angles, row 3":            func(m *Map) { m.Angles[3] = math.NaN() },
		"vectors: there are":       func(m *Map) { m.Vectors.Rows-- },
		"do not make":              func(m *Map) { m.Vectors.Data = m.Vectors.Data[1:] },
		"with stride":              func(m *Map) { m.Vectors.Stride = math.MaxInt },
		"vectors, row 1, column 0": func(m *Map) { m.Vectors.Row(1)[0] = nan },
		"radius":                   func(m *Map) { m.Radius = nan },
		"blend: 1e-30":             func(m *Map) { m.Blend = 1e-30 },
		"blend: 1e+30":             func(m *Map) { m.Blend = 1e30 },
		"is not an edge":           func(m *Map) { m.Cocycle[0].J = 1000 },
		"does not join":            func(m *Map) { m.Cocycle[0].Turns += 0.1 },
	} {
		m := mustFit(t, c, Options{})
		damage(m)
		if err := m.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkTurns(b *testing.B) {
	narrow := window(0, 60).sample(1024, 0.05, 1)
	c := cloud{points: kernel.NewMatrix(1024, 8)}
	for i := range c.points.Rows {
		copy(c.points.Row(i), narrow.points.Row(i))
	}
	m, scratch := mustFit(b, c, Options{Landmarks: 100}), make([]float32, 100)
	for i := 0; b.Loop(); i++ {
		m.Turns(c.points.Row(i%1024), scratch)
	}
}
