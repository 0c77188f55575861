package passes_test

import (
	"errors"
	"testing"

	"seifert/engine"
	"seifert/engine/synth"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/passes"
)

func TestChartPassesOnErrors(t *testing.T) {
	hopf := must(synth.Make("hopf", synth.Options{Rows: 1000}))
	in := engine.Input{Samples: engine.Array(hopf.Float64, 4), Base: engine.Array(hopf.Base, 3)}
	fit := must(passes.New(in, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: 12}))
	all := []engine.Span{{End: hopf.Rows}}
	locate := func(span engine.Span) ([]byte, error) { return fit.Locate(t.Context(), span) }
	fault, calls := errors.New("the disk is full"), 0
	emit := func(*pb.FitResponse) error {
		calls++
		return fault
	}

	if _, err := fit.Chart(t.Context(), each(all, locate), emit); !errors.Is(err, fault) || calls != 1 {
		t.Errorf("when emit fails: got %v after %d calls, want its error after one", err, calls)
	}
	if _, err := fit.Chart(t.Context(), each(all, func(engine.Span) ([]byte, error) { return nil, fault }), emit); !errors.Is(err, fault) {
		t.Errorf("when a survey cannot be had: got %v", err)
	}
	if _, err := fit.Chart(t.Context(), each(nil, locate), emit); err == nil {
		t.Error("no surveys were accepted")
	}
}
