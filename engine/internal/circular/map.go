package circular

import (
	"math"
	"sync/atomic"

	"seifert/engine/internal/fault"
	"seifert/engine/rips"
	"seifert/internal/kernel"
)

// Map gives any row an angle. It is safe for concurrent use. Its fields may be stored and filled in
// again, and must not change once it is in use.
type Map struct {
	// Landmarks indexes the rows that were fitted.
	Landmarks []int
	// Vectors has a row for each landmark: the mean of the data around its row. After FitMetric it
	// is empty, and the landmarks are the rows themselves.
	Vectors kernel.Matrix
	// Angles holds each landmark's angle in turns, in [0, 1).
	Angles []float64
	// Radius is that of the balls about the landmarks. A row in none of them is not covered.
	Radius float32
	// Blend is the reach of the partition of unity. A landmark has a say in a row's angle if its
	// squared distance passes the nearest one's by less than Blend².
	Blend float32

	// The remaining fields are evidence. A map works without them.

	// Cocycle is the harmonic cocycle, on the edges shorter than Scale.
	Cocycle []Step
	Scale   float32
	// Diagram holds the bars in dimension 1 over Z/Prime, longest first, and Bar is the one used.
	Diagram []rips.Bar
	Bar     rips.Bar
	Prime   int

	// packed is Vectors in the kernel's layout, made on first use.
	packed atomic.Pointer[kernel.Packed]
}

// Step is the change of angle from landmark I to landmark J, which are places in Map.Landmarks.
type Step struct {
	I, J  int32
	Turns float32
}

// Turns returns the angle of a row, in [0, 1), and whether a landmark's ball holds it. The angle
// carries on continuously beyond the balls, up to the middle of the hole, where it has to jump. A
// row of the wrong width, or one that is not finite, gets 0 and is not covered.
//
// Scratch needs room for one value per landmark; with less, Turns allocates its own.
func (m *Map) Turns(row, scratch []float32) (turns float64, covered bool) {
	n := len(m.Angles)
	if n == 0 || m.Vectors.Rows != n || m.Vectors.Cols != len(row) {
		return 0, false
	}
	if cap(scratch) < n {
		scratch = make([]float32, n)
	}
	packed := m.packed.Load()
	if packed == nil {
		packed = kernel.Pack(m.Vectors)
		m.packed.Store(packed)
	}
	packed.SquaredDistances(oneRow(scratch[:n]), oneRow(row))
	return m.extend(scratch[:n])
}

// TurnsAgain is Turns for the row that another map with the same landmarks has just been given, with the
// same scratch. It reuses the distances that are still there.
func (m *Map) TurnsAgain(scratch []float32) float64 {
	turns, _ := m.extend(scratch[:len(m.Angles)])
	return turns
}

// TurnsFrom is Turns for a row that is known by its distance to each landmark.
func (m *Map) TurnsFrom(distances []float32) (turns float64, covered bool) {
	if len(distances) == 0 || len(distances) != len(m.Angles) {
		return 0, false
	}
	squared := make([]float32, 0, BaseLandmarks)
	for _, d := range distances {
		if !(d >= 0) {
			return 0, false
		}
		squared = append(squared, d*d)
	}
	return m.extend(squared)
}

// extend adds to the nearest landmark's angle the weighted mean of the steps to those around it.
// The weights depend on how far the squared distances pass the least one. So they exist for every
// row, and noise across the data, which adds the same to them all, does not change them.
func (m *Map) extend(squared []float32) (turns float64, covered bool) {
	nearest := kernel.ArgMin(squared)
	least, origin := squared[nearest], m.Angles[nearest]
	if !(least <= math.MaxFloat32) {
		return 0, false
	}
	reach := m.Blend * m.Blend
	var sum, total float64
	for k, s := range squared {
		if excess := s - least; excess < reach {
			weight, step := float64(reach-excess), m.Angles[k]-origin
			weight *= weight
			sum += weight * (step - math.RoundToEven(step))
			total += weight
		}
	}
	return fraction(origin + sum/total), sqrt(least) < m.Radius
}

// fraction reduces turns to [0, 1).
func fraction(turns float64) float64 {
	if turns -= math.Floor(turns); turns < 1 {
		return turns
	}
	return 0
}

// Validate reports the first sign of damage. A map that passes never panics.
func (m *Map) Validate() error {
	n := len(m.Landmarks)
	switch reach := m.Blend * m.Blend; {
	case n < MinLandmarks:
		return fault.Field("landmarks", "a circle needs at least %d, not %d", MinLandmarks, n)
	case len(m.Angles) != n:
		return fault.Field("angles", "there are %d for %d landmarks", len(m.Angles), n)
	case m.Vectors.Rows != 0 && m.Vectors.Rows != n:
		return fault.Field("vectors", "there are %d for %d landmarks", m.Vectors.Rows, n)
	case !(m.Radius > 0 && m.Radius <= math.MaxFloat32):
		return fault.Field("radius", "%v is not a positive length", m.Radius)
	case !(m.Blend > 0 && reach > 0 && reach <= math.MaxFloat32):
		return fault.Field("blend", "%v is not a positive length with a float32 square", m.Blend)
	}
	for i, angle := range m.Angles {
		if m.Landmarks[i] < 0 {
			return fault.At("landmarks", i, -1, "%d is not a row", m.Landmarks[i])
		}
		if !(angle >= 0 && angle < 1) {
			return fault.At("angles", i, -1, "%v is not in [0, 1)", angle)
		}
	}
	for at, s := range m.Cocycle {
		if s.I < 0 || s.I >= s.J || int(s.J) >= n {
			return fault.At("cocycle", at, -1, "(%d, %d) is not an edge among %d landmarks", s.I, s.J, n)
		}
		if gap := math.Remainder(m.Angles[s.J]-m.Angles[s.I]-float64(s.Turns), 1); !(math.Abs(gap) < 1e-4) {
			return fault.At("cocycle", at, -1, "a step of %v does not join the angles at its ends", s.Turns)
		}
	}
	return checkMatrix("vectors", m.Vectors)
}
