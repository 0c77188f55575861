package engine

import (
	"context"
	"fmt"
	"slices"

	"seifert/engine/cohomology"
	"seifert/engine/cover"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
	"seifert/engine/internal/survey"
)

// ballOverlap is the default radius of the balls over the least that covers every row. It is enough
// for neighbours to share many rows, and for the gaps between the rows to be covered too.
const ballOverlap = 1.35

// layout is a cover with its nerve, and the sets that hold each row of the pool.
type layout struct {
	Cover
	cover   *cover.Cover
	members member.Table
}

// layOut builds a cover with the given number of sets. Each turn gives a different one, and turn 0 is
// the one that a caller's own count of sets gets.
func (p *pool) layOut(ctx context.Context, sets int, turn uint64) (*layout, error) {
	l := &layout{Cover: Cover{Space: p.opts.BaseSpace, Kind: p.opts.Cover}}
	if turn != 0 {
		turn = survey.Mix(p.opts.Seed+survey.Mix(turn)) | 1
	}
	var err error
	switch l.Kind {
	case Stars:
		l.cover, err = cover.Stars(l.Space, sets, turn)
	case Balls:
		err = l.placeBalls(ctx, p, sets, p.opts.Seed+turn)
	default:
		if len(p.given.Sets) == 0 {
			return nil, fault.Field("member_sets", "every entry is -1, so no set holds any row")
		}
		l.members, sets = p.given, int(slices.Max(p.given.Sets))+1
	}
	if err != nil {
		return nil, err
	}
	var simplices [][]int
	if l.cover != nil {
		sets, simplices = l.cover.Len(), l.cover.Simplices()
		l.Centres = l.cover.Spec().Centres
		l.members.Grow(len(p.rows), (l.Space.Dim()+1)*len(p.rows))
		place(&l.members, l.cover, &p.points)
	}
	if l.Kind != Stars {
		simplices = witnessed(&l.members)
	}
	if l.Nerve, err = cohomology.NewComplex(sets, simplices); err != nil {
		return nil, err
	}
	size := len(l.Nerve.Edges) + len(l.Nerve.Triangles) + len(l.Nerve.Tetrahedra)
	if most := p.opts.MaxSimplices; most > 0 && size > most {
		return nil, &LimitError{Name: "simplices", Need: int64(size), Max: int64(most)}
	}
	return l, nil
}

func (l *layout) placeBalls(ctx context.Context, p *pool, sets int, seed uint64) (err error) {
	landmarks, covering := p.opts.Landmarks, 0.0
	if len(landmarks) == 0 {
		var picked []int
		if picked, covering, err = cover.Landmarks(ctx, l.Space, p.points.values, p.points.columns, sets, seed); err != nil {
			return err
		}
		for _, i := range picked {
			landmarks, l.LandmarkRows = append(landmarks, p.points.at(i)), append(l.LandmarkRows, p.rows[i])
		}
	} else if covering, err = p.coveringRadius(ctx, landmarks); err != nil {
		return err
	}
	if l.Radius = p.opts.Radius; l.Radius == 0 {
		l.Radius = ballOverlap * covering
	}
	if l.Radius == 0 {
		return fault.Field("radius", "every base point is one of the %d landmarks, so there is no natural radius; give one, or use fewer sets", len(landmarks))
	}
	l.cover, err = cover.Balls(l.Space, landmarks, l.Radius)
	return err
}

// coveringRadius is the farthest that a row lies from the caller's landmarks.
func (p *pool) coveringRadius(ctx context.Context, landmarks [][]float64) (float64, error) {
	balls, err := cover.Balls(p.opts.BaseSpace, landmarks, 1)
	if err != nil {
		return 0, err
	}
	centres := balls.Spec().Centres
	if len(centres[0]) != p.points.columns {
		return 0, fault.Field("landmarks", "they have %d columns, but the base has %d", len(centres[0]), p.points.columns)
	}
	var farthest float64
	for i := range p.rows {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		nearest := p.opts.BaseSpace.Distance(p.points.at(i), centres[0])
		for _, centre := range centres[1:] {
			if nearest <= farthest {
				break
			}
			nearest = min(nearest, p.opts.BaseSpace.Distance(p.points.at(i), centre))
		}
		farthest = max(farthest, nearest)
	}
	return farthest, nil
}

// witnessed lists the distinct groups of sets that share a row.
func witnessed(t *member.Table) [][]int {
	var simplices [][]int
	seen := map[string]bool{}
	for i := range t.Len() {
		sets, _, _ := t.Row(i)
		if key := fmt.Sprint(sets); len(sets) > 1 && !seen[key] {
			seen[key] = true
			simplices = append(simplices, convert[int](sets))
		}
	}
	return simplices
}

func convert[To, From int | int32](values []From) []To {
	out := make([]To, len(values))
	for i, v := range values {
		out[i] = To(v)
	}
	return out
}
