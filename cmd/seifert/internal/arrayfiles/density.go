package arrayfiles

import (
	"context"
	"errors"
	"fmt"

	"seifert/client"
	"seifert/cmd/seifert/internal/usage"
	"seifert/engine"
	"seifert/engine/density"
)

// keepDensest applies the density filter to the samples, and keeps the same rows of every array.
func (s *Set) keepDensest(ctx context.Context, f *Flags) error {
	fraction, samples := f.DensityFraction, s.arrays[0]
	switch rows := samples.source.Rows(); {
	case fraction == 0 || fraction == 1:
		return nil
	case !(fraction > 0 && fraction < 1):
		return usage.Errorf("--density-fraction must be above 0 and at most 1, not %v", fraction)
	case f.DensityNeighbour < 1:
		return usage.Errorf("--density-neighbour must be at least 1, not %d", f.DensityNeighbour)
	case samples.field != "samples":
		return usage.Errorf("--density-fraction needs samples")
	case rows <= int64(f.DensityNeighbour):
		s.Notes = append(s.Notes, fmt.Sprintf("The density filter was skipped: %d rows have no neighbour number %d.", rows, f.DensityNeighbour))
		return nil
	}
	values, err := readAll[float32](ctx, samples.source)
	if err != nil {
		return err
	}
	kept, err := density.ApproximateCore(ctx, values, columns(samples.source), f.DensityNeighbour, fraction, f.Read.Workers)
	if fault, ok := errors.AsType[*engine.InputError](err); ok {
		return s.Locate(&client.InputError{Field: "samples", Row: int64(fault.Row), Column: int64(fault.Column), Reason: fault.Reason})
	} else if err != nil {
		return err
	}
	s.Notes = append(s.Notes, fmt.Sprintf("The densest %d of %d rows were kept, by the distance to neighbour number %d.",
		len(kept), samples.source.Rows(), f.DensityNeighbour))
	for i, a := range s.arrays {
		s.arrays[i].source = a.source.Select(kept)
	}
	return nil
}
