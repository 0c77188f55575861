package input

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"seifert/client/internal/format"
)

// dropMissing returns the rows of source that hold no NaN, and whose base points hold none.
func (s *fileSet) dropMissing(ctx context.Context, source *Source) (*Source, error) {
	missing := make([]bool, source.rows)
	err := markMissing(ctx, source, missing)
	if err == nil && source.base != nil {
		err = markMissing(ctx, source.base, missing)
	}
	first := slices.Index(missing, true)
	if err != nil || first < 0 {
		return source, err
	}
	var kept []int
	for row, gone := range missing {
		if gone {
			s.dropped = append(s.dropped, row)
		} else {
			kept = append(kept, row)
		}
	}
	origin := source.Origin(int64(first))
	switch {
	case s.opts.Distances:
		return nil, &Error{File: origin.File, Err: errors.New("rows cannot be dropped from a matrix of distances: remove the points' rows and columns")}
	case len(kept) == 0:
		return nil, &Error{File: origin.File, Err: errors.New("every row has a missing value")}
	}
	place := source.Place(int64(first), -1)
	if place == "" {
		place = fmt.Sprintf("row %d", origin.Index)
	}
	s.warnings = append(s.warnings, fmt.Sprintf("%s: dropped %s of %d for missing values; the first is %s", origin.File, format.Count(len(s.dropped), "row"), source.rows, place))
	return source.selected(kept), nil
}

func markMissing(ctx context.Context, source *Source, missing []bool) error {
	width, number := format.Width(source.shape), source.dtype.number()
	step := int64(max(1<<20/source.RowBytes(), 1))
	block := make([]byte, int(step)*source.RowBytes())
	for first := int64(0); first < source.rows; first += step {
		count := min(step, source.rows-first)
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := source.ReadRows(block, first, count); err != nil {
			return err
		}
		for i := range int(count) * width {
			if math.IsNaN(number.Value(block, i)) {
				missing[int(first)+i/width] = true
			}
		}
	}
	return nil
}
