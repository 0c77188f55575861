package kernel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"
)

func entries(rows, cols int, entry func(i, j int) float32) []float32 {
	return tabulate(rows*cols, func(i int) float32 { return entry(i/cols, i%cols) })
}

func (m Matrix) at(i, j int) float32 { return m.Data[i*m.Stride+j] }
func (m Matrix) flat() []float32     { return entries(m.Rows, m.Cols, m.at) }

func TestProducts(t *testing.T) {
	onEach(t, func(t *testing.T) {
		arena := newArena(t)
		shapes := [][3]int{{0, 3, 3}, {3, 0, 3}, {3, 3, 0}, {1, 1, 1}, {6, 32, 256}, {13, 35, 517}, {7, 290, 259}, {291, 9, 5}}
		for range 60 {
			shapes = append(shapes, [3]int{1 + arena.IntN(40), 1 + arena.IntN(70), 1 + arena.IntN(21)})
		}
		for _, shape := range shapes {
			m, n, depth := shape[0], shape[1], shape[2]
			a, b := arena.matrix(m, depth), arena.matrix(n, depth)
			expect := func(name string, dst Matrix, compute func(dst Matrix), term func(i, j, k int) float32) {
				t.Helper()
				compute(dst)
				sameSlice(t, fmt.Sprint(name, shape), dst.flat(), entries(dst.Rows, dst.Cols, func(i, j int) float32 {
					return sum(depth, func(k int) float32 { return term(i, j, k) })
				}))
			}
			product := func(i, j, k int) float32 { return a.at(i, k) * b.at(j, k) }
			expect("Apply", arena.matrix(m, n), func(dst Matrix) { Pack(b).Apply(dst, a) }, product)
			expect("MulNT", arena.matrix(m, n), func(dst Matrix) { MulNT(dst, a, b) }, product)
			expect("Mul", arena.matrix(m, n), func(dst Matrix) { Mul(dst, a, b.Transposed()) }, product)
			expect("MulTN", arena.matrix(m, n), func(dst Matrix) { MulTN(dst, a.Transposed(), b.Transposed()) }, product)
			expect("MulTT", arena.matrix(m, n), func(dst Matrix) { MulTT(dst, a.Transposed(), b) }, product)
			expect("Padded", arena.matrix(m, n), func(dst Matrix) {
				padded := Pack(b).Padded()
				wide := NewMatrix(m, padded.Rows())
				padded.Apply(wide, a)
				wide.Cols = n
				Copy(dst, wide)
			}, product)
			expect("GramTN", arena.matrix(m, m), func(dst Matrix) { GramTN(dst, a.Transposed()) },
				func(i, j, k int) float32 { return a.at(i, k) * a.at(j, k) })
			expect("SquaredDistances", arena.matrix(m, n), func(dst Matrix) { Pack(b).SquaredDistances(dst, a) },
				func(i, j, k int) float32 { return square(a.at(i, k) - b.at(j, k)) })
			expect("Gram", arena.matrix(m, m), func(dst Matrix) { Gram(dst, a) },
				func(i, j, k int) float32 { return a.at(i, k) * a.at(j, k) })

			dst, left, right := arena.matrix(m, n), arena.matrix(depth, m), arena.matrix(depth, n)
			want := entries(m, n, func(i, j int) float32 {
				return dst.at(i, j) + sum(depth, func(k int) float32 { return left.at(k, i) * right.at(k, j) })
			})
			AddMulTN(dst, left, right)
			sameSlice(t, fmt.Sprint("AddMulTN", shape), dst.flat(), want)
		}
	})
}

func TestARowDoesNotDependOnItsBatch(t *testing.T) {
	a, b := normalMatrix(15, 601), normalMatrix(37, 601)
	onEach(t, func(t *testing.T) {
		packed, all := Pack(b), NewMatrix(a.Rows, b.Rows)
		MulNT(all, a, b)
		for i := range a.Rows {
			for j := range b.Rows {
				exact := sum(a.Cols, func(k int) float64 { return float64(a.at(i, k)) * float64(b.at(j, k)) })
				same(t, "within rounding", math.Abs(float64(all.at(i, j))-exact) < 1e-4, true)
			}
			for _, end := range []int{i + 1, a.Rows} {
				part := NewMatrix(end-i, b.Rows)
				packed.Apply(part, a.Slice(i, end))
				sameSlice(t, "rows", part.Data, all.Slice(i, end).Data)
			}
		}
	})
}

func TestDenormalsSurviveAfterAProduct(t *testing.T) {
	onEach(t, func(t *testing.T) {
		tiny := []float32{math.SmallestNonzeroFloat32}
		Gram(NewMatrix(2, 2), normalMatrix(2, 2))
		same(t, "bits of the double", math.Float32bits(Dot(tiny, []float32{2})), 2)
	})
}

func TestNeighbours(t *testing.T) {
	onEach(t, func(t *testing.T) {
		arena := newArena(t)
		for _, shape := range [][3]int{{2, 1, 1}, {9, 0, 3}, {33, 2, 32}, {64, 3, 8}, {70, 1, 40}, {131, 4, 16}, {45, 261, 8}} {
			n, k := shape[0], shape[2]
			points := arena.matrix(n, shape[1])
			if points.Cols == 2 {
				points.Row(5)[0], points.Row(7)[1] = notANumber, infinity
			}
			index, squared := Neighbours(points, k)
			for i := range n {
				to := tabulate(n, func(j int) float32 {
					if d := squaredDistanceGo(points.Row(i), points.Row(j)); isNumber(d) {
						return d
					}
					return infinity
				})
				others := slices.Delete(tabulate(n, func(j int) int32 { return int32(j) }), i, i+1)
				slices.SortStableFunc(others, func(p, q int32) int { return cmp.Compare(to[p], to[q]) })
				sameSlice(t, fmt.Sprint("indices", shape), index[i*k:][:k], others[:k])
				sameSlice(t, "distances", squared[i*k:][:k], tabulate(k, func(r int) float32 { return to[others[r]] }))
			}
		}
	})
}

// A loose bound would leave Neighbours right, but slow.
func TestRankBoundMatchesItsTwin(t *testing.T) {
	x := normalMatrix(1, 96).Data
	onEach(t, func(t *testing.T) {
		for k := float32(1); k < 35; k++ {
			same(t, "bound", rankBound(x, k), rankBoundGo(x, k))
		}
	})
}
