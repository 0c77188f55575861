// Package nerve covers the base of a sample by open sets, and finds the nerve of that cover and the sets
// that hold each row. The paper asks for a good cover (Definition 3.8), whose nerve has the cohomology of
// the base (Proposition 2.3).
package nerve

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/covering"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/survey"
)

// The kinds of cover, as the API spells them.
const (
	Stars = "stars"
	Balls = "balls"
	Given = "given"
)

// ballOverlap is the default radius of the balls over the least that covers every row. It is enough
// for neighbours to share many rows, and for the gaps between the rows to be covered too.
const ballOverlap = 1.35

// Options are the caller's choices for every cover of one fit.
type Options struct {
	Kind string
	// Landmarks and Radius place balls. If they are zero, they are chosen from the sample.
	Landmarks [][]float64
	Radius    float64
	// MaxSimplices, if positive, bounds the nerve.
	MaxSimplices int
	Seed         uint64
}

// InUnit converts the radius and the landmarks to radians, from a unit of so many radians. A unit of 0
// leaves them as they are.
func (o Options) InUnit(unit float64) Options {
	if unit != 0 {
		o.Radius, o.Landmarks = unit*o.Radius, slices.Clone(o.Landmarks)
		for i, landmark := range o.Landmarks {
			o.Landmarks[i] = floats.ScaleTo(make([]float64, len(landmark)), unit, landmark)
		}
	}
	return o
}

// Nerve is the nerve of a cover, with that cover and the sets that hold each row of a sample.
type Nerve struct {
	*cohomology.Complex
	// Cover is nil for the caller's own.
	Cover *cover.Cover
	// LandmarkRows gives the caller's rows at the centres of balls, if they were chosen from the sample.
	LandmarkRows []int
	Members      member.Table
	// Covering, if set, has taken the place of the base. The sets are then its own, several to each of Cover's.
	Covering *covering.Covering
}

// Build covers the base by the given number of sets. Position 0 is the standard cover of that size, and
// each other position is a different one, moved at random.
func Build(ctx context.Context, s *sample.Sample, o Options, sets, position int) (n *Nerve, err error) {
	var move uint64
	if position != 0 {
		move = survey.Mix(o.Seed+survey.Mix(uint64(position))) | 1
	}
	n = new(Nerve)
	switch o.Kind {
	case Stars:
		if s.Steps != nil && sets <= s.Steps.Count {
			n.Cover, err = s.Steps.Cover(sets, move)
		} else {
			n.Cover, err = cover.Stars(s.Map.Space, sets, move)
		}
	case Balls:
		n.Cover, n.LandmarkRows, err = placeBalls(ctx, s, o, sets, o.Seed+move)
	default:
		if len(s.Given.Sets) == 0 {
			return nil, fault.Field("member_sets", "every entry is -1, so no set holds any row")
		}
		n.Members, sets = s.Given, int(slices.Max(s.Given.Sets))+1
	}
	if err != nil {
		return nil, err
	}
	var simplices [][]int
	dense := density{kind: o.Kind, rows: len(s.Rows)}
	if n.Cover != nil {
		sets, simplices = n.Cover.Len(), n.Cover.Simplices()
		n.Members.Grow(len(s.Rows), (s.Map.Space.Dim()+1)*len(s.Rows))
		err = placeSample(ctx, &n.Members, n.Cover, &s.Points, &dense)
	} else {
		err = dense.add(ctx, &n.Members, 0)
	}
	if err != nil {
		return nil, err
	}
	if o.Kind != Stars {
		simplices = occupied(&n.Members)
	}
	if n.Complex, err = cohomology.NewComplexContext(ctx, sets, simplices); err != nil {
		return nil, err
	}
	if o.MaxSimplices > 0 {
		err = fault.AtMost("simplices", len(n.Edges)+len(n.Triangles)+len(n.Tetrahedra), o.MaxSimplices)
	}
	return n, err
}

// FirstFew splits the sets into about four, spread over the cover, and the rest. Work on the few can show that
// the rest is not worth doing.
func (n *Nerve) FirstFew() (few, rest []int) {
	for set := range n.Vertices {
		if set%max(n.Vertices/4, 1) == 0 {
			few = append(few, set)
		} else {
			rest = append(rest, set)
		}
	}
	return few, rest
}

// Place appends the sets that hold each base point.
func Place(t *member.Table, c *cover.Cover, p *basepoint.Points) error {
	return placeRows(t, c, p, 0, len(p.Remote))
}

// placeSample is Place in blocks, so that a cover which is too dense is refused before it fills the memory.
func placeSample(ctx context.Context, t *member.Table, c *cover.Cover, p *basepoint.Points, d *density) error {
	const blockRows = 256
	for first := 0; first < len(p.Remote); first += blockRows {
		tooWide := placeRows(t, c, p, first, min(first+blockRows, len(p.Remote)))
		if err := cmp.Or(d.add(ctx, t, first), tooWide, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func placeRows(t *member.Table, c *cover.Cover, p *basepoint.Points, first, end int) error {
	for i := first; i < end; i++ {
		before := len(t.Sets)
		if !p.Remote[i] {
			t.Sets, t.Weights = c.Locate(p.At(i), t.Sets, t.Weights)
		}
		if t.EndRow(); len(t.Sets)-before > member.MostSetsPerRow {
			return member.TooDense(false, len(t.Sets)-before)
		}
	}
	return nil
}

// occupied lists the distinct groups of sets that share a row.
func occupied(t *member.Table) [][]int {
	var simplices [][]int
	seen := map[string]bool{}
	var key []byte
	for i := range t.Len() {
		sets, _, _ := t.Row(i)
		key = key[:0]
		for _, set := range sets {
			key = binary.AppendVarint(key, int64(set))
		}
		if len(sets) > 1 && !seen[string(key)] {
			seen[string(key)] = true
			simplices = append(simplices, member.Convert[int](sets))
		}
	}
	return simplices
}

// Memberships returns the sets and weights of a few thousand rows, in the cover as it is cut to match a
// stage of the filtration (Construction 5.5).
func Memberships(members *member.Table, stage *cohomology.Complex) []coords.Membership {
	points := make([]coords.Membership, min(members.Len(), max(4096, 16*stage.Vertices)))
	var table member.Table
	table.Grow(len(points), 3*len(points))
	for i := range points {
		table.AppendRow(members, i)
	}
	for i := range points {
		sets, weights, _ := table.Row(i)
		kept := coords.Cut(stage, sets, weights, nil)
		points[i] = coords.Membership{Sets: sets[:kept], Weights: weights[:kept]}
	}
	return points
}
