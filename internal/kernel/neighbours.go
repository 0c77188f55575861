package kernel

import (
	"math"
	"math/bits"
	"sync"
)

// Neighbours finds the k nearest other rows of each row, nearest first and ties by index. Entry
// i*k+r of the results gives the index and the squared distance of row i's neighbour of rank r.
// It needs 0 <= k < points.Rows. A distance that is not a number counts as infinite.
func Neighbours(points Matrix, k int) (index []int32, squared []float32) {
	n := points.Rows
	if k == 0 {
		return nil, nil
	}
	if k < 0 || k >= n {
		panic("kernel: a row cannot have that many neighbours")
	}
	s := searches.Get().(*search)
	defer searches.Put(s)
	s.points.fill(plain(points))

	// Enough rows at a time that wide points are not fetched from memory for each strip.
	batch := stripRows * min(1+points.Cols/8, 16)
	stride := roundUp(n, 64)
	s.table = resize(s.table, batch*stride)
	for i := range batch {
		for j := n; j < stride; j++ {
			s.table[i*stride+j] = notANumber
		}
	}
	index, squared = make([]int32, n*k), make([]float32, n*k)
	for start := 0; start < n; start += batch {
		queries := points.Slice(start, min(start+batch, n))
		s.points.SquaredDistances(Matrix{Rows: queries.Rows, Cols: n, Stride: stride, Data: s.table}, queries)
		for i := start; i < start+queries.Rows; i++ {
			for rank, key := range s.nearest(s.table[(i-start)*stride:][:stride], i, k) {
				index[i*k+rank], squared[i*k+rank] = int32(uint32(key)), math.Float32frombits(uint32(key>>32))
			}
		}
	}
	return index, squared
}

// notANumber fills the places that are no neighbour, since it passes no comparison.
var notANumber = float32(math.NaN())

// A search is the scratch space of Neighbours.
type search struct {
	points Packed
	table  []float32
	keys   []uint64
}

var searches = sync.Pool{New: func() any { return new(search) }}

// nearest returns the k smallest entries of row but for self, ascending, as keys with the distance's
// bits above the index. The length of row is a multiple of 64.
func (s *search) nearest(row []float32, self, k int) []uint64 {
	row[self] = notANumber
	bound := rankBound(row, float32(k))
	keys := resize(s.keys, k)[:0]
	s.keys = keys
	for start := 0; start < len(row); start += 64 {
		for mask := atMost(row[start:start+64], bound); mask != 0; mask &= mask - 1 {
			j := start + bits.TrailingZeros64(mask)
			keys = insert(keys, k, uint64(math.Float32bits(row[j]))<<32|uint64(j))
		}
		if len(keys) == k {
			bound = math.Float32frombits(uint32(keys[k-1] >> 32))
		}
	}
	if len(keys) == k {
		return keys
	}
	for j, v := range row[:s.points.rows] {
		if j != self && math.IsNaN(float64(v)) {
			row[j] = infinity
		}
	}
	return s.nearest(row, self, k)
}

// insert puts key among the ascending keys and keeps the k smallest. It makes the same moves whatever
// the key, which costs less than the branch that would stop early.
func insert(keys []uint64, k int, key uint64) []uint64 {
	for i, held := range keys {
		keys[i], key = min(held, key), max(held, key)
	}
	if len(keys) < k {
		keys = append(keys, key)
	}
	return keys
}

// rankBoundGo returns a value that few more than k entries of x reach, and at least k do if x has
// so many numbers. It deals x into 32 hands and takes the k-th smallest of their minima, or +Inf if
// there is none. The length of x is a multiple of 32.
func rankBoundGo(x []float32, k float32) float32 {
	var minima [32]float32
	for hand := range minima {
		minima[hand] = infinity
	}
	for i, v := range x {
		if v < minima[i%32] {
			minima[i%32] = v
		}
	}
	bound := infinity
	for _, v := range minima {
		if v < bound && float32(bits.OnesCount64(atMostGo(minima[:], v))) >= k {
			bound = v
		}
	}
	return bound
}
