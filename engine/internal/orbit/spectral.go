package orbit

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/eigen"
	"seifert/engine/internal/sphere"
)

// eigenframes returns each image's entries in the top three eigenvectors of the normalized matrix of
// the links' turns.
//
// A mirror image's entry is the conjugate of the image's own. That makes the matrix a real symmetric
// one on the real and imaginary parts, and leaves the frames determined up to a real linear map.
func eigenframes(links [][]link) []frame {
	n := len(links)
	weights := make([]float64, n)
	for i, from := range links {
		for _, l := range from {
			weights[i]++
			weights[l.to]++
		}
	}
	for i, degree := range weights {
		weights[i] = 1 / math.Sqrt(degree)
	}
	_, vectors := eigen.TopOf(func(dst, x []float64) {
		clear(dst)
		for i, from := range links {
			own, sum := complex(x[2*i], x[2*i+1]), complex(0, 0)
			for _, l := range from {
				turn := l.turn * complex(weights[i]*weights[l.to], 0)
				other, back := complex(x[2*l.to], x[2*l.to+1]), cmplx.Conj(turn)*own
				if l.mirrored {
					other, back = cmplx.Conj(other), cmplx.Conj(back)
				}
				sum += turn * other
				dst[2*l.to] += real(back)
				dst[2*l.to+1] += imag(back)
			}
			dst[2*i] += real(sum)
			dst[2*i+1] += imag(sum)
		}
	}, 2*n, 3, nil, 1e-3)
	frames := make([]frame, n)
	for i := range frames {
		frames[i] = frame{
			r3.Vec{X: vectors[0][2*i], Y: vectors[1][2*i], Z: vectors[2][2*i]},
			r3.Vec{X: vectors[0][2*i+1], Y: vectors[1][2*i+1], Z: vectors[2][2*i+1]},
		}
	}
	return frames
}

// straighten applies to the frames the linear map that brings them closest to having orthogonal axes
// of equal length. It undoes the distortion that comes from some directions being more common than
// others. If no such map is found, it leaves them as they are.
func straighten(frames []frame) {
	// The map is the square root of the symmetric Q that minimizes the sum of |zᵀQz|², z = x + iy.
	const maxDistortion = 25
	pairs := [6][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}
	factors := [6]float64{1, 1, 1, math.Sqrt2, math.Sqrt2, math.Sqrt2}
	negated := make([]float64, 6*6)
	for _, f := range frames {
		z := [3]complex128{complex(f.x.X, f.y.X), complex(f.x.Y, f.y.Y), complex(f.x.Z, f.y.Z)}
		size := r3.Norm2(f.x) + r3.Norm2(f.y) + 1e-300
		for j, p := range pairs {
			for k, q := range pairs {
				negated[6*j+k] -= factors[j] * factors[k] * real(z[p[0]]*z[p[1]]*cmplx.Conj(z[q[0]]*z[q[1]])) / size
			}
		}
	}
	_, least := eigen.Top(negated, 6, 1)
	form := make([]float64, 3*3)
	for j, p := range pairs {
		v := least[0][j] / factors[j] * math.Copysign(1, least[0][0])
		form[3*p[0]+p[1]], form[3*p[1]+p[0]] = v, v
	}
	values, axes := eigen.Top(form, 3, 3)
	if !(maxDistortion*values[2] > values[0]) {
		return
	}
	var root sphere.Matrix
	for j, axis := range axes {
		root[j] = r3.Scale(math.Sqrt(values[j]), r3.Vec{X: axis[0], Y: axis[1], Z: axis[2]})
	}
	for i, f := range frames {
		frames[i] = frame{root.Apply(f.x), root.Apply(f.y)}
	}
}
