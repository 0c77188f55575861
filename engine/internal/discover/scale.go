package discover

import (
	"context"
	"fmt"
	"math"
	"slices"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/source"
	"seifert/engine/internal/verdict"
)

// Two columns may be in different units if one spreads minSpreadRatio times as widely as the other. Past
// hidingRatio, the narrow one is too small for any check to see.
const minSpreadRatio, hidingRatio = 10, 50

// Run reads the given rows of the input, and no others, and fits them.
//
// With AutoScale, samples whose columns differ widely in spread are fitted again with standardized columns,
// unless the fit as they are leaves no doubt.
func Run(ctx context.Context, in source.Input, rows []int, o Options) (*Result, error) {
	given, err := fitRows(ctx, in, rows, o)
	if err != nil || !o.AutoScale || in.LocalAngles != nil || verdict.Has(given.Findings, verdict.Rows, verdict.Units, verdict.Sheets) {
		return given, err
	}
	ratio, err := spreadRatio(in, rows)
	if err != nil || ratio < minSpreadRatio || (given.conclusive() && ratio < hidingRatio) || given.showsFlaw() {
		return given, err
	}
	o.Sample.Standardize = true
	if given.conclusive() {
		// One fit with the settings that passed shows whether the narrow columns tell another story.
		once := o
		if o.Search.ChoosesCover() {
			once.Search.Sets = given.Fit.Sets
		}
		once.Search.Fitter, once.Search.Once = given.Fit.Candidate.Fitter, true
		if check, err := fitRows(ctx, in, rows, once); err != nil || !check.conclusive() || verdict.SameBundle(given.Fit.Classes, check.Fit.Classes) {
			return given, err
		}
	}
	scaled, err := fitRows(ctx, in, rows, o)
	if err != nil {
		return nil, err
	}
	spreads := fmt.Sprintf("The columns' spreads differ by a factor of %.3g", ratio)
	if scaled.conclusive() && (!given.conclusive() || !verdict.SameBundle(given.Fit.Classes, scaled.Fit.Classes)) {
		scaled.Notes = append(scaled.Notes, spreads+", so each column was standardized to the same spread.")
		return scaled, nil
	}
	if !given.conclusive() {
		given.Notes = append(given.Notes, spreads+". Standardized columns were tried too, and were no more conclusive.")
	}
	return given, nil
}

// showsFlaw reports whether sound charts saw something wrong with the fibers, which other units could only hide.
func (r *Result) showsFlaw() bool {
	return r.Fit != nil && len(verdict.Flaws(r.Findings, r.Fit.Sets, r.Fit.Misfit)) > 0
}

// spreadRatio compares the widest column with the narrowest that is not constant. It is 1 for images and
// volumes, flattened or not, whose values all have one unit.
func spreadRatio(in source.Input, rows []int) (float64, error) {
	const smallestFlatImage, widestTable = 64, 512
	shape := slices.DeleteFunc(slices.Clone(in.Samples.Shape()), func(n int) bool { return n == 1 })
	width := float64(source.Width(shape))
	if side, edge := math.Round(math.Sqrt(width)), math.Round(math.Cbrt(width)); len(shape) != 1 || width > widestTable ||
		width >= smallestFlatImage && (side*side == width || edge*edge*edge == width) {
		return 1, nil
	}
	reader := source.Reader{In: in}
	spreads, err := embed.Spreads(embed.Sample{
		Rows: len(rows), Width: shape[0], Row: func(_, i int) (embed.Row, error) { return reader.Sample(rows[i]) },
	})
	if spreads = slices.DeleteFunc(spreads, func(s float64) bool { return s == 0 }); len(spreads) == 0 {
		return 1, err
	}
	return slices.Max(spreads) / slices.Min(spreads), nil
}
