package trials

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/synth"
)

// The trials in this file were written after the thresholds were fixed, so their counts say how the verdict
// fares on data that it was not tuned on. Whoever tunes on one of them must move it to the other lists.

func unseenTrials() []trial {
	trials := slices.Concat(overProducts(unseenFibers, true), overProducts(unseenCircles, false))
	for _, source := range []string{"flow-torus", "gradient-klein", "lens3", "rp2-twisted1"} {
		add := func(name, about string, refuse bool, store func(*synth.Set, *rand.Rand)) {
			trials = append(trials, trial{name: source + "-" + name, about: source + " with " + about, source: source, store: store, refuse: refuse})
		}
		add("box-clutter", "a fifth of the rows drawn evenly from the samples' bounding box", false, boxClutter(0.2))
		add("dropouts", "a tenth of the rows nearly blank", false, dropouts)
		add("heavy-tails", "noise with the tails of Student's t of 2 degrees of freedom", false, heavyTails)
		add("clipped", "a sensor that saturates", false, saturate)
		add("other-unit", "its first column in a unit 400 times as small", false, otherUnit)
		add("row-slip", "the base points one row out of step", true, slipRow)
	}
	for _, f := range unseenFibers[:4] {
		trials = append(trials, trial{
			name: f.name + "-in-clutter", about: f.about + ", in clutter", source: "wavy-torus", embed: product(f.draw), store: boxClutter(0.25), refuse: true,
		})
	}
	for _, source := range []string{"gradient-klein", "torus-flip"} {
		for unit, perTurn := range map[string]float64{"hours": 24, "percent": 100} {
			trials = append(trials, trial{
				name: source + "-" + unit, about: source + " with its base in " + unit, source: source, refuse: true,
				store: func(s *synth.Set, _ *rand.Rand) { floats.Scale(perTurn/tau, s.Base) },
			})
		}
	}
	slices.SortFunc(trials, func(a, b trial) int { return strings.Compare(a.name, b.name) })
	return trials
}

var unseenFibers = []fiber{
	{"cone", "a cone, open at its wide end", func(dst []float64, r row) []float64 {
		radius := math.Sqrt(r.Float64())
		return append(appendRing(dst, radius, r.angle), 0.8*radius)
	}},
	{"horseshoe", "four fifths of an ellipse", func(dst []float64, r row) []float64 {
		return append(dst, math.Cos(0.8*r.angle), 0.7*math.Sin(0.8*r.angle))
	}},
	{"wheel", "a circle with three spokes", func(dst []float64, r row) []float64 {
		if r.Float64() < 3/(3+tau) {
			return appendRing(dst, r.Float64(), tau*float64(r.IntN(3))/3)
		}
		return appendRing(dst, 1, r.angle)
	}},
	{"linked-circles", "two linked circles", func(dst []float64, r row) []float64 {
		sin, cos := math.Sincos(r.angle)
		if r.IntN(2) == 0 {
			return append(dst, cos, sin, 0)
		}
		return append(dst, 1+cos, 0, sin)
	}},
	{"tin", "a short cylinder with both lids", func(dst []float64, r row) []float64 {
		if r.Float64() < 0.6/1.6 {
			return append(appendRing(dst, 1, r.angle), 0.6*r.Float64())
		}
		return append(appendRing(dst, math.Sqrt(r.Float64()), r.angle), 0.6*float64(r.IntN(2)))
	}},
	{"rose", "three petals that meet in the middle", func(dst []float64, r row) []float64 {
		return appendRing(dst, math.Cos(1.5*r.angle), r.angle/2)
	}},
	{"four-sphere", "a 4-sphere with two long axes", func(dst []float64, r row) []float64 {
		x := []float64{r.NormFloat64(), r.NormFloat64(), r.NormFloat64(), r.NormFloat64(), r.NormFloat64()}
		floats.Scale(1/floats.Norm(x, 2), x)
		floats.Scale(0.35, x[2:])
		return append(dst, x...)
	}},
}

var unseenCircles = []fiber{
	{"square", "the edge of a square", func(dst []float64, r row) []float64 {
		sin, cos := math.Sincos(r.angle)
		return appendRing(dst, 1/max(math.Abs(sin), math.Abs(cos)), r.angle)
	}},
	{"bean", "a curve with a deep dent", func(dst []float64, r row) []float64 {
		return appendRing(dst, 1+0.45*math.Cos(r.angle)-0.25*math.Cos(2*r.angle), r.angle)
	}},
	{"tuning-curves", "the responses of twelve tuned cells", func(dst []float64, r row) []float64 {
		for cell := range 12 {
			dst = append(dst, math.Exp(2.5*(math.Cos(r.angle-tau*float64(cell)/12)-1)))
		}
		return dst
	}},
}

// columnRanges returns the least and the greatest value of each column.
func columnRanges(s *synth.Set) (least, greatest []float64) {
	least, greatest = slices.Clone(s.Float64[:s.Width()]), slices.Clone(s.Float64[:s.Width()])
	for i, x := range s.Float64 {
		j := i % s.Width()
		least[j], greatest[j] = min(least[j], x), max(greatest[j], x)
	}
	return least, greatest
}

func boxClutter(share float64) func(*synth.Set, *rand.Rand) {
	return func(s *synth.Set, rng *rand.Rand) {
		least, greatest := columnRanges(s)
		for sample := range slices.Chunk(s.Float64, s.Width()) {
			if rng.Float64() < share {
				for j := range sample {
					sample[j] = least[j] + rng.Float64()*(greatest[j]-least[j])
				}
			}
		}
	}
}

func dropouts(s *synth.Set, rng *rand.Rand) {
	for sample := range slices.Chunk(s.Float64, s.Width()) {
		if rng.Float64() < 0.1 {
			floats.Scale(0.1*rng.Float64(), sample)
		}
	}
}

func heavyTails(s *synth.Set, rng *rand.Rand) {
	for sample := range slices.Chunk(s.Float64, s.Width()) {
		sigma := 0.15 * floats.Norm(sample, 2) / math.Sqrt(float64(len(sample))*rng.ExpFloat64())
		for j := range sample {
			sample[j] += sigma * rng.NormFloat64()
		}
	}
}

func saturate(s *synth.Set, _ *rand.Rand) {
	level := 1.5 * floats.Norm(s.Float64, 2) / math.Sqrt(float64(len(s.Float64)))
	for i, x := range s.Float64 {
		s.Float64[i] = level * math.Tanh(x/level)
	}
}

func otherUnit(s *synth.Set, _ *rand.Rand) {
	for sample := range slices.Chunk(s.Float64, s.Width()) {
		sample[0] *= 400
	}
}

func slipRow(s *synth.Set, _ *rand.Rand) {
	s.Base = slices.Concat(s.Base[s.BaseColumns:], s.Base[:s.BaseColumns])
}
