package rips

import (
	"cmp"
	"context"
	"math"
	"slices"

	"seifert/engine/internal/fault"
)

const (
	// MaxPoints is the most points whose edges can be indexed.
	MaxPoints = math.MaxUint16
	// MaxPrime is the order of the largest field of coefficients.
	MaxPrime = 65521

	defaultMaxBytes = 4 << 30
)

// Options tunes Compute. The zero value gives the whole barcode over Z/2.
type Options struct {
	// Prime is the order of the field of coefficients. Zero means 2.
	Prime int
	// Threshold is the length of the longest edge to admit. Zero means the enclosing radius: the
	// least distance within which one point has all others, and past which nothing changes.
	Threshold float32
	// MaxBytes bounds the memory of the tables that Compute builds. Zero means 4 GiB.
	MaxBytes int64
}

// Diagram is a barcode. Bars of length zero are left out, and the rest are sorted from the longest
// to the shortest, then by birth.
type Diagram struct {
	// H0 has a bar for each connected component, and H1 a bar for each loop.
	H0, H1 []Bar
	// Cocycles[i] represents the class of H1[i] at every scale from its birth to just below its
	// death. It lists the edges with a nonzero value, shortest first. It is 1 on the first of them
	// and vanishes on a minimum spanning forest.
	Cocycles [][]Entry
	// Prime and Threshold are the values that were used.
	Prime     int
	Threshold float32
}

// Bar is the life of a class: the scales in [Birth, Death). A scale is the length of an edge, not
// the radius of a ball. Death is +Inf for a class that is still alive at the threshold.
type Bar struct {
	Birth, Death float32
}

// Persistence is the length of the bar.
func (b Bar) Persistence() float32 { return b.Death - b.Birth }

// Entry is the value, in [1, Prime), of a cochain on the edge from point I to point J, with I < J.
type Entry struct {
	I, J, Value int32
}

// Compute returns the barcode of n points from their n x n row-major matrix of distances, which it
// neither changes nor keeps.
//
// The matrix must have a zero diagonal and no negative or NaN entry, and be symmetric up to
// rounding; the entries above the diagonal are the ones used. The triangle inequality need not
// hold, and +Inf marks two points that are never joined.
func Compute(ctx context.Context, distances []float32, n int, options Options) (*Diagram, error) {
	options, err := options.resolve()
	if err != nil {
		return nil, err
	}
	if err := checkShape(distances, n); err != nil {
		return nil, err
	}
	memory := &budget{max: options.MaxBytes}
	if err := memory.spend(int64(n) * int64(n) * bytesPerCell); err != nil {
		return nil, err
	}
	threshold, err := enclosingRadius(ctx, distances, n)
	if err != nil {
		return nil, err
	}
	if options.Threshold > 0 {
		threshold = min(threshold, options.Threshold)
	}
	f, err := newFiltration(ctx, distances, n, threshold, memory)
	if err != nil {
		return nil, err
	}
	components, births, err := f.criticalEdges(ctx)
	if err != nil {
		return nil, err
	}
	classes, err := reduce(ctx, f, births, options.Prime, memory)
	if err != nil {
		return nil, err
	}

	diagram := &Diagram{H0: components, Prime: options.Prime, Threshold: threshold}
	slices.SortFunc(diagram.H0, longestFirst)
	slices.SortStableFunc(classes, func(a, b class) int { return longestFirst(a.bar, b.bar) })
	diagram.H1, diagram.Cocycles = make([]Bar, len(classes)), make([][]Entry, len(classes))
	for i, c := range classes {
		diagram.H1[i], diagram.Cocycles[i] = c.bar, c.cocycle
	}
	return diagram, nil
}

func longestFirst(a, b Bar) int {
	return cmp.Or(cmp.Compare(b.Persistence(), a.Persistence()), cmp.Compare(a.Birth, b.Birth))
}

// budget counts the bytes of the tables against Options.MaxBytes.
type budget struct{ spent, max int64 }

func (b *budget) spend(bytes int64) error {
	if b.spent += bytes; b.spent > b.max {
		return &fault.Limit{Name: "bytes", Need: b.spent, Max: b.max}
	}
	return nil
}
