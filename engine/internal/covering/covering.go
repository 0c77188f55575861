// Package covering handles fibers that are several circles. It splits the rows of each set of a cover
// into pieces, and joins the pieces of neighbouring sets by the rows that they share. The result is a
// covering space of the base, in the sense of topology, over which each fiber is a single piece. This is
// the Stein factorization of the map to the base.
//
// The covering is itself covered by sets: sheet s over set j of the base has the number j·Sheets + s.
package covering

import (
	"context"
	"fmt"
	"slices"

	"seifert/engine/cohomology"
	"seifert/engine/internal/cluster"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

const (
	// MaxSheets is the most pieces into which a fiber is split.
	MaxSheets = 12
	// minAgreement is the share of the rows of an overlap that must follow one matching of the pieces, and
	// minShared the fewest rows that match two pieces.
	minAgreement = 0.95
	minShared    = 2
)

// Set is the sample over one set of the base.
type Set struct {
	// Rows identifies each row, so that sets can tell which they share.
	Rows []int32
	// Features holds the rows, and Local their base points in coordinates about the set's centre.
	Features, Local kernel.Matrix
}

// Covering is a covering space of the nerve of a cover, with a rule that puts any row on a sheet. It is
// safe for concurrent use.
type Covering struct {
	Sheets int

	base *cohomology.Complex
	// monodromy[e][s] is the sheet over the higher set of edge e that continues sheet s over the lower.
	monodromy [][]int32
	splitters []*splitter
}

// Degree is the number of sheets. A nil covering stands for the base itself, which has one.
func (c *Covering) Degree() int {
	if c == nil {
		return 1
	}
	return c.Sheets
}

// Mismatch says why fibers in several pieces make no covering.
type Mismatch struct {
	// Sheets is the number of pieces over most of the sets.
	Sheets int
	Reason string
	Sets   []int
}

func (m *Mismatch) Error() string { return m.Reason }

// Find builds the covering of a nerve from the samples over its sets. It returns nil if most fibers are
// in one piece, and a *Mismatch if their pieces do not fit together.
func Find(ctx context.Context, nerve *cohomology.Complex, sample func(set int) Set, workers int) (*Covering, error) {
	fibers, votes := make([]*fiber, nerve.Vertices), make([]int, MaxSheets+1)
	err := parallel.For(ctx, workers, len(fibers), func(_, set int) error {
		fibers[set] = newFiber(sample(set))
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, f := range fibers {
		if f.pieces <= MaxSheets {
			votes[f.pieces]++
		}
	}
	// Noise joins pieces more often than chance splits them, so a large minority is believed.
	votes[0], votes[1] = 0, votes[1]/2
	sheets := slices.Index(votes, slices.Max(votes))
	if sheets < 2 {
		return nil, nil
	}

	c := &Covering{Sheets: sheets, base: nerve, splitters: make([]*splitter, len(fibers))}
	err = parallel.For(ctx, workers, len(fibers), func(_, set int) error {
		if fibers[set].splitInto(sheets) {
			c.splitters[set] = fibers[set].splitter()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var odd []int
	for set, s := range c.splitters {
		if s == nil {
			odd = append(odd, set)
		}
	}
	if len(odd) > 0 {
		return nil, &Mismatch{sheets, fmt.Sprintf("the rows over %d of the %d sets are not in %d pieces", len(odd), len(fibers), sheets), odd}
	}
	if err := c.join(fibers); err != nil {
		return nil, err
	}
	return c, nil
}

// join finds the monodromy from the rows that neighbouring sets share.
func (c *Covering) join(fibers []*fiber) error {
	c.monodromy = make([][]int32, len(c.base.Edges))
	for e, edge := range c.base.Edges {
		matching, agrees := match(fibers[edge[0]], fibers[edge[1]], c.Sheets)
		if !agrees {
			return &Mismatch{c.Sheets, "the pieces over two neighbouring sets do not match one to one", edge[:]}
		}
		c.monodromy[e] = matching
	}
	c.inferThinOverlaps()
	if e := slices.IndexFunc(c.monodromy, func(m []int32) bool { return m == nil }); e >= 0 {
		return &Mismatch{c.Sheets, "two neighbouring sets share too few rows to match their pieces", c.base.Edges[e][:]}
	}
	if t := c.brokenTriangle(); t >= 0 {
		return &Mismatch{c.Sheets, "the pieces change places around a point of the base, as around a branch point", c.base.Triangles[t][:]}
	}
	return nil
}

// match pairs the pieces of two sets. It returns no matching if they share too few rows to tell, and
// false if those rows contradict every matching.
func match(lower, higher *fiber, sheets int) (matching []int32, agrees bool) {
	pieces := make(map[int32]int32, len(higher.rows))
	for i, row := range higher.rows {
		pieces[row] = higher.labels[i]
	}
	counts, shared := make([]int, sheets*sheets), 0
	for i, row := range lower.rows {
		if to, ok := pieces[row]; ok && to != cluster.None && lower.labels[i] != cluster.None {
			counts[int(lower.labels[i])*sheets+int(to)]++
			shared++
		}
	}
	following, thin := 0, false
	for row := range slices.Chunk(counts, sheets) {
		most := slices.Max(row)
		matching, following, thin = append(matching, int32(slices.Index(row, most))), following+most, thin || most < minShared
	}
	switch {
	case float64(following) < minAgreement*float64(shared):
		return nil, false
	case thin:
		return nil, true
	}
	return matching, isPermutation(matching)
}

func isPermutation(values []int32) bool {
	for i, v := range slices.Sorted(slices.Values(values)) {
		if int(v) != i {
			return false
		}
	}
	return true
}

// inferThinOverlaps gives each edge with no matching the one that the other sides of a triangle imply.
func (c *Covering) inferThinOverlaps() {
	for changed := true; changed; {
		changed = false
		for t := range c.base.Triangles {
			jk, jl, kl := c.base.Sides(t)
			switch m := c.monodromy; {
			case m[jl] == nil && m[jk] != nil && m[kl] != nil:
				m[jl] = compose(m[jk], m[kl])
			case m[jk] == nil && m[jl] != nil && m[kl] != nil:
				m[jk] = compose(m[jl], invert(m[kl]))
			case m[kl] == nil && m[jk] != nil && m[jl] != nil:
				m[kl] = compose(invert(m[jk]), m[jl])
			default:
				continue
			}
			changed = true
		}
	}
}

// brokenTriangle returns a triangle around which the sheets do not come back to themselves, or -1.
func (c *Covering) brokenTriangle() int {
	for t := range c.base.Triangles {
		if jk, jl, kl := c.base.Sides(t); !slices.Equal(compose(c.monodromy[jk], c.monodromy[kl]), c.monodromy[jl]) {
			return t
		}
	}
	return -1
}

func compose(first, then []int32) []int32 {
	both := make([]int32, len(first))
	for s, to := range first {
		both[s] = then[to]
	}
	return both
}

func invert(permutation []int32) []int32 {
	inverse := make([]int32, len(permutation))
	for s, to := range permutation {
		inverse[to] = int32(s)
	}
	return inverse
}

// continued returns the sheet over one set that continues a sheet over another, if the two overlap.
func (c *Covering) continued(sheet int32, from, to int) (int32, bool) {
	if from == to {
		return sheet, true
	}
	e, ok := c.base.Edge(from, to)
	switch {
	case !ok:
		return 0, false
	case from < to:
		return c.monodromy[e][sheet], true
	}
	return int32(slices.Index(c.monodromy[e], sheet)), true
}

// Nerve returns the nerve of the covering's own sets: every simplex of the base, once on each sheet.
func (c *Covering) Nerve(ctx context.Context) (*cohomology.Complex, error) {
	var all [][]int
	for _, simplex := range simplices(c.base) {
		for sheet := range int32(c.Sheets) {
			lifted := make([]int, len(simplex))
			for i, set := range simplex {
				to, _ := c.continued(sheet, simplex[0], set)
				lifted[i] = set*c.Sheets + int(to)
			}
			all = append(all, lifted)
		}
	}
	return cohomology.NewComplexContext(ctx, c.base.Vertices*c.Sheets, all)
}

// Lift replaces the sets of the base that hold a row by those of the covering, which stay in ascending
// order. The row's sheet is read in its heaviest set, where the row is nearest the centre. local returns
// the row's coordinates about the centre of a set.
func (c *Covering) Lift(sets []int32, weights []float64, features []float32, local func(set int) []float64, w *Workspace) {
	if len(sets) == 0 {
		return
	}
	heaviest := int(sets[slices.Index(weights, slices.Max(weights))])
	sheet := c.splitters[heaviest].sheet(features, local(heaviest), w)
	for i, set := range sets {
		to, ok := c.continued(sheet, heaviest, int(set))
		if !ok { // a new row can lie in two balls that shared none in the fit
			to = c.splitters[set].sheet(features, local(int(set)), w)
		}
		sets[i] = set*int32(c.Sheets) + to
	}
}

// LiftBeside is Lift for a row that is known to lie in some sets of the covering. It reports false, and
// changes nothing, if none of those overlaps all the row's sets of the base.
func (c *Covering) LiftBeside(sets, known []int32) bool {
	sheets := int32(c.Sheets)
	for _, own := range known {
		var lifted []int32
		for _, set := range sets {
			if sheet, ok := c.continued(own%sheets, int(own/sheets), int(set)); ok {
				lifted = append(lifted, set*sheets+sheet)
			}
		}
		if len(lifted) == len(sets) {
			copy(sets, lifted)
			return true
		}
	}
	return false
}
