package inspect

import (
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// cuts is the number of angles at which a tear is first looked for.
	cuts = 24
	// A tear may move with the base point by up to two of tearShearStep, in turns in the radius of a set.
	tearShearStep = 0.08
	// nearCut, in turns, bounds the rows on each side of the cut that count as the ends of the curve.
	nearCut = 0.125
	// rounds bounds the alternation between the jump and the rows' ends.
	rounds = 12
	// A jump is worth refining if it is at least leastJump radii, and explains the share leastGain of the
	// residuals. Ends that overlap widely give about twice that, and noise on a few hundred rows less.
	leastJump = 0.05
	leastGain = 0.005
	// The best of several shears must explain more, since chance has more tries.
	leastShearedGain = 0.02
	// It must also explain leastLead times as much as the median cut. On a curve with many harmonics, every
	// cut seems to have a jump.
	leastLead = 2
)

// Tear describes the open curve that fits a fiber best: a smooth closed curve plus a steady drift, which after
// one turn adds up to a jump. A helix and a spiral are such curves. On a closed curve the jump is lost in the misfit.
// All lengths are root mean squares over the rows at the ends, in radii.
type Tear struct {
	// Jump is the distance between the two ends at one angle.
	Jump float64
	// Thickness is the distance of the rows from the open curve, and Misfit the part of it along the jump.
	Thickness, Misfit float64
	// Between counts the rows in the middle of the jump: its middle third, or all that is over three times
	// Misfit from both ends. Expected is the number there if the rows crossed the jump as densely as they fill
	// the rest of the fiber.
	Between  int
	Expected float64
	// Abreast counts the rows at the angles that both ends reach, on the end that has fewer.
	Abreast int
}

// Tears fits two open curves: one that climbs as a helix does, and one that grows as a spiral does. A drift that
// could do both would also follow the bends of a closed curve. It returns none if there is no sign of a jump.
func (f Fiber) Tears() (tears []Tear) {
	rates := [][2]float32{{}}
	if shear := f.likeliestShear(); shear != rates[0] {
		rates = append(rates, shear)
	}
	for _, shear := range rates {
		angles := f.sheared(shear)
		if cut, promising := f.likeliestCut(angles); promising {
			for i, turns := range angles {
				angles[i] = wrap(turns - cut)
			}
			tears = append(tears, f.tear(angles, f.climb), f.tear(angles, f.growth))
		}
	}
	return tears
}

// sheared returns the kept rows' angles, measured from a line that moves with the base point at a given rate.
func (f Fiber) sheared(shear [2]float32) []float32 {
	angles := make([]float32, len(f.kept))
	for i, row := range f.kept {
		turns := float32(f.all.Turns[row])
		for j, u := range f.all.Local.Row(row)[:min(f.all.Local.Cols, 2)] {
			turns += shear[j] * u
		}
		angles[i] = wrap(turns)
	}
	return angles
}

// likeliestShear returns the rate at which a tear seems to move with the base point: that at which a sawtooth
// follows the residuals most closely. It is zero if none is worth refining.
func (f Fiber) likeliestShear() (best [2]float32) {
	// This is the variance of a sawtooth in the harmonics that the closed curve lacks.
	const variance = 1 / (2 * math.Pi * math.Pi * (harmonics + 0.5))
	n := float32(len(f.kept))
	most := leastShearedGain * variance * n * kernel.Dot(f.residuals.Data, f.residuals.Data)
	for _, shear := range shears(f.all.Local.Cols, tearShearStep, 2) {
		sums, sawtooth := kernel.NewMatrix(cuts, f.residuals.Cols), make([]float32, f.residuals.Cols)
		for i, turns := range f.sheared(shear) {
			kernel.Axpy(1, f.residuals.Row(i), sums.Row(int(turns*cuts)%cuts))
		}
		for c := range cuts {
			kernel.Axpy(float32(c)/cuts, sums.Row(c), sawtooth)
		}
		for c := range cuts {
			if square := kernel.Dot(sawtooth, sawtooth); square > most {
				most, best = square, shear
			}
			kernel.Axpy(1, sums.Row(c), sawtooth) // the next cut adds a turn to these rows
		}
	}
	return best
}

// climb and growth take the unwrapped angle times 1, cos θ and sin θ, less what the closed curve explains of them.
// They return the coefficients of those three terms that fit the residuals best, within their own model.
func (f Fiber) climb(drift kernel.Matrix) kernel.Matrix {
	coefficients := kernel.NewMatrix(3, f.residuals.Cols)
	copy(coefficients.Row(0), linear.LeastSquares(linear.Columns(drift, 0, 1), f.residuals).Data)
	return coefficients
}

func (f Fiber) growth(drift kernel.Matrix) kernel.Matrix {
	coefficients := kernel.NewMatrix(3, f.residuals.Cols)
	for k := range 2 {
		copy(coefficients.Row(1+k), f.coefficients.Row(f.firstHarmonic()+k))
	}
	size := kernel.Dot(coefficients.Data, linear.Product(linear.Moment(drift, drift), coefficients).Data)
	linear.Scale(coefficients.Data, float64(kernel.Dot(coefficients.Data, linear.Moment(drift, f.residuals).Data)/(size+math.SmallestNonzeroFloat32)))
	return coefficients
}

// firstHarmonic is the place of cos θ among the terms. sin θ follows it.
func (f Fiber) firstHarmonic() int { return f.terms.Cols - 2*harmonics }

// tear takes angles that start at the cut. It unwraps each, which puts its row on one end of the curve or the
// other, and fits the drift to the unwrapped angles. It does the two in turn.
func (f Fiber) tear(wrapped []float32, fit func(drift kernel.Matrix) kernel.Matrix) (t Tear) {
	n := len(f.kept)
	waves := kernel.NewMatrix(n, 3)
	for i := range n {
		waves.Row(i)[0] = 1
		copy(waves.Row(i)[1:], f.design.Row(i)[f.firstHarmonic():])
	}
	unwrapped := slices.Clone(wrapped)
	var shares []float64
	for round, moved := 0, true; moved && round < rounds; round++ {
		drift := kernel.NewMatrix(n, 3)
		for i, w := range waves.Data {
			drift.Data[i] = w * unwrapped[i/3]
		}
		_, drift = f.regress(drift)
		coefficients := fit(drift)
		jumps, offsets := linear.Product(waves, coefficients), less(f.residuals, drift, coefficients)

		var squaredJump, squaredOffset, squaredAlong float64
		shares, moved = shares[:0], false
		for i, turns := range wrapped {
			jump, offset := jumps.Row(i), offsets.Row(i)
			square, shifted, other := kernel.Dot(jump, jump), unwrapped[i] != turns, turns
			if !shifted {
				other += float32(math.Copysign(1, 0.5-float64(turns)))
			}
			// share is how far the row lies along the way from its present end to the other.
			share := (other - unwrapped[i]) * kernel.Dot(offset, jump) / (square + math.SmallestNonzeroFloat32)
			if shifted || min(turns, 1-turns) < nearCut {
				squaredJump += float64(square)
				squaredOffset, squaredAlong = squaredOffset+float64(kernel.Dot(offset, offset)), squaredAlong+float64(share*share*square)
				shares = append(shares, float64(share))
			}
			if share > 0.5 {
				unwrapped[i], moved = other, true
			}
		}
		length := func(squares float64) float64 { return math.Sqrt(squares/float64(max(len(shares), 1))) / f.radius }
		t.Jump, t.Thickness, t.Misfit = length(squaredJump), length(squaredOffset), length(squaredAlong)
		// As the rows find their ends, a real jump soon stands out from their spread. Noise, cut in two, stays under 4.
		moved = moved && t.Jump >= leastJump && t.Jump >= min(float64(round), 4)*t.Misfit && (round == 0 || t.Jump >= t.Thickness)
	}
	margin := min(3*t.Misfit/t.Jump, 1.0/3)
	for _, share := range shares {
		if share > margin && share < 1-margin {
			t.Between++
		}
	}
	t.Expected, t.Abreast = float64(n)*(1-2*margin)*t.Jump*f.radius/f.length(), abreast(unwrapped)
	return t
}

// length is that of the closed curve at the centre of the set, from its RMS speed.
func (f Fiber) length() float64 {
	var squaredSpeed float64
	for wave, square := range linear.SquaredNorms(f.coefficients.Slice(f.firstHarmonic(), f.terms.Cols)) {
		k := float64(1 + wave/2)
		squaredSpeed += k * k * square / 2
	}
	return 2 * math.Pi * math.Sqrt(squaredSpeed)
}

// abreast counts the unwrapped angles that are over a turn from the first or the last, whichever are fewer.
func abreast(unwrapped []float32) int {
	first, last := slices.Min(unwrapped), slices.Max(unwrapped)
	var early, late int
	for _, turns := range unwrapped {
		if turns < last-1 {
			early++
		} else if turns > first+1 {
			late++
		}
	}
	return min(early, late)
}

// likeliestCut returns the angle at which a jump explains the most of the residuals, and whether that jump is
// worth refining.
func (f Fiber) likeliestCut(angles []float32) (cut float32, promising bool) {
	sawteeth := kernel.NewMatrix(len(f.kept), cuts)
	for i, turns := range angles {
		teeth := sawteeth.Row(i)
		for c := range teeth {
			teeth[c] = turns
		}
		for c := int(turns*cuts) + 1; c < cuts; c++ {
			teeth[c]++
		}
	}
	_, sawteeth = f.regress(sawteeth)
	gram := linear.Moment(sawteeth, sawteeth)
	var gain, jump float64
	gains := make([]float64, cuts)
	for c, square := range linear.SquaredNorms(linear.Moment(sawteeth, f.residuals)) {
		size := float64(gram.Row(c)[c]) + math.SmallestNonzeroFloat32
		if gains[c] = square / size; gains[c] > gain {
			cut, gain, jump = float32(c)/cuts, gains[c], math.Sqrt(square)/size
		}
	}
	total := float64(kernel.Dot(f.residuals.Data, f.residuals.Data))
	return cut, jump >= leastJump*f.radius && gain >= max(leastGain*total, leastLead*linear.Quantile(gains, 0.5))
}

// wrap brings an angle, in turns, between 0 and 1.
func wrap(turns float32) float32 { return turns - float32(math.Floor(float64(turns))) }
