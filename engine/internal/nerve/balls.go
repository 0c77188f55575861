package nerve

import (
	"cmp"
	"context"

	"seifert/engine/cover"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/member"
	"seifert/engine/internal/sample"
)

// placeBalls returns a cover by balls, and the caller's rows at their centres if it chose them.
func placeBalls(ctx context.Context, s *sample.Sample, o Options, sets int, seed uint64) (c *cover.Cover, rows []int, err error) {
	// Choosing many landmarks is slow. The first ones do not depend on how many follow, so they can show at
	// once that a radius is far too large.
	if few := 2 * member.MostSetsPerRow; len(o.Landmarks) == 0 && o.Radius > 0 && sets > few {
		if c, _, err = placeBalls(ctx, s, o, few, seed); err == nil {
			err = placeRows(new(member.Table), c, &s.Points, 0, min(len(s.Rows), few))
		}
		if err != nil {
			return nil, nil, err
		}
	}
	landmarks, covering := o.Landmarks, 0.0
	if len(landmarks) == 0 {
		var picked []int
		if picked, covering, err = cover.Landmarks(ctx, s.Map.Space, s.Points.Values, s.Points.Columns, sets, seed); err != nil {
			return nil, nil, err
		}
		for _, i := range picked {
			landmarks, rows = append(landmarks, s.Points.At(i)), append(rows, s.Rows[i])
		}
	} else if covering, err = coveringRadius(ctx, s, landmarks, o.Radius == 0); err != nil {
		return nil, nil, err
	}
	radius := cmp.Or(o.Radius, ballOverlap*covering)
	if radius == 0 {
		return nil, nil, fault.Field("radius", "every base point is one of the %d landmarks, so there is no natural radius; give one, or use fewer sets", len(landmarks))
	}
	c, err = cover.Balls(s.Map.Space, landmarks, radius)
	return c, rows, err
}

// coveringRadius is the farthest that a row lies from the caller's landmarks. Unless that is
// wanted, it only checks them.
func coveringRadius(ctx context.Context, s *sample.Sample, landmarks [][]float64, wanted bool) (float64, error) {
	space := s.Map.Space
	balls, err := cover.Balls(space, landmarks, 1)
	if err != nil {
		return 0, err
	}
	centres := balls.Spec().Centres
	if len(centres[0]) != s.Points.Columns {
		return 0, fault.Field("landmarks", "they have %d columns, but the base has %d", len(centres[0]), s.Points.Columns)
	}
	if !wanted {
		return 0, nil
	}
	metric := geometry.Of(space)
	tree := geometry.NewTree(metric, centres)
	var farthest float64
	for i := range s.Rows {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		farthest = max(farthest, tree.Nearest(s.Points.At(i), farthest))
	}
	return metric.Distance(farthest), nil
}
