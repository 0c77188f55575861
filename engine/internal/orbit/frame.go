package orbit

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/sphere"
)

// frame is the complex vector x + iy, where x and y are the axes of an image in space. Turning the
// image by θ multiplies it by exp(iθ), and mirroring the image conjugates it. An estimate of a frame
// need not have axes that are orthogonal or of length 1.
type frame struct{ x, y r3.Vec }

// frameAt returns the standard frame for a viewing direction.
func frameAt(direction r3.Vec) frame {
	x, y := sphere.Tangents(direction)
	return frame{x, y}
}

// direction returns the viewing direction. A degenerate frame gets an arbitrary one.
func (f frame) direction() r3.Vec {
	normal := r3.Cross(f.x, f.y)
	if length := r3.Norm(normal); length > 0 {
		return r3.Scale(1/length, normal)
	}
	return r3.Vec{Z: 1}
}

func (f frame) plus(g frame) frame { return frame{r3.Add(f.x, g.x), r3.Add(f.y, g.y)} }

func (f frame) times(z complex128) frame {
	return frame{r3.Sub(r3.Scale(real(z), f.x), r3.Scale(imag(z), f.y)), r3.Add(r3.Scale(imag(z), f.x), r3.Scale(real(z), f.y))}
}

// inner is the Hermitian product, halved. For true frames its length is (1 + cos α)/2, where α is the
// angle between their directions, and its phase is the turn from g to f.
func (f frame) inner(g frame) complex128 {
	return complex(r3.Dot(f.x, g.x)+r3.Dot(f.y, g.y), r3.Dot(f.y, g.x)-r3.Dot(f.x, g.y)) / 2
}

// defect is 0 if the axes are orthogonal and equally long, and 1 if they are parallel. Its mean over
// random complex vectors is 2/3.
func (f frame) defect() float64 {
	xx, yy := r3.Norm2(f.x), r3.Norm2(f.y)
	if xx+yy == 0 {
		return 1
	}
	return math.Hypot(xx-yy, 2*r3.Dot(f.x, f.y)) / (xx + yy)
}

// orthonormal returns the nearest true frame.
func (f frame) orthonormal() frame {
	standard := frameAt(f.direction())
	return standard.times(cmplx.Rect(1, cmplx.Phase(f.inner(standard))))
}
