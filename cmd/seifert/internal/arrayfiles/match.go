package arrayfiles

import (
	"context"
	"fmt"
	"slices"

	"seifert/client/input"
	"seifert/cmd/seifert/internal/usage"
)

// openBeside opens an array that must have a row for each row of the first array.
func (s *Set) openBeside(ctx context.Context, f *Flags, a array) (err error) {
	options := f.plainOptions()
	options.DropMissing = f.Read.DropMissing && a.field == "base" // the others may be padded with NaN
	if a.source, err = input.Open(ctx, []string{a.label}, options); err != nil {
		return err
	}
	// Whoever keeps samples in columns may keep their base points either way.
	if f.Read.SampleAxis == "last" && len(s.arrays) > 0 && rowsRead(a.source) != rowsRead(s.arrays[0].source) && lastAxis(a.source) == rowsRead(s.arrays[0].source) {
		_ = a.source.Close() // it was only read
		options.SampleAxis = "last"
		if a.source, err = input.Open(ctx, []string{a.label}, options); err != nil {
			return err
		}
	}
	s.arrays, s.Warnings = append(s.arrays, a), append(s.Warnings, a.source.Warnings()...)
	if first := s.arrays[0]; rowsRead(a.source) != rowsRead(first.source) {
		return usage.Errorf("%s has %d rows, but %s has %d%s", a.label, rowsRead(a.source), first.label, rowsRead(first.source), mismatchHint(f, first.source, a.source))
	}
	return nil
}

// rowsRead counts the rows that were dropped too.
func rowsRead(source *input.Source) int64 { return source.Rows() + int64(len(source.Dropped())) }

func lastAxis(source *input.Source) int64 {
	shape := source.Shape()
	return int64(shape[len(shape)-1])
}

// mismatchHint guesses why two arrays have different numbers of rows.
func mismatchHint(f *Flags, first, other *input.Source) string {
	switch rows := rowsRead(other); {
	case first.Pictures() > 0 && int64(first.Pictures()) == rows:
		return fmt.Sprintf(", which are patches; to make each of its %d pictures one sample, give --whole-pictures", rows)
	case first.Pictures() > 0:
		return fmt.Sprintf(", which are patches cut from %d pictures; --whole-pictures makes each picture one sample", first.Pictures())
	case f.Read.SampleAxis != "last" && (lastAxis(first) == rows || lastAxis(first) == lastAxis(other) && lastAxis(first) > max(rows, first.Rows())):
		return "; if its last axis counts the samples, give --sample-axis last"
	case min(rows, first.Rows()) < int64(slices.Max(slices.Concat(other.Shape(), first.Shape()))):
		return "; each sample must be a row, so an array may need transposing"
	default:
		return ""
	}
}

// alignDropped leaves out of every array the rows that any of them dropped for a missing value.
func (s *Set) alignDropped() {
	missing := make(map[int]bool)
	for _, a := range s.arrays {
		for _, row := range a.source.Dropped() {
			missing[row] = true
		}
	}
	for i, a := range s.arrays {
		dropped := a.source.Dropped()
		if len(dropped) == len(missing) {
			continue
		}
		var kept []int
		for row, gone := 0, 0; row < int(rowsRead(a.source)); row++ {
			if gone < len(dropped) && dropped[gone] == row {
				gone++
			} else if !missing[row] {
				kept = append(kept, row-gone)
			}
		}
		s.arrays[i].source = a.source.Select(kept)
	}
}
