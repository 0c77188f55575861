// Package projections simulates images of a molecule for tests. The molecule is a sum of Gaussian atoms,
// so its projections are exact at any pose, and owe nothing to the code that they test.
package projections

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/embed"
)

// Side is that of the images.
const Side = 21

// Molecule lists the centres of the atoms, in pixels.
type Molecule []r3.Vec

func randomDirection(random *rand.Rand) r3.Vec {
	return r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
}

// NewMolecule returns a random molecule with a symmetry of the given order about the z axis, or with
// none if the order is 1.
func NewMolecule(seed uint64, order int) (m Molecule) {
	random := rand.New(rand.NewPCG(seed, 1))
	for range 24 / order {
		atom := r3.Scale(7*math.Cbrt(random.Float64()), randomDirection(random))
		for k := range order {
			m = append(m, r3.Rotate(atom, 2*math.Pi*float64(k)/float64(order), r3.Vec{Z: 1}))
		}
	}
	return m
}

// Draw adds to an image the projection whose x and y axes are the given vectors, moved by (dx, dy) pixels.
func (m Molecule) Draw(image []float32, x, y r3.Vec, dx, dy float64) {
	const width = 1.1
	var across [Side]float32
	for _, atom := range m {
		bump := func(pixel int, centre float64) float32 {
			d := (float64(pixel-Side/2) - centre) / width
			return float32(math.Exp(-d * d / 2))
		}
		for i := range across {
			across[i] = bump(i, r3.Dot(atom, x)+dx)
		}
		for j := range Side {
			down := bump(j, r3.Dot(atom, y)+dy)
			for i, v := range across {
				image[j*Side+i] += down * v
			}
		}
	}
}

// Images holds images one after another, with their viewing directions and x axes.
type Images struct {
	Pixels     []float32
	Directions []r3.Vec
	Axes       []r3.Vec
}

// Project returns images at uniformly random poses. Each is moved by shift pixels in a random direction,
// and has white noise of the given deviation. An atom's peak is 1.
func (m Molecule) Project(seed uint64, count int, shift, noise float64) Images {
	random := rand.New(rand.NewPCG(seed, 2))
	out := Images{Pixels: make([]float32, count*Side*Side)}
	for i := range count {
		view := randomDirection(random)
		x := r3.Unit(r3.Cross(view, randomDirection(random)))
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		m.Draw(out.Image(i), x, r3.Cross(view, x), shift*cos, shift*sin)
		out.Directions, out.Axes = append(out.Directions, view), append(out.Axes, x)
	}
	for i := range out.Pixels {
		out.Pixels[i] += float32(noise * random.NormFloat64())
	}
	return out
}

// Image returns one image, which shares the memory of the rest.
func (s Images) Image(i int) []float32 { return s.Pixels[i*Side*Side:][:Side*Side] }

// Sample presents the images to an embedding.
func (s Images) Sample() embed.Sample {
	return embed.Sample{Rows: len(s.Directions), Width: Side * Side, Row: func(_, i int) (embed.Row, error) {
		return embed.Row{Float32: s.Image(i)}, nil
	}}
}
