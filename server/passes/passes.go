// Package passes runs a fit as separate passes, for a scheduler to spread over processes:
//
//	survey := Locate(span)           for each span of rows
//	atlas  := Chart(surveys)
//	tally  := Witness(atlas, span)   for each span
//	model  := Classify(atlas, tallies)
//	Transform(model, span)           for each span
//
// However the rows are split, the passes emit the results of the service's Fit call, in its order.
// Errors are those of package engine.
//
// Surveys, atlases and tallies are bytes for the same build of the program, and are trusted: whoever
// stores them must guard them against damage.
package passes

import (
	"context"
	"encoding"
	"errors"
	"iter"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server/internal/convert"
)

// Fit is the input and options that all the passes of one fit share.
type Fit struct {
	in     engine.Input
	opts   engine.Options
	extras engine.Extras
}

// New checks the options against the shapes of the arrays. Only the number of workers may differ
// between the processes of a fit. The omit options have no effect: drop the events that are not wanted.
func New(in engine.Input, options *pb.FitOptions) (*Fit, error) {
	opts, err := convert.Options(options)
	if err != nil {
		return nil, err
	}
	if err := engine.Check(in, opts); err != nil {
		return nil, err
	}
	return &Fit{in, opts, convert.Extras(options.GetExtras())}, nil
}

// Locate checks a span of rows, and returns their survey.
func (f *Fit) Locate(ctx context.Context, span engine.Span) ([]byte, error) {
	survey, err := engine.Locate(ctx, f.in, span, f.opts)
	if err != nil {
		return nil, err
	}
	return survey.MarshalBinary()
}

// Chart takes surveys that hold every row once, and returns the atlas. It reads only the surveyed
// rows, and emits the cover and the trivializations.
func (f *Fit) Chart(ctx context.Context, surveys iter.Seq2[[]byte, error], emit func(*pb.FitResponse) error) ([]byte, error) {
	survey, err := merge[engine.Survey](ctx, surveys)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	send := func(event *pb.FitResponse) {
		if ctx.Err() != nil {
			return
		}
		if err := emit(event); err != nil {
			stop(err)
		}
	}
	atlas, err := engine.NewAtlas(ctx, f.in, survey, f.opts, engine.Observer{
		Cover: func(c *engine.Cover) {
			send(&pb.FitResponse{Event: &pb.FitResponse_Cover{Cover: convert.Cover(c)}})
		},
		Trivialization: func(t *engine.LocalTrivialization) {
			send(&pb.FitResponse{Event: &pb.FitResponse_Trivialization{Trivialization: convert.Trivialization(t)}})
		},
	})
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		return nil, err
	}
	return atlas.MarshalBinary()
}

// Witness sends a span of rows through their charts, and returns their tally.
func (f *Fit) Witness(ctx context.Context, atlas []byte, span engine.Span) ([]byte, error) {
	var a engine.Atlas
	if err := a.UnmarshalBinary(atlas); err != nil {
		return nil, err
	}
	tally, err := a.Witness(ctx, f.in, span, f.opts.Workers)
	if err != nil {
		return nil, err
	}
	return tally.MarshalBinary()
}

// Classify takes tallies that hold every row once, and emits the events from the witness to the
// summary. It returns the contents of a model file, or nil if the fit has no model. It reads no row.
func Classify(ctx context.Context, atlas []byte, tallies iter.Seq2[[]byte, error], emit func(*pb.FitResponse) error) ([]byte, error) {
	var a engine.Atlas
	if err := a.UnmarshalBinary(atlas); err != nil {
		return nil, err
	}
	tally, err := merge[engine.Tally](ctx, tallies)
	if err != nil {
		return nil, err
	}
	result, err := a.Classify(ctx, tally)
	if err != nil {
		return nil, err
	}
	summary := convert.Summary(result)
	var model []byte
	if result.Model != nil {
		if model, err = convert.EncodeModel(result.Model.Parameters(), summary); err != nil {
			return nil, err
		}
	}
	for _, event := range convert.ResultEvents(result, summary) {
		if err := emit(event); err != nil {
			return nil, err
		}
	}
	return model, nil
}

// Transform emits the coordinates of a span of rows. With an empty model it emits nothing.
func (f *Fit) Transform(ctx context.Context, model []byte, span engine.Span, emit func(*pb.FitResponse) error) error {
	if len(model) == 0 {
		return nil
	}
	parameters, err := convert.DecodeModel(model)
	if err != nil {
		return err
	}
	m, err := engine.LoadModel(parameters)
	if err != nil || m.Dim() == 0 && f.extras == (engine.Extras{}) {
		return err
	}
	return m.Transform(ctx, f.in, span, f.extras, f.opts.Workers, func(c *engine.Coordinates) error {
		return emit(&pb.FitResponse{Event: &pb.FitResponse_Coordinates{Coordinates: convert.Coordinates(c)}})
	})
}

type mergeable[T any] interface {
	*T
	encoding.BinaryUnmarshaler
	Merge(*T)
}

// merge holds two parts at a time, so that memory does not grow with their number.
func merge[T any, P mergeable[T]](ctx context.Context, parts iter.Seq2[[]byte, error]) (P, error) {
	var whole P
	for data, err := range parts {
		part := P(new(T))
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			err = part.UnmarshalBinary(data)
		}
		switch {
		case err != nil:
			return nil, err
		case whole == nil:
			whole = part
		default:
			whole.Merge(part)
		}
	}
	if whole == nil {
		return nil, errors.New("passes: there is nothing to merge")
	}
	return whole, nil
}
