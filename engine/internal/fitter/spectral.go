package fitter

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/internal/eigen"
	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const neighbours = 8

// spectralPlane places the rows by the first two nontrivial eigenvectors of their normalized
// nearest-neighbour graph. On a circle these are the cosine and sine of its angle, however it folds.
func spectralPlane(rows kernel.Matrix) kernel.Matrix {
	n := rows.Rows
	k := min(neighbours, max(n/8, 3))
	index, squared := kernel.Neighbours(rows, k)

	// An outlier can be near two distant arcs, so the sparsest rows hardly count as links.
	reach := make([]float64, n)
	for i := range reach {
		reach[i] = float64(squared[i*k+k-1])
	}
	sparse := linear.Quantile(reach, 0.9)
	weights, root := make([]float64, n*k), make([]float64, n)
	for e, j := range index {
		weights[e] = 1
		if reach[e/k] > sparse && e%k > 0 {
			weights[e] = 0.02
		}
		root[e/k] += weights[e]
		root[j] += weights[e]
	}
	for i, degree := range root {
		root[i] = math.Sqrt(degree)
	}
	for e, j := range index {
		weights[e] /= root[e/k] * root[j]
	}
	floats.Scale(1/floats.Norm(root, 2), root)
	_, vectors := eigen.NearOne(newAdjacency(index, weights, n).apply, n, 2, [][]float64{root}, 0.05)

	plane := kernel.NewMatrix(n, 2)
	for i := range n {
		plane.Row(i)[0], plane.Row(i)[1] = float32(vectors[0][i]/root[i]), float32(vectors[1][i]/root[i])
	}
	return plane
}

// adjacency is a sparse symmetric matrix, as groups of four entries of one row. Groups of one size spare the
// product a loop of unpredictable length for every row.
type adjacency []entryGroup

type entryGroup struct {
	row     int32
	columns [4]int32
	weights [4]float64
}

// newAdjacency adds up the edges from each of n rows to its neighbours, and the same edges backwards.
func newAdjacency(index []int32, weights []float64, n int) adjacency {
	k := len(index) / n
	a, filled, open := make(adjacency, 0, len(index)/2+n), make([]int, n), make([]int, n)
	add := func(i, j int32, weight float64) {
		if filled[i]%4 == 0 {
			open[i], a = len(a), append(a, entryGroup{row: i})
		}
		a[open[i]].columns[filled[i]%4], a[open[i]].weights[filled[i]%4] = j, weight
		filled[i]++
	}
	for e, j := range index {
		i, weight := int32(e/k), weights[e]
		if back := slices.Index(index[int(j)*k:][:k], i); back >= 0 {
			if i > j {
				continue
			}
			weight += weights[int(j)*k+back]
		}
		add(i, j, weight)
		add(j, i, weight)
	}
	return a
}

func (a adjacency) apply(dst, x []float64) {
	clear(dst)
	for i := range a {
		g := &a[i]
		dst[g.row] += (g.weights[0]*x[g.columns[0]] + g.weights[1]*x[g.columns[1]]) + (g.weights[2]*x[g.columns[2]] + g.weights[3]*x[g.columns[3]])
	}
}
