package geometry

import (
	"math"
	"math/rand/v2"
)

// euclidean stands for whatever shape the base points fill. It has one cell and no triangulation.
type euclidean struct{ unbent }

var euclideanTraits = Traits{Name: "euclidean", Takes: "at least one coordinate", Side: 1, Faces: 1}

func (euclidean) Traits() *Traits { return &euclideanTraits }

func (euclidean) Normalize(dst, src []float64) error {
	copy(dst, src)
	return nil
}

func (euclidean) Chord(p, q []float64) float64 {
	q = q[:len(p)]
	var square float64
	for i, x := range p {
		square += (x - q[i]) * (x - q[i])
	}
	if safeSquare(square) {
		return math.Sqrt(square)
	}
	var length float64
	for i, x := range p {
		length = math.Hypot(length, x-q[i])
	}
	return length
}

func (euclidean) BallVolume(float64) float64 { return 1 }

func (euclidean) Local(centre []float64, radius float64) func(dst, p []float64) {
	scale := 1 / radius
	return func(dst, p []float64) {
		for i, x := range centre {
			dst[i] = scale * (p[i] - x)
		}
	}
}

func (euclidean) Cell(int, []float64) int { return 0 }

func (euclidean) Middle([]float64, int, int) {}

func (euclidean) CellRadius(int) float64 { return math.Inf(1) }

func (euclidean) Triangulate([][]float64) []int { return nil }

func (euclidean) Isometry(*rand.Rand) func([]float64) { return func([]float64) {} }
