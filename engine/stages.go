package engine

import (
	"cmp"
	"math"

	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/direction"
	"seifert/engine/internal/discover"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/model"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
	"seifert/engine/internal/source"
)

// This file gives each stage its share of the resolved options.

func (o *Options) forSample() sample.Options {
	return sample.Options{
		Space: o.BaseSpace, BaseMap: string(o.BaseMap), Components: o.Components, DistanceMatrix: o.DistanceMatrix,
		Cosine: o.Metric == Cosine, Standardize: o.Scale == ScaleColumns, Notation: o.notation(),
		MaxSets: o.maxSets(), Seed: o.Seed, Workers: o.Workers,
	}
}

func (o *Options) forSearch() search.Options {
	return search.Options{
		Cover: nerve.Options{Kind: string(o.Cover), Landmarks: o.Landmarks, Radius: o.Radius, MaxSimplices: o.MaxSimplices, Seed: o.Seed}.InUnit(o.baseUnit()),
		Sets:  o.Sets, Components: o.Components, Fitter: fitter.Named(string(o.Fitter)),
		Lift: o.Lift, Geodesic: o.Metric == Geodesic, MaxSets: o.maxSets(), Seed: o.Seed, Workers: o.Workers,
	}
}

// forDiscovery also takes the options as the caller gave them, which show whether any base will do.
func (o *Options) forDiscovery(asked Options) discover.Options {
	d := discover.Options{Sample: o.forSample(), Search: o.forSearch(), Straight: o.Metric != Geodesic, Geodesic: o.Metric == Geodesic || o.Metric == ""}
	d.AutoScale = o.Scale == "" && !o.DistanceMatrix && o.Metric != Cosine && (o.BaseMap == "" || basepoint.Found(string(o.BaseMap)))
	if asked.BaseMap != "" || asked.BaseSpace != 0 || len(asked.Landmarks) > 0 || asked.Radius > 0 {
		d.BaseMap = string(o.BaseMap)
	}
	return d
}

func (o *Options) forModel() model.Options {
	return model.Options{Kind: string(o.Coordinates), Spectral: o.Spectral, Dim: o.Dim, Cut: o.Cut}
}

// settings returns those that are known before the search.
func (o *Options) settings() Settings {
	return Settings{
		BaseSpace: o.BaseSpace, BaseMap: o.BaseMap, Cover: o.Cover, Sets: o.Sets, Fitter: o.Fitter,
		BaseUnits: o.BaseUnits, BaseForm: o.BaseForm, Scale: cmp.Or(o.Scale, ScaleNone), Metric: o.Metric, Lift: o.Lift,
		Action: o.Action, PhaseFlipped: o.PhaseFlipped, Witness: o.Witness, Seed: o.Seed, Coordinates: NoCoordinates,
	}
}

func (o *Options) notation() source.Notation {
	return source.Notation{Unit: o.baseUnit(), Form: direction.Form(o.BaseForm)}
}

// baseUnit is the radians in a unit of the base angles, or 0 if that was not declared.
func (o *Options) baseUnit() float64 {
	return map[BaseUnits]float64{Radians: 1, Degrees: math.Pi / 180, Turns: 2 * math.Pi}[o.BaseUnits]
}

func (o *Options) maxSets() int {
	if o.MaxSets > 0 {
		return min(o.MaxSets, cover.MaxSets)
	}
	return cover.MaxSets
}
