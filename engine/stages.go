package engine

import (
	"seifert/engine/cover"
	"seifert/engine/internal/discover"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/model"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/search"
)

// This file gives each stage its share of the resolved options.

func (o *Options) forSample() sample.Options {
	return sample.Options{
		Space: o.BaseSpace, BaseMap: string(o.BaseMap), Components: o.Components, DistanceMatrix: o.DistanceMatrix,
		Cosine: o.Metric == Cosine, MaxSets: o.maxSets(), Seed: o.Seed, Workers: o.Workers,
	}
}

func (o *Options) forSearch() search.Options {
	return search.Options{
		Cover: nerve.Options{Kind: string(o.Cover), Landmarks: o.Landmarks, Radius: o.Radius, MaxSimplices: o.MaxSimplices, Seed: o.Seed},
		Sets:  o.Sets, Components: o.Components, Fitter: fitter.Named(string(o.Fitter)),
		Lift: o.Lift, Geodesic: o.Metric == Geodesic, MaxSets: o.maxSets(), Seed: o.Seed, Workers: o.Workers,
	}
}

// forDiscovery also takes the options as the caller gave them, which show whether any base will do.
func (o *Options) forDiscovery(asked Options) discover.Options {
	d := discover.Options{Sample: o.forSample(), Search: o.forSearch(), Straight: o.Metric != Geodesic, Geodesic: o.Metric == Geodesic || o.Metric == ""}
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
		Metric: o.Metric, Lift: o.Lift, Witness: o.Witness, Seed: o.Seed, Coordinates: NoCoordinates,
	}
}

func (o *Options) maxSets() int {
	if o.MaxSets > 0 {
		return min(o.MaxSets, cover.MaxSets)
	}
	return cover.MaxSets
}
