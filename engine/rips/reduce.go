package rips

import (
	"context"
	"slices"
)

// bytesPerTerm covers a term of a stored column and its entry in the result.
const bytesPerTerm = 20

// class is a bar in dimension 1 with its representative.
type class struct {
	bar     Bar
	cocycle []Entry
}

// term is the value of a cochain on a forward arc.
type term struct {
	arc   arc
	value uint16
}

// column is a reduced cochain: its coboundary vanishes on every triangle before its pivot.
type column struct {
	terms []term
	// inverse is the reciprocal of the coboundary on the pivot.
	inverse uint32
}

// reducer holds the cochain being reduced and the columns that are done. A coboundary is never
// formed: it is evaluated on one triangle after another until the pivot turns up.
type reducer struct {
	prime     uint32
	triangles *triangles
	// owners gives the column whose pivot is at a place in the list of triangles.
	owners map[int]column
	// values is the working cochain, by arc. Support lists every forward arc on which it has been
	// set, some more than once.
	values  []uint16
	support []arc
}

// reduce follows the class of each birth to its death, youngest first.
func reduce(ctx context.Context, f *filtration, births []int, prime int, memory *budget) ([]class, error) {
	r := &reducer{
		prime:     uint32(prime),
		triangles: newTriangles(f, memory),
		owners:    make(map[int]column, len(births)),
		values:    make([]uint16, 2*len(f.edges)),
	}
	classes := make([]class, 0, len(births))
	for _, birth := range slices.Backward(births) {
		r.set(forward(birth), 1)
		// The edge alone is a cocycle until its first cofacet. If no column owns that triangle the
		// two are an emergent pair, and the search ends where it starts.
		pivot, err := r.findPivot(ctx, f.firstCofacet(birth))
		if err != nil {
			return nil, err
		}
		bar := Bar{Birth: f.edges[birth].length(), Death: infinity}
		var terms []term
		if pivot < 0 {
			terms = r.drain()
		} else {
			killer := r.triangles.list[pivot]
			bar.Death = f.edges[killer.last.rank()].length()
			inverse := r.invert(r.coboundary(killer))
			terms = r.drain()
			r.owners[pivot] = column{terms: terms, inverse: inverse}
		}
		if err := memory.spend(int64(len(terms)) * bytesPerTerm); err != nil {
			return nil, err
		}
		if bar.Death > bar.Birth {
			classes = append(classes, class{bar, f.entriesBelow(terms, bar.Death)})
		}
	}
	return classes, nil
}

// findPivot adds columns to the working cochain, which is a cocycle before the edge of the given
// rank, until its coboundary starts at a triangle that no column owns. It returns the place of
// that triangle, or -1 if the coboundary vanishes.
func (r *reducer) findPivot(ctx context.Context, rank int) (int, error) {
	t := r.triangles
	at, err := t.seek(ctx, rank)
	for err == nil {
		end := min(at+checkEvery, len(t.list))
		if at = r.followApparent(at, end); at < end {
			owner, owned := r.owners[at]
			if !owned {
				return at, nil
			}
			r.add(owner.terms, r.prime-r.coboundary(t.list[at])*owner.inverse%r.prime)
		}
		switch {
		case at < len(t.list):
			err = ctx.Err()
		case t.complete():
			return -1, nil
		default:
			err = t.grow(ctx)
		}
	}
	return 0, err
}

// followApparent cancels the coboundary on the triangles in [from, to) that belong to apparent
// pairs, whose columns are single edges. It stops at the first other triangle with a nonzero value.
func (r *reducer) followApparent(from, to int) int {
	values := r.values
	for at, t := range r.triangles.list[from:to] {
		if values[t.out]|values[t.back]|values[t.last] == 0 {
			continue
		}
		if excess := r.coboundary(t); excess != 0 {
			if !r.triangles.apparent(from + at) {
				return from + at
			}
			// The edge has only just entered, so its value was zero.
			r.set(t.last, excess)
		}
	}
	return to
}

// coboundary sums the working cochain around a triangle.
func (r *reducer) coboundary(t triangle) uint32 {
	sum := uint32(r.values[t.out]) + uint32(r.values[t.back]) + uint32(r.values[t.last.reverse()])
	// A difference that would be negative wraps around, and loses.
	return min(sum, sum-r.prime, sum-2*r.prime)
}

func (r *reducer) set(a arc, value uint32) {
	if r.values[a] == 0 {
		r.support = append(r.support, a)
	}
	r.values[a], r.values[a.reverse()] = uint16(value), 0
	if value != 0 {
		r.values[a.reverse()] = uint16(r.prime - value)
	}
}

func (r *reducer) add(terms []term, factor uint32) {
	for _, t := range terms {
		r.set(t.arc, (uint32(r.values[t.arc])+factor*uint32(t.value))%r.prime)
	}
}

// drain returns the working cochain in filtration order and resets it to zero.
func (r *reducer) drain() []term {
	slices.Sort(r.support)
	terms := make([]term, 0, len(r.support))
	for _, a := range r.support {
		if value := r.values[a]; value != 0 {
			terms = append(terms, term{a, value})
			r.values[a], r.values[a.reverse()] = 0, 0
		}
	}
	r.support = r.support[:0]
	return terms
}

// invert raises x to the power prime - 2.
func (r *reducer) invert(x uint32) uint32 {
	inverse := uint32(1)
	for power := r.prime - 2; power > 0; power >>= 1 {
		if power&1 == 1 {
			inverse = inverse * x % r.prime
		}
		x = x * x % r.prime
	}
	return inverse
}

// entriesBelow names by their ends the terms on edges shorter than a scale.
func (f *filtration) entriesBelow(terms []term, scale float32) []Entry {
	entries := make([]Entry, 0, len(terms))
	for _, t := range terms {
		if e := f.edges[t.arc.rank()]; e.length() < scale {
			i, j := e.ends()
			entries = append(entries, Entry{int32(i), int32(j), int32(t.value)})
		}
	}
	return entries
}
