package fitter

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// maxWinding is the most turns that a tube is tested for making.
	maxWinding = 5
	// minResidual is the spread, in radii, under which the residuals have no plane to take an angle in.
	minResidual = 0.02
	// filledKurtosis is the excess kurtosis of an evenly filled interval. Its two ends have −2.
	filledKurtosis = -1.2
)

// winding tests whether a tube follows harmonic k of a curve that closes only after k turns. The first
// harmonic is then left in the residuals, whose angle ψ in their principal plane is locked to the
// tube's angle θ by kψ = ±θ + offset. That shows even where noise has run the strands together.
type winding struct {
	// psi holds e^iψ for every row.
	psi []complex128
	// locks has an entry for each k from 2 up.
	locks [maxWinding - 1]lock
	// kurtosis, with its standard error, is that of what turns with the first lock.
	kurtosis, kurtosisError float64
}

type lock struct{ evidence, sign, offset float64 }

// winding runs the test on some rows. Smooth residuals can only lower the evidence, and measuring them is slow,
// so evidence that is already at most floor is returned without that correction.
func (t *tube) winding(local kernel.Matrix, rows []int, floor float64) winding {
	w := winding{kurtosisError: math.Inf(1)}
	least, whole := minResidual*minResidual*t.curve.squaredRadius(), 0.0
	for _, row := range rows {
		whole += t.squares[row] / float64(len(rows))
	}
	if whole <= 2*least {
		return w
	}
	variances, axes := linear.RoughPrincipal(linear.Gather(t.residuals, rows), 2)
	if variances[1] <= least {
		return w
	}
	plane := linear.Project(t.residuals, linear.Whiten(variances, axes))
	w.psi = make([]complex128, plane.Rows)
	for i := range w.psi {
		x, y := float64(plane.Row(i)[0]), float64(plane.Row(i)[1])
		length := math.Sqrt(x*x+y*y) + math.SmallestNonzeroFloat32
		w.psi[i] = complex(x/length, y/length)
	}

	// The Fourier coefficients in θ of each power of e^iψ, about its mean.
	const orders = 4
	var (
		wave      [2 * orders]float32
		meanWave  [2 * orders]float64
		meanPower [len(w.locks)]complex128
		products  [len(w.locks)][2 * orders]complex128
	)
	for _, row := range rows {
		waves(wave[:], t.nearest[row])
		for j, v := range wave {
			meanWave[j] += float64(v) / float64(len(rows))
		}
		power := w.psi[row]
		for k := range products {
			power *= w.psi[row]
			meanPower[k] += power
			for j, v := range wave {
				products[k][j] += complex(real(power)*float64(v), imag(power)*float64(v))
			}
		}
	}
	smooth := sync.OnceValue(func() float64 { return t.smoothness(w.psi, local, rows) })
	for k := range products {
		var coefficients []complex128
		for j := 0; j < len(wave); j += 2 {
			cos, sin := products[k][j]-meanPower[k]*complex(meanWave[j], 0), products[k][j+1]-meanPower[k]*complex(meanWave[j+1], 0)
			coefficients = append(coefficients, cos-1i*sin, cos+1i*sin)
		}
		if w.locks[k] = strongestLock(slices.Clone(coefficients), len(rows), 0); w.locks[k].evidence > floor {
			w.locks[k] = strongestLock(coefficients, len(rows), smooth())
		}
	}
	w.weighBand(plane, t.nearest, rows)
	return w
}

// weighBand tells the edge of a Möbius band, which is a curve that winds twice, from the band itself.
// A varying gain, or an error in the base point, can spread a circle into such a band. Cumulants add,
// so those across the band take the noise out of those along it, whatever its distribution.
func (w *winding) weighBand(plane kernel.Matrix, turns []float32, rows []int) {
	var squares, fourths [2]float64
	n, l := float64(len(rows)), w.locks[0]
	for _, row := range rows {
		s, c := sincos(float32(l.sign*float64(turns[row])+l.offset) / 2)
		sin, cos := float64(s), float64(c)
		x, y := float64(plane.Row(row)[0]), float64(plane.Row(row)[1])
		for axis, v := range [2]float64{x*cos + y*sin, y*cos - x*sin} {
			squares[axis] += v * v / n
			fourths[axis] += v * v * v * v / n
		}
	}
	along, across := squares[0]*squares[0], squares[1]*squares[1]
	if extra := squares[0] - squares[1]; extra > 0 {
		w.kurtosis = (fourths[0] - 3*along - fourths[1] + 3*across) / (extra * extra)
		w.kurtosisError = math.Sqrt(24*(along*along+across*across)/n) / (extra * extra)
	}
}

// smoothness is the agreement in ψ between rows that are close in the base and in θ. It is high where
// the residuals are only the tube's own error, and 0 for noise and for strands.
func (t *tube) smoothness(psi []complex128, local kernel.Matrix, rows []int) float64 {
	const k, stretch = 2, 1.5
	places := kernel.NewMatrix(len(rows), 2+local.Cols)
	for i, row := range rows {
		waves(places.Row(i)[:2], t.nearest[row])
		linear.Scale(places.Row(i)[:2], stretch)
		copy(places.Row(i)[2:], local.Row(row))
	}
	index, _ := kernel.Neighbours(places, k)
	var sum float64
	for e, j := range index {
		sum += real(psi[rows[e/k]] * cmplx.Conj(psi[rows[j]]))
	}
	// Among few rows even neighbours lie far apart, so agreement beyond chance stands for much more.
	agreement, chance := max(sum/float64(len(index)), 0), 1.4/math.Sqrt(float64(len(rows)))
	return agreement + 2*max(agreement-chance, 0)
}

// strongestLock weighs the sums at the orders 1, −1, 2, −2 and so on. Residuals that are a function of
// θ give other orders too, so the evidence is only the lead of ±1 over the rest, less what smooth
// residuals could account for.
func strongestLock(sums []complex128, rows int, smoothness float64) lock {
	// The cap keeps a large sample from making much of a slight effect.
	const mostRows = 300
	sign := 1.0
	if cmplx.Abs(sums[1]) > cmplx.Abs(sums[0]) {
		sums[0], sums[1], sign = sums[1], sums[0], -1
	}
	own, rival := max(cmplx.Abs(sums[0])/float64(rows)-smoothness, 0), 0.0
	for _, sum := range sums[1:] {
		rival = max(rival, cmplx.Abs(sum)/float64(rows))
	}
	return lock{max(own*own-rival*rival, 0) * float64(min(rows, mostRows)), sign, cmplx.Phase(sums[0]) / (2 * math.Pi)}
}

// unwind returns the angles on the longer curve, or nil if there is no clear sign of one. Each row keeps
// its θ, and ψ says which of the k turns it is on.
func (t *tube) unwind(local kernel.Matrix) []float32 {
	const clearEvidence = 6 // chance passes this in about one set in a thousand
	w := t.winding(local, t.regular(), clearEvidence)
	best := 0
	for k, l := range w.locks {
		if l.evidence > w.locks[best].evidence {
			best = k
		}
	}
	k, l := float64(best+2), w.locks[best]
	if l.evidence <= clearEvidence || (best == 0 && w.kurtosis-w.kurtosisError > filledKurtosis) {
		return nil
	}
	turns := make([]float32, len(t.nearest))
	for i, theta := range t.nearest {
		guess := l.sign * (k*cmplx.Phase(w.psi[i])/(2*math.Pi) - l.offset)
		turns[i] = wrap((float64(theta) + math.Round(guess-float64(theta))) / k)
	}
	return turns
}
