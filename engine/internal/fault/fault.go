// Package fault holds the typed errors that every engine package returns. Package engine exports
// them under its own names.
package fault

import "fmt"

// Input is a fault in what the caller supplied.
type Input struct {
	// Field names the option or array at fault, as the API spells it.
	Field string
	// Row and Column count from zero, and are -1 where the fault has no such place.
	Row, Column int
	Reason      string
}

// Field reports a fault in a whole option or array.
func Field(field, format string, args ...any) error {
	return At(field, -1, -1, format, args...)
}

// At reports a fault at one place of an array.
func At(field string, row, column int, format string, args ...any) error {
	return &Input{Field: field, Row: row, Column: column, Reason: fmt.Sprintf(format, args...)}
}

func (e *Input) Error() string {
	place := e.Field
	if e.Row >= 0 {
		place += fmt.Sprintf(", row %d", e.Row)
	}
	if e.Column >= 0 {
		place += fmt.Sprintf(", column %d", e.Column)
	}
	return place + ": " + e.Reason
}

// Limit is work that would pass a stated bound.
type Limit struct {
	// Name is the bounded quantity, such as "sets", "landmarks" or "simplices".
	Name      string
	Need, Max int64
}

func (e *Limit) Error() string {
	return fmt.Sprintf("%d %s are needed and the limit is %d", e.Need, e.Name, e.Max)
}

// AtMost returns a [Limit] if need is more than most, and otherwise nil.
func AtMost(name string, need, most int) error {
	if need > most {
		return &Limit{Name: name, Need: int64(need), Max: int64(most)}
	}
	return nil
}
