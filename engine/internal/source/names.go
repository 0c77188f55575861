package source

import "seifert/engine/internal/fault"

// CheckNames reports names of columns that do not match the arrays in number. Either list may be empty.
func (in Input) CheckNames(samples, base []string) error {
	for _, named := range []struct {
		field string
		names []string
		rows  Rows
	}{{"column_names", samples, in.Samples}, {"base_column_names", base, in.Base}} {
		columns := 0
		if named.rows != nil {
			columns = Width(named.rows.Shape())
		}
		if len(named.names) > 0 && len(named.names) != columns {
			return fault.Field(named.field, "there are %d names for %d columns", len(named.names), columns)
		}
	}
	return nil
}
