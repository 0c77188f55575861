package passes_test

import (
	"context"
	"fmt"
	"iter"
	"log"

	"seifert/engine"
	"seifert/engine/synth"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/passes"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// each runs a pass on one span after another, where a scheduler would run them side by side.
func each(spans []engine.Span, pass func(engine.Span) ([]byte, error)) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		for _, span := range spans {
			if !yield(pass(span)) {
				return
			}
		}
	}
}

func Example() {
	ctx := context.Background()
	hopf := must(synth.Make("hopf", synth.Options{Rows: 2000}))
	in := engine.Input{Samples: engine.Array(hopf.Float64, 4), Base: engine.Array(hopf.Base, 3)}
	fit := must(passes.New(in, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: 12}))
	spans := []engine.Span{{First: 0, End: 1200}, {First: 1200, End: 2000}}
	var rows int64
	emit := func(event *pb.FitResponse) error {
		if summary := event.GetSummary(); summary != nil {
			fmt.Println(summary.GetTotalSpace())
		}
		rows += event.GetCoordinates().GetRows()
		return nil
	}

	surveys := each(spans, func(span engine.Span) ([]byte, error) { return fit.Locate(ctx, span) })
	atlas := must(fit.Chart(ctx, surveys, emit))
	tallies := each(spans, func(span engine.Span) ([]byte, error) { return fit.Witness(ctx, atlas, span) })
	model := must(passes.Classify(ctx, atlas, tallies, emit))
	for _, span := range spans {
		if err := fit.Transform(ctx, model, span, emit); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(rows, "rows have coordinates")
	// Output:
	// 3-sphere
	// 2000 rows have coordinates
}
