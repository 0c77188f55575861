package trials

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/synth"
)

func hardBundles() []trial {
	trials := overProducts(oddCircles, false)
	for _, source := range []string{"hopf", "klein"} {
		add := func(name, about string, t trial) {
			t.name, t.about, t.source = source+"-"+name, source+" with "+about, source
			trials = append(trials, t)
		}
		add("harmonic2", "a second harmonic 1.5 times the first", trial{embed: harmonic(2, 1.5)})
		add("harmonic3", "a third harmonic 1.5 times the first", trial{embed: harmonic(3, 1.5)})
		add("thin", "one direction of the fibers shrunk to a fifth", trial{embed: squeezed})
		for _, times := range []float64{10, 100} {
			add(fmt.Sprint("base", times, "x"), fmt.Sprintf("a base %g times the size of the fiber", times), trial{embed: dwarfed(times)})
		}
		for _, times := range []float64{10, 30} {
			add(fmt.Sprint("uneven", times, "x"), fmt.Sprintf("one end of the base %g times as dense as the other", times), trial{
				keep: func(r row) float64 { return math.Pow(times, (r.height()-1)/2) },
			})
		}
		add("uneven-fiber", "one side of the fibers up to 10 times as dense as the other", trial{
			keep: func(r row) float64 { return math.Pow(10, (r.sample[2]-1)/2) },
		})
		add("gain", "a gain that varies by 15% from row to row", trial{embed: amplified})
		add("rough-base", "errors of 0.1 in the base points", trial{store: shakeBase})
		add("offset", "an offset of 1e6", trial{store: affine(1, 1e6, false)})
		add("offset-float32", "an offset of 1e3, in float32", trial{store: affine(1, 1e3, true)})
		add("tiny-float32", "a scale of 1e-20, in float32", trial{store: affine(1e-20, 0, true)})
		add("huge-float32", "a scale of 1e20, in float32", trial{store: affine(1e20, 0, true)})
		add("tiny", "a scale of 1e-150", trial{store: affine(1e-150, 0, false)})
		add("huge", "a scale of 1e150", trial{store: affine(1e150, 0, false)})
		add("repeated", "every row five times", trial{store: repeatAll})
		add("one-heavy-row", "one row making up 30% of all", trial{store: repeatOne})
		add("embedded", "a random embedding in 300 dimensions, and noise half as long as the signal", trial{store: embedWithNoise})
	}
	return trials
}

func partialBases() []trial {
	below := func(height float64) func(row) float64 {
		return func(r row) float64 {
			if r.height() < height {
				return 1
			}
			return 0
		}
	}
	arc := below(math.Cos(0.3 * math.Pi))
	return []trial{
		{name: "hopf-hemisphere", about: "hopf over half of the sphere", source: "hopf", keep: below(0), refuse: true},
		{name: "hopf-missing-cap", about: "hopf without a cap of radius 40°", source: "hopf", keep: below(math.Cos(tau / 9)), refuse: true},
		{name: "so3-missing-cap", about: "so3 without a cap of radius 30°", source: "so3", keep: below(math.Cos(tau / 12)), refuse: true},
		{name: "klein-part", about: "klein over 70% of the circle", source: "klein", keep: arc, refuse: true},
		{name: "open-tube", about: "a tube whose ends do not meet", source: "wavy-torus", embed: unrolled, refuse: true},
		{name: "open-klein", about: "a Klein bottle that climbs like a screw", source: "klein", embed: climbing, refuse: true},
		{name: "torus-part", about: "wavy-torus over 70% of the circle", source: "wavy-torus", keep: arc, refuse: true},
	}
}

func unrolled(dst []float64, r row) []float64 {
	return append(appendRing(dst, 1, r.angle), r.base[0]/3)
}

// climbing jumps at the base angle π.
func climbing(dst []float64, r row) []float64 {
	return append(append(dst, r.sample...), math.Remainder(r.base[0], tau)/4)
}

// harmonic appends a copy of a hopf or klein sample that winds k times along each fiber.
func harmonic(k int, size float64) func([]float64, row) []float64 {
	return func(dst []float64, r row) []float64 {
		dst = append(dst, r.sample...)
		x := r.sample
		if len(r.base) == 1 {
			// A klein sample ends in cos s, then sin s along the direction of half the base angle.
			half := r.base[0] / 2
			s := float64(k) * math.Atan2(x[3]*math.Cos(half)+x[4]*math.Sin(half), x[2])
			return appendRing(append(dst, size*math.Cos(s)), size*math.Sin(s), half)
		}
		// A hopf sample is a unit vector of C². This is its k-th tensor power.
		a, b := complex(x[0], x[1]), complex(x[2], x[3])
		for factors := range uint(1) << k {
			n := bits.OnesCount(factors)
			radius := size * math.Pow(cmplx.Abs(a), float64(n)) * math.Pow(cmplx.Abs(b), float64(k-n))
			dst = appendRing(dst, radius, float64(n)*cmplx.Phase(a)+float64(k-n)*cmplx.Phase(b))
		}
		return dst
	}
}

// squeezed shrinks the third coordinate, which lies along the fibers of both hopf and klein.
func squeezed(dst []float64, r row) []float64 {
	return append(append(dst, r.sample[0], r.sample[1], r.sample[2]/5), r.sample[3:]...)
}

func amplified(dst []float64, r row) []float64 {
	dst = append(dst, r.sample...)
	floats.Scale(math.Exp(0.15*r.NormFloat64()), dst[len(dst)-len(r.sample):])
	return dst
}

func shakeBase(s *synth.Set, rng *rand.Rand) {
	for i := range s.Base {
		s.Base[i] += 0.1 * rng.NormFloat64()
	}
}

func dwarfed(times float64) func([]float64, row) []float64 {
	return func(dst []float64, r row) []float64 { return appendBase(append(dst, r.sample...), times, r.base) }
}

func affine(scale, offset float64, narrow bool) func(*synth.Set, *rand.Rand) {
	return func(s *synth.Set, _ *rand.Rand) {
		floats.Scale(scale, s.Float64)
		floats.AddConst(offset, s.Float64)
		if narrow {
			for _, x := range s.Float64 {
				s.Float32 = append(s.Float32, float32(x))
			}
			s.Float64 = nil
		}
	}
}

func repeatAll(s *synth.Set, rng *rand.Rand) {
	order := rng.Perm(s.Rows)
	for i := range order {
		order[i] /= 5
	}
	gather(s, order)
}

func repeatOne(s *synth.Set, rng *rand.Rand) {
	order := rng.Perm(s.Rows)
	for i, from := range order {
		if from < 3*s.Rows/10 {
			order[i] = 0
		}
	}
	gather(s, order)
}

// gather replaces the rows of a set that has no fiber angles by those listed.
func gather(s *synth.Set, order []int) {
	pick := func(values []float64, width int) (picked []float64) {
		for _, from := range order {
			picked = append(picked, values[from*width:][:width]...)
		}
		return picked
	}
	s.Float64, s.Base = pick(s.Float64, s.Width()), pick(s.Base, s.BaseColumns)
}

func embedWithNoise(s *synth.Set, rng *rand.Rand) {
	const width = 300
	images := make([]float64, s.Width()*width)
	for i := range images {
		images[i] = rng.NormFloat64()
	}
	wide := make([]float64, 0, s.Rows*width)
	for sample := range slices.Chunk(s.Float64, s.Width()) {
		sigma := floats.Norm(sample, 2) / 2
		for image := range slices.Chunk(images, s.Width()) {
			wide = append(wide, floats.Dot(image, sample)+sigma*rng.NormFloat64())
		}
	}
	s.Float64, s.Shape = wide, []int{width}
}
