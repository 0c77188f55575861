package engine_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/synth"
)

func hopf(seed uint64) engine.Input {
	set, err := synth.Make("hopf", synth.Options{Rows: 1000, Seed: seed})
	if err != nil {
		log.Fatal(err)
	}
	return engine.Input{Samples: engine.Array(set.Float64, 4), Base: engine.Array(set.Base, 3)}
}

func ExampleFit() {
	result, err := engine.Fit(context.Background(), hopf(1), engine.Options{BaseSpace: cover.Sphere}, engine.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	s := result.Summary
	fmt.Println(s.Conclusive, *s.Orientable, s.Euler.Value, s.TotalSpace)
	// Output: true true 1 3-sphere
}

func ExampleModel_Transform() {
	ctx := context.Background()
	result, err := engine.Fit(ctx, hopf(1), engine.Options{BaseSpace: cover.Sphere, Dim: 4}, engine.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	model, err := engine.LoadModel(result.Model.Parameters())
	if err != nil {
		log.Fatal(err)
	}
	err = model.Transform(ctx, hopf(2), engine.Span{End: 10}, engine.Extras{}, 0, func(c *engine.Coordinates) error {
		fmt.Println(c.Rows, "rows in", len(c.Values)/c.Rows, "dimensions")
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 10 rows in 4 dimensions
}

// Two halves of the rows are surveyed apart, as two machines would. A nil tally judges the survey alone.
func ExampleLocate() {
	ctx, in, opts := context.Background(), hopf(1), engine.Options{BaseSpace: cover.Sphere}
	survey, err := engine.Locate(ctx, in, engine.Span{End: 500}, opts)
	if err != nil {
		log.Fatal(err)
	}
	rest, err := engine.Locate(ctx, in, engine.Span{First: 500, End: 1000}, opts)
	if err != nil {
		log.Fatal(err)
	}
	survey.Merge(rest)
	atlas, err := engine.NewAtlas(ctx, in, survey, opts, engine.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := atlas.Classify(ctx, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Summary.Rows, result.Summary.TotalSpace)
	// Output: 1000 3-sphere
}

func ExampleCheck() {
	fmt.Println(engine.Check(hopf(1), engine.Options{BaseSpace: cover.Sphere, Sets: 3}))
	// Output: sets: a triangulation of sphere needs at least 4, not 3
}

// Samples that come without a base are given the one that suits their shape.
func ExampleFit_noBase() {
	var samples []float64
	for i := range 200 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 200)
		samples = append(samples, 2*cos, sin)
	}
	result, err := engine.Fit(context.Background(), engine.Input{Samples: engine.Array(samples, 2)}, engine.Options{}, engine.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	s := result.Summary
	fmt.Println(s.Conclusive, s.TotalSpace, s.Settings.BaseMap)
	fmt.Println(s.Cloud.Description)
	// Output:
	// true circle point
	// The samples are about 1-dimensional, like a curve, with one clear loop.
}
