package engine

import (
	"slices"

	"seifert/engine/internal/member"
	"seifert/engine/rips"
)

func (a *attempt) trivialization(g *gatherer, set int) *Trivialization {
	entries := slices.Clone(a.all.Set(set))
	slices.SortFunc(entries, func(x, y member.Entry) int { return a.pool.rows[x.Row] - a.pool.rows[y.Row] })
	t := &Trivialization{Set: set, Rows: make([]int, len(entries))}
	for i, entry := range entries {
		t.Rows[i] = a.pool.rows[entry.Row]
	}
	if a.fitted(set) {
		t.Fitter, t.Angles = a.fitter, make([]float32, len(entries))
		for i, entry := range entries {
			t.Angles[i] = float32(a.members.Angles[entry.At].Radians())
		}
	}
	if a.fits == nil {
		return t
	}
	fit := a.fits[set]
	t.Failure, t.Plane = fit.Failure, fit.Picture(a.gather(g, set, entries))
	t.CoreShare = float64(fit.Shape.Core) / float64(max(fit.Shape.Rows, 1))
	t.Gap, t.Thickness = fit.Shape.Gap*tau, fit.Shape.Thickness
	if fit.Prime != 0 {
		var sample []int
		for _, entry := range a.sample(set) {
			sample = append(sample, int(entry.Row))
		}
		t.Diagram = a.pool.diagram(fit.Bars, fit.Prime, fit.Landmarks, sample)
	}
	return t
}

// diagram restates bars in the caller's units and rows. The landmarks are places in sample, which
// holds places in the pool.
func (p *pool) diagram(bars []rips.Bar, prime int, landmarks, sample []int) *Diagram {
	d, unit := &Diagram{Prime: prime}, p.quick.Unit()
	for _, bar := range bars {
		d.Bars = append(d.Bars, [2]float64{float64(bar.Birth) * unit, float64(bar.Death) * unit})
	}
	for _, landmark := range landmarks {
		d.LandmarkRows = append(d.LandmarkRows, p.rows[sample[landmark]])
	}
	return d
}
