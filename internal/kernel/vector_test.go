package kernel

import (
	"math"
	"slices"
	"testing"
)

// eachLength tries every length up to two unrolled turns of the widest loop and a tail.
func eachLength(t *testing.T, f func(t *testing.T, a arena, n int)) {
	onEach(t, func(t *testing.T) {
		a := newArena(t)
		for n := range 150 {
			f(t, a, n)
		}
		f(t, a, 1681)
	})
}

func TestSums(t *testing.T) {
	eachLength(t, func(t *testing.T, a arena, n int) {
		x, y, u, v := whole[float32](a, n), whole[float32](a, n), whole[float64](a, n), whole[float64](a, n)
		same(t, "Dot", Dot(x, y), sum(n, func(i int) float32 { return x[i] * y[i] }))
		same(t, "Dot64", Dot64(u, v), sum(n, func(i int) float64 { return u[i] * v[i] }))
		same(t, "SquaredDistance", SquaredDistance(x, y), sum(n, func(i int) float32 { return square(x[i] - y[i]) }))
	})
}

func TestUpdates(t *testing.T) {
	eachLength(t, func(t *testing.T, a arena, n int) {
		x, y, u, v := whole[float32](a, n), whole[float32](a, n), whole[float64](a, n), whole[float64](a, n)
		want := tabulate(n, func(i int) float32 { return y[i] - 1.5*x[i] })
		Axpy(-1.5, x, y)
		sameSlice(t, "Axpy", y, want)

		want64 := tabulate(n, func(i int) float64 { return v[i] + 2.5*u[i] })
		Axpy64(2.5, u, v)
		sameSlice(t, "Axpy64", v, want64)

		want = tabulate(n, func(i int) float32 { return (x[i] - y[i]) * 0.3 })
		Centre(x, x, y, 0.3)
		sameSlice(t, "Centre", x, want)

		want = tabulate(n, func(i int) float32 { return float32((u[i] - v[i]) * 0.3) })
		for i := range n {
			u[i], v[i] = u[i]+1e12, v[i]+1e12 // An offset that would swamp float32.
		}
		Centre64(x, u, v, 0.3)
		sameSlice(t, "Centre64", x, want)
	})
}

func TestFirstNonFinite(t *testing.T) {
	test := func(t *testing.T, a arena, n int) {
		x, u := whole[float32](a, n), whole[float64](a, n)
		for i := 0; i < n; i += 2 {
			x[i], u[i] = math.MaxFloat32, -math.MaxFloat64
		}
		same(t, "finite float32", FirstNonFinite(x), -1)
		same(t, "finite float64", FirstNonFinite64(u), -1)
		for i := n - 1; i >= 0; i -= 1 + a.IntN(1+n/3) {
			bad := []float64{math.NaN(), math.Inf(1), math.Inf(-1)}[a.IntN(3)]
			x[i], u[i] = float32(bad), bad
			same(t, "float32", FirstNonFinite(x), i)
			same(t, "float64", FirstNonFinite64(u), i)
		}
	}
	eachLength(t, test)
	onEach(t, func(t *testing.T) { test(t, newArena(t), 20_001) })
}

func TestScans(t *testing.T) {
	eachLength(t, func(t *testing.T, a arena, n int) {
		x := whole[float32](a, n)
		if n == 0 {
			same(t, "empty", ArgMin(x), -1)
			return
		}
		same(t, "ties", ArgMin(x), slices.Index(x, slices.Min(x)))
		same(t, "Min", Min(x), slices.Min(x))
		x[a.IntN(n)] = notANumber
		want := slices.DeleteFunc(slices.Clone(x), func(v float32) bool { return !isNumber(v) || v > 1 })
		sameSlice(t, "AppendAtMost", AppendAtMost(nil, x, 1), want)
		same(t, "CountAtMost", CountAtMost(x, 1), len(want))
		for i := range min(n, 150) {
			x[i] = -9
			same(t, "one least", ArgMin(x), i)
			x[i] = notANumber
		}
	})
}

func TestSymmetric(t *testing.T) {
	onEach(t, func(t *testing.T) {
		a := newArena(t)
		for _, n := range []int{1, 2, 9, 77} {
			stride := n + 3
			m, x, y := whole[float64](a, n*stride), whole[float64](a, n), whole[float64](a, n)
			SymMul(y, m, stride, x)
			sameSlice(t, "SymMul", y, tabulate(n, func(i int) float64 {
				return sum(n, func(j int) float64 { return m[max(i, j)*stride+min(i, j)] * x[j] })
			}))

			want := slices.Clone(m)
			for i := range n {
				for j := range i + 1 {
					want[i*stride+j] -= x[i]*y[j] + y[i]*x[j]
				}
			}
			SymSubtract(m, stride, x, y)
			sameSlice(t, "SymSubtract", m, want)
		}
		for count := range 9 {
			z, rotations := whole[float64](a, (count+1)*RotateColumns), whole[float64](a, 2*count)
			want := slices.Clone(z)
			rotateGo(want, rotations)
			Rotate(z, rotations)
			sameSlice(t, "Rotate", z, want)
		}
	})
}

func TestTurns(t *testing.T) {
	eachLength(t, func(t *testing.T, a arena, n int) {
		x, y, got := whole[float32](a, n), whole[float32](a, n), whole[float32](a, n)
		for i := n / 8; i < n; i++ {
			scale := math.Ldexp(1, a.IntN(260)-140)
			x[i], y[i] = float32(scale*a.NormFloat64()), float32(scale*a.NormFloat64())
		}
		Turns(got, y, x)
		for i, angle := range got {
			miss := math.Remainder(float64(angle)-math.Atan2(float64(y[i]), float64(x[i]))/(2*math.Pi), 1)
			if !(angle >= 0 && angle < 1 && math.Abs(miss) < 1e-7) {
				t.Fatalf("(%g, %g) is at %g turns, off by %g", x[i], y[i], angle, miss)
			}
		}
		from := n / 3
		Turns(y[from:], y[from:], x[from:])
		sameSlice(t, "another batch", y[from:], got[from:])
	})
}

func TestTurnsAtTheEdges(t *testing.T) {
	minusZero := float32(math.Copysign(0, -1))
	x := []float32{0, minusZero, 0, minusZero, 1, 1, 0, -1, -1, 0, infinity, notANumber, 1}
	y := []float32{0, 0, minusZero, minusZero, minusZero, -1e-20, 1, 0, minusZero, -1, infinity, 1, notANumber}
	onEach(t, func(t *testing.T) {
		got := make([]float32, len(x))
		Turns(got, y, x)
		sameSlice(t, "axes", got[:10], []float32{0, 0, 0, 0, 0, 0, 0.25, 0.5, 0.5, 0.75})
		for _, angle := range got[10:] {
			same(t, "in range", angle >= 0 && angle < 1, true)
		}
	})
}
