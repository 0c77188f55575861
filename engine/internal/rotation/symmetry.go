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
func judgeBase(s *sample.Images) ([]verdict.Finding, []symmetry.Axis, error) {
	if e := s.OrbitEvidence; e != nil {
		findings := verdict.JudgeOrbit(e, s.Distinct)
		if verdict.ShowsStructure(e) {
			if axes := symmetry.Axes(sphere.NewGrid(e.Gains.Cols), e.Directions, e.Gains, verdict.MinLikeness); len(axes) > 0 {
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

// axesOfTemplates looks for rotations of the sphere that take held-out images to other directions whose
// templates explain them as well. Every set must have a template.
func axesOfTemplates(ctx context.Context, s *sample.Images, a *atlas.Aligned) ([]symmetry.Axis, error) {
	const probes, images = 600, 1200
	if s.Map.Space != cover.Sphere {
		return nil, nil
	}
	grid, c := sphere.NewGrid(probes), a.Nerve.Cover
	places := make([]align.Place, probes)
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
	rows, gains, err := a.Trial.Gains(ctx, places, images)
	if err != nil {
		return nil, err
	}
	return symmetry.Axes(grid, directions(s, rows), gains, verdict.MinLikeness), nil
}
