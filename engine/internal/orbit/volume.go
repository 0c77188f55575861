package orbit

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/sphere"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

// rays is the number of rays on which the transform of an image is sampled.
const rays = 64

// volumeRays holds the directions in space along which a volume is sampled, about 4° apart.
var volumeRays = sync.OnceValue(func() *sphere.Grid { return sphere.NewGrid(2600) })

// volume is a coarse reconstruction of the molecule, as its Hartley transform on rays from the origin.
// By the Fourier slice theorem the transform of an image is a plane through that of the molecule, so
// each ray of an image is a ray of the volume. Templates that are all slices of one volume share their
// rays with each other, and that fixes the angles between their directions.
type volume struct {
	polar steerable.Polar
	// sums has a row for each ray of the volume, and weights gives the weight of the images in it.
	sums    kernel.Matrix
	weights []float32
}

func newVolume(polar steerable.Polar) *volume {
	n := len(volumeRays().Points)
	return &volume{polar, kernel.NewMatrix(n, polar.Shells), make([]float32, n)}
}

var rayCos, raySin = func() (cos, sin [rays]float64) {
	for ray := range rays {
		sin[ray], cos[ray] = math.Sincos(2 * math.Pi * float64(ray) / rays)
	}
	return cos, sin
}()

// rayOf returns the ray of the volume that is nearest to one ray of an image.
func rayOf(grid *sphere.Grid, f frame, ray int) int {
	return grid.Nearest(r3.Add(r3.Scale(rayCos[ray], f.x), r3.Scale(raySin[ray], f.y)))
}

// add inserts centred images at their poses, each weighted by its confidence.
func (v *volume) add(images kernel.Matrix, poses []pose) {
	grid, shells := volumeRays(), v.polar.Shells
	var samples kernel.Matrix
	for first := 0; first < images.Rows; first += blockRows {
		block := images.Slice(first, min(first+blockRows, images.Rows))
		kernel.Mul(linear.Resize(&samples, block.Rows, rays*shells), block, v.polar.Synthesis)
		for i, p := range poses[first:][:block.Rows] {
			for ray := range rays {
				at := rayOf(grid, p.frame, ray)
				kernel.Axpy(float32(p.confidence), samples.Row(i)[ray*shells:][:shells], v.sums.Row(at))
				v.weights[at] += float32(p.confidence)
			}
		}
	}
}

// fade lowers the weight of all that has been added.
func (v *volume) fade(factor float64) {
	linear.Scale(v.sums.Data, factor)
	linear.Scale(v.weights, factor)
}

// templates returns the features of the slice for each view.
func (v *volume) templates() kernel.Matrix {
	// prior is the weight of a zero in each ray, which keeps a ray with few images from being trusted.
	const prior = 1
	grid, shells := volumeRays(), v.polar.Shells
	samples := kernel.NewMatrix(views, rays*shells)
	for view, f := range viewFrames {
		for ray := range rays {
			at := rayOf(grid, f, ray)
			kernel.Axpy(1/(v.weights[at]+prior), v.sums.Row(at), samples.Row(view)[ray*shells:][:shells])
		}
	}
	return linear.Project(samples, v.polar.Analysis)
}
