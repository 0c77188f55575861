package inspect

import (
	"math"
	"math/rand/v2"
	"testing"

	"seifert/engine/cocycle"
	"seifert/engine/internal/member"
	"seifert/internal/kernel"
)

// drawFiber fits 600 points of a curve in space, with their angles about its third axis. The curve takes a
// parameter from 0 to 1 and a local coordinate to an angle in turns, a radius and a height.
func drawFiber(noise float64, curve func(s, u float64) (turns, radius, height float64)) *Fiber {
	const n = 600
	r := rand.New(rand.NewPCG(1, 2))
	rows := Rows{kernel.NewMatrix(n, 3), kernel.NewMatrix(n, 1), make([]float64, n)}
	for i := range n {
		u := 2*r.Float64() - 1
		turns, radius, z := curve(r.Float64(), u)
		y, x := math.Sincos(2 * math.Pi * turns)
		x, y, z = radius*x+noise*r.NormFloat64(), radius*y+noise*r.NormFloat64(), z+noise*r.NormFloat64()
		copy(rows.Features.Row(i), []float32{float32(x), float32(y), float32(z)})
		rows.Local.Data[i], rows.Turns[i] = float32(u), math.Mod(math.Atan2(y, x)/(2*math.Pi)+1, 1)
	}
	return Fit(rows)
}

func TestTheJumpOfAnOpenCurveIsItsPitch(t *testing.T) {
	helix := drawFiber(0.02, func(s, _ float64) (_, _, _ float64) { return s, 1, 0.5 * s }).Tears()[0]
	// The closed curve takes up the rest of the drift, so the radius is within a few percent of 1.
	if math.Abs(helix.Jump-0.5) > 0.04 || helix.Between > 0 {
		t.Errorf("a helix of pitch 0.5 gives %+v", helix)
	}
	spiral := drawFiber(0.02, func(s, _ float64) (_, _, _ float64) { return 1.2 * s, 0.82 + 0.36*s, 0 }).Tears()[1]
	// A sixth of the rows lie on each end where the two overlap.
	if math.Abs(spiral.Jump-0.3) > 0.04 || spiral.Between > 2 || spiral.Abreast < 75 || spiral.Abreast > 125 {
		t.Errorf("a spiral of pitch 0.3 gives %+v", spiral)
	}
}

func TestASteepClimbHasRowsBetweenItsEnds(t *testing.T) {
	steep := drawFiber(0.02, func(s, _ float64) (_, _, _ float64) { return s, 1, min(s/0.9, (1-s)/0.1) / 2 })
	if tear := steep.Tears()[0]; float64(tear.Between) < tear.Expected/2 {
		t.Errorf("a closed curve gives %+v", tear)
	}
}

func TestAValleyIsAGapOnlyIfNoiseExplainsItsRows(t *testing.T) {
	moving := drawFiber(0.15, func(s, u float64) (_, _, _ float64) { return 0.85*s + 0.25*u, 1, 0 }).Valley(1.0 / 18)
	if moving.Width < 0.08 || moving.Width > 0.17 || moving.Evidence < 30 {
		t.Errorf("a moving gap of 0.15 turns gives %+v", moving)
	}
	// A fifth of this circle is a fifth as dense as the rest, and there is no noise to have filled it.
	thin := drawFiber(0, func(s, _ float64) (_, _, _ float64) { return max(0.84*s, 4.2*s-3.2), 1, 0 }).Valley(1.0 / 18)
	if thin.Evidence > 14 {
		t.Errorf("a thin arc gives %+v", thin)
	}
}

func TestAHoleIsAnArcThatOnlyAPartOfTheSetLacks(t *testing.T) {
	// Set 0 shares 320 evenly spaced rows with each of two neighbours, less those in the first quarter turn.
	widest := func(lacking ...bool) Hole {
		var table member.Table
		for neighbour, lacks := range lacking {
			for i := range 320 {
				if angle := cocycle.Phase((float64(i) + 0.5) / 320 * (1 << 32)); !lacks || i >= 80 {
					table.Insert(0, 0.7, angle)
					table.Insert(int32(1+neighbour), 0.3, angle)
					table.EndRow()
				}
			}
		}
		var index member.Index
		index.Build(&table, 3, nil)
		return WidestHole(&table, index.Set(0), 0.25)
	}
	if got, want := widest(true, false), (Hole{0.25, 240.0 * 80 / 560}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for _, both := range []bool{false, true} {
		if got := widest(both, both); got != (Hole{}) {
			t.Errorf("two parts with the same angles give %+v", got)
		}
	}
}
