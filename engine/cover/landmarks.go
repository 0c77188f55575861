package cover

import (
	"context"
	"math"
	"math/rand/v2"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
)

// Landmarks picks up to count rows of points, which holds canonical points of the given width row
// by row. The seed picks the first; each later one is the row farthest from those before it, the
// lowest on a tie. It stops early when every row coincides with a landmark. No row is farther than
// coveringRadius from a landmark, so open balls of any larger radius cover them all.
func Landmarks(ctx context.Context, space Space, points []float64, columns, count int, seed uint64) (indices []int, coveringRadius float64, err error) {
	if err := checkPoints(space, points, columns); err != nil {
		return nil, 0, err
	}
	if count < 1 {
		return nil, 0, fault.Field("landmarks", "at least one is needed, not %d", count)
	}
	metric, at := space.geometry(), func(row int) []float64 { return points[row*columns:][:columns] }
	// The first group belongs to no landmark, and gives all its rows to the first one.
	groups := []group{{members: make([]member, len(points)/columns), farthest: member{chord: math.Inf(1)}}}
	for row := range groups[0].members {
		groups[0].members[row] = member{row, math.Inf(1)}
	}
	next := member{rand.New(rand.NewPCG(seed, 0)).IntN(len(points) / columns), math.Inf(1)}
	for len(indices) < count && next.chord > 0 {
		indices = append(indices, next.row)
		landmark, own := at(next.row), group{landmark: next.row}
		next = member{}
		for i := range groups {
			// By the triangle inequality, only the groups near the new landmark can lose rows to it.
			g := &groups[i]
			if !geometry.SurelyExceeds(metric.Chord(at(g.landmark), landmark), 2*g.farthest.chord) {
				if err := ctx.Err(); err != nil {
					return nil, 0, err
				}
				g.handOver(&own, func(row int) float64 { return metric.Chord(at(row), landmark) })
			}
			next = farther(next, g.farthest)
		}
		groups, next = append(groups, own), farther(next, own.farthest)
	}
	return indices, metric.Distance(next.chord), nil
}

// A group is the rows that have the same nearest landmark.
type group struct {
	landmark int
	members  []member
	farthest member
}

// A member is a row, with its chord to the nearest landmark.
type member struct {
	row   int
	chord float64
}

// farther returns the member with the longer chord, or on a tie the lower row.
func farther(a, b member) member {
	if b.chord > a.chord || b.chord == a.chord && b.row < a.row {
		return b
	}
	return a
}

func (g *group) add(m member) { g.members, g.farthest = append(g.members, m), farther(g.farthest, m) }

// handOver moves the rows that are nearer to the other group's landmark, given their chords to it.
func (g *group) handOver(other *group, chordTo func(row int) float64) {
	members := g.members
	g.members, g.farthest = members[:0], member{}
	for _, m := range members {
		if chord := chordTo(m.row); chord < m.chord {
			other.add(member{m.row, chord})
		} else {
			g.add(m)
		}
	}
	// The early groups start large and end small, so their spare memory would add up.
	if len(g.members) < cap(g.members)/4 {
		g.members = append([]member(nil), g.members...)
	}
}

func checkPoints(space Space, points []float64, columns int) error {
	width, err := space.Columns(columns)
	if err != nil {
		return err
	}
	if width != columns || len(points) == 0 || len(points)%columns != 0 {
		return fault.Field("base", "%d values are not one or more canonical points of width %d", len(points), width)
	}
	for i, x := range points {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return fault.At("base", i/columns, i%columns, "%v", errNotFinite)
		}
	}
	return nil
}
