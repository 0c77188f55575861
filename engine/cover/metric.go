package cover

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Distance returns the length of the shortest path between two points.
func (s Space) Distance(p, q []float64) float64 { return s.arc(s.chord(p, q)) }

// chord orders pairs as Distance does, without its trigonometry.
func (s Space) chord(p, q []float64) float64 {
	switch s {
	case Circle, RP1:
		return math.Abs(wrap(p[0]-q[0], spaces[s].volume))
	case Sphere, RP2:
		u := vector(p)
		return math.Sqrt(r3.Norm2(r3.Sub(u, s.nearer(vector(q), u))))
	case Torus:
		a, b := wrap(p[0]-q[0], tau), wrap(p[1]-q[1], tau)
		return math.Sqrt(a*a + b*b)
	case Klein:
		a, b := math.Abs(p[0]-q[0]), wrap(p[1]-q[1], tau)
		across, flipped := tau-a, wrap(p[1]+q[1]-tau, tau)
		return math.Sqrt(min(a*a+b*b, across*across+flipped*flipped))
	}
	return euclidean(p, q)
}

// arc turns a chord into a distance.
func (s Space) arc(chord float64) float64 {
	if s.round() {
		return 2 * math.Asin(min(chord/2, 1))
	}
	return chord
}

func euclidean(p, q []float64) float64 {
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

// wrap brings a difference of two canonical angles into [−period/2, period/2].
func wrap(d, period float64) float64 {
	switch {
	case d > period/2:
		return d - period
	case d < -period/2:
		return d + period
	}
	return d
}

// offset returns the step from centre to p in the plane that covers the torus or the Klein bottle,
// taking the lift of p that is within π of centre in each angle.
func (s Space) offset(centre, p []float64) (a, b float64) {
	a, b = p[0]-centre[0], p[1]
	if math.Abs(a) > math.Pi {
		a -= math.Copysign(tau, a)
		if s == Klein {
			b = tau - b
		}
	}
	return a, wrap(b-centre[1], tau)
}

// nearer returns the unit vector that stands for the same point as v and is nearest to centre.
func (s Space) nearer(v, centre r3.Vec) r3.Vec {
	if s == RP2 {
		return r3.Scale(math.Copysign(1, r3.Dot(v, centre)), v)
	}
	return v
}

// vector reads a point of the sphere or of RP².
func vector(p []float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

func put(dst []float64, v r3.Vec) { dst[0], dst[1], dst[2] = v.X, v.Y, v.Z }
