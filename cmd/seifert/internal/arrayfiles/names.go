package arrayfiles

import (
	"context"
	"fmt"
	"slices"
	"unicode/utf8"
)

// ColumnNames returns the names that a table gives to the columns of an array, named as in the API. It
// returns nil unless they tell all the columns apart.
func (s *Set) ColumnNames(field string) []string {
	source := s.Source(field)
	if source == nil || field == "base" && s.Base == nil {
		return nil
	}
	names := source.Columns()
	unusable := func(name string) bool { return name == "" || !utf8.ValidString(name) }
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) != columns(source) || slices.ContainsFunc(names, unusable) {
		return nil
	}
	return names
}

// OpenMatching is Open for a model that was fitted to a table with the given names. Unless the flags choose
// the columns, a table that has those names gives them in the model's order, and no others.
func (f *Flags) OpenMatching(ctx context.Context, paths, names, baseNames []string) (*Set, error) {
	set, err := f.Open(ctx, paths)
	if err != nil {
		return nil, err
	}
	have, matching := set.ColumnNames("samples"), *f
	holds := func(names, wanted []string) bool {
		return len(wanted) > 0 && !slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(names, name) })
	}
	table, base := &matching.Read.Table, set.ColumnNames("base")
	if f.Base == "" && !slices.Equal(base, baseNames) && (holds(base, baseNames) || set.Base == nil && holds(have, baseNames)) {
		table.BaseColumns = baseNames
	}
	if len(table.Columns) == 0 && !slices.Equal(have, names) && holds(have, names) {
		table.Columns, table.DropColumns = names, nil
	}
	if !slices.Equal(table.Columns, f.Read.Table.Columns) || !slices.Equal(table.BaseColumns, f.Read.Table.BaseColumns) {
		_ = set.Close() // nothing was written
		if set, err = matching.Open(ctx, paths); err != nil {
			return nil, err
		}
	}
	for i, wanted := range [][]string{names, baseNames} {
		if got := set.ColumnNames([]string{"samples", "base"}[i]); len(wanted) > 0 && len(got) == len(wanted) && !slices.Equal(got, wanted) {
			set.Warnings = append(set.Warnings, fmt.Sprintf("the model was fitted to the columns %.200s; these are %.200s, and are taken in that order",
				fmt.Sprintf("%q", wanted), fmt.Sprintf("%q", got)))
		}
	}
	return set, nil
}
