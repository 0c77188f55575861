package rotation

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/cover"
	"seifert/engine/internal/align"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/sphere"
	"seifert/engine/internal/symmetry"
	"seifert/engine/internal/verdict"
)

// judgeBase checks what does not depend on a cover. Where a symmetry would explain a failure, it gives
// that as the finding, with its axes.
func judgeBase(ctx context.Context, s *sample.Images, workers int) ([]verdict.Finding, []symmetry.Axis, error) {
	if e := s.OrbitEvidence; e != nil {
		findings := verdict.JudgeOrbit(e, s.Distinct)
		if verdict.ShowsStructure(e) {
			axes, err := symmetry.Axes(ctx, sphere.NewGrid(e.Gains.Cols), e.Directions, e.Gains, verdict.MinLikeness, workers)
			if err != nil {
				return nil, nil, err
			}
			if len(axes) > 0 {
				return []verdict.Finding{verdict.Symmetric(axes)}, axes, nil
			}
		}
		if len(findings) > 0 {
			return findings, nil, nil
		}
	}
	findings, err := verdict.JudgeBase(s.Sample)
	if verdict.Has(findings, verdict.Coverage) && s.Map.Space == cover.Sphere && !s.Map.IsOrbit() {
		if group, ok := symmetry.AsymmetricUnit(directions(s, sample.Unmarked(s.Repeated, s.Distinct))); ok {
			return []verdict.Finding{verdict.InAsymmetricUnit(group)}, group.Generators, nil
		}
	}
	return findings, nil, err
}

func directions(s *sample.Images, rows []int) []r3.Vec {
	vectors := make([]r3.Vec, len(rows))
	for i, row := range rows {
		p := s.Points.At(row)
		vectors[i] = r3.Vec{X: p[0], Y: p[1], Z: p[2]}
	}
	return vectors
}

// Held-out images are tried against the templates at this many directions.
const probes, probedImages = 600, 1200

// axesOfTemplates looks for rotations of the sphere that take held-out images to other directions whose
// templates explain them as well. Every set must have a template.
func axesOfTemplates(ctx context.Context, s *sample.Images, a *atlas.Aligned) ([]symmetry.Axis, error) {
	if s.Map.Space != cover.Sphere {
		return nil, nil
	}
	grid := sphere.NewGrid(probes)
	rows, gains, err := a.Trial.Gains(ctx, placesOf(grid, a.Nerve.Cover), probedImages, false)
	if err != nil {
		return nil, err
	}
	return symmetry.Axes(ctx, grid, directions(s, rows), gains, verdict.MinLikeness, a.Trial.Workers)
}

// mirrorLikeness says how well the mirror image of a held-out image is explained by the template at the
// opposite direction: 1 if as well as the image is by its own, and 0 if no better than by a random one.
func mirrorLikeness(ctx context.Context, s *sample.Images, a *atlas.Aligned) (float64, error) {
	grid := sphere.NewGrid(probes)
	var leads [2]float64
	for side, sign := range []float64{1, -1} {
		rows, gains, err := a.Trial.Gains(ctx, placesOf(grid, a.Nerve.Cover), probedImages, sign < 0)
		if err != nil {
			return 0, err
		}
		for i, direction := range directions(s, rows) {
			leads[side] += float64(gains.Row(i)[grid.Nearest(r3.Scale(sign, direction))])
			for _, gain := range gains.Row(i) {
				leads[side] -= float64(gain) / probes
			}
		}
	}
	return leads[1] / leads[0], nil
}

// placesOf puts each point of a grid in the set that weighs it most.
func placesOf(grid *sphere.Grid, c *cover.Cover) []align.Place {
	places := make([]align.Place, len(grid.Points))
	for i, v := range grid.Points {
		point, local := []float64{v.X, v.Y, v.Z}, make([]float64, c.LocalDim())
		sets, weights := c.Locate(point, nil, nil)
		if len(sets) == 0 { // balls may leave a gap between the rows, and then the first set stands in
			sets, weights = []int32{0}, []float64{1}
			point = c.Centre(0)
		}
		places[i].Set = int(sets[slices.Index(weights, slices.Max(weights))])
		c.Local(local, places[i].Set, point)
		for _, u := range local {
			places[i].Local = append(places[i].Local, float32(u))
		}
	}
	return places
}
