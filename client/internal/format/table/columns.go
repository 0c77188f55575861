package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"seifert/client/internal/format"
)

// assignColumns gives each column its role, going by the first rows.
func (l *layout) assignColumns(body []record, opts Options, remarks *format.Remarks) error {
	if l.names != nil && l.names[0] == shortHeader {
		// The header is one short because of an index column, or of a delimiter that ends each row.
		if l.names[0] = ""; isBlank(cellsOf(body, l.width-1)) {
			l.names = append(l.names[1:], "")
		}
	}
	base, baseErr := l.findAll(opts.BaseColumns, "base column")
	wanted, wantedErr := l.findAll(opts.Columns, "column")
	dropped, droppedErr := l.findAll(opts.DropColumns, "column to drop")
	if err := cmp.Or(baseErr, wantedErr, droppedErr); err != nil {
		return err
	}
	l.base = base
	isBase, isWanted, isDropped := l.setOf(base), l.setOf(wanted), l.setOf(dropped)
	var left []string
	for column := range l.width {
		cells := cellsOf(body, column)
		switch {
		case isBase[column] || isWanted[column] && !isDropped[column]:
		case isDropped[column] || len(wanted) > 0:
			if !slices.ContainsFunc(cells, isValue) {
				l.labels = append(l.labels, column) // where a row of totals would show
			}
			continue
		case isBlank(cells):
			if l.names != nil && l.names[column] != "" {
				remarks.Warnf("%s is empty, and is left out", l.columnName(column))
			}
			l.empty = append(l.empty, column)
			continue
		case l.isIndex(column, cells, remarks):
			continue
		case slices.ContainsFunc(cells, isValue):
			l.values = append(l.values, column)
		default:
			l.labels, left = append(l.labels, column), append(left, l.columnName(column))
			continue
		}
		l.needed = column + 1
	}
	if len(wanted) > 0 {
		l.values = slices.DeleteFunc(wanted, func(column int) bool { return isDropped[column] })
	} else if opts.Samples {
		l.warnOfDoubtfulColumns(body, remarks)
	}
	if l.delimiter == ' ' {
		l.needed = l.width // any cell could be the one that is missing
	}
	if len(left) > 0 {
		remarks.Warnf("left out for holding text: %.300s", strings.Join(left, ", "))
	}
	if len(l.base) > 0 {
		remarks.Notef("base points are in %s", format.List(opts.BaseColumns))
	}
	if len(l.values) == 0 {
		return errors.New("no column of numbers is left for the samples")
	}
	return nil
}

func (l *layout) setOf(columns []int) []bool {
	set := make([]bool, l.width)
	for _, column := range columns {
		set[column] = true
	}
	return set
}

func cellsOf(body []record, column int) []string {
	var cells []string
	for _, r := range body {
		if column < len(r.cells) {
			cells = append(cells, r.cells[column])
		}
	}
	return cells
}

// isValue reports whether a cell is meant as a number, even if it cannot be read as one.
func isValue(cell string) bool {
	return hasDigit(cell) && (isNumber(cell) || quantity.MatchString(cell)) || strings.EqualFold(cell, "nan")
}

var indexName = regexp.MustCompile(`(?i)^(index|idx|id|row|no\.?|nr\.?|#|unnamed: \d+|\.\.\.1)$`)

func isIndexName(name string) bool { return indexName.MatchString(name) }

// isIndex reports whether a column numbers the rows: it holds integers under a name such as "id" or,
// in first place, under an empty name or counting up from 0 or 1.
func (l *layout) isIndex(column int, cells []string, remarks *format.Remarks) bool {
	if l.width == 1 || slices.ContainsFunc(cells, func(cell string) bool { return !isInteger(cell) }) {
		return false
	}
	if l.names != nil && (isIndexName(l.names[column]) || column == 0 && l.names[0] == "") {
		remarks.Notef("%s is an index, and is left out", l.columnName(column))
		return true
	}
	const convincing = 4 // rows
	start, _ := strconv.Atoi(cells[0])
	if column > 0 || len(cells) < convincing || start != 0 && start != 1 {
		return false
	}
	for i, cell := range cells {
		if n, _ := strconv.Atoi(cell); n != start+i {
			return false
		}
	}
	remarks.Warnf("%s counts the rows, and is left out as an index", l.columnName(column))
	return true
}

// findAll looks up columns, and ranges of them. The role names them in an error.
func (l *layout) findAll(names []string, role string) ([]int, error) {
	var columns []int
	for _, name := range names {
		first, err := l.find(name, role)
		last := first
		if from, to, ok := strings.Cut(name, "-"); ok && err != nil {
			a, _ := strconv.Atoi(from)
			if b, _ := strconv.Atoi(to); 1 <= a && a <= b && b <= l.width {
				first, last, err = a-1, b-1, nil
			}
		}
		if err != nil {
			return nil, err
		}
		for column := first; column <= last; column++ {
			columns = append(columns, column)
		}
	}
	return columns, nil
}

// find looks a column up by its name, then by its name in any case, then by its number from 1.
func (l *layout) find(name, role string) (int, error) {
	name = strings.TrimSpace(name)
	for _, same := range []func(string) bool{
		func(other string) bool { return other == name },
		func(other string) bool { return strings.EqualFold(other, name) },
	} {
		if column := slices.IndexFunc(l.names, same); column >= 0 && name != "" {
			if slices.ContainsFunc(l.names[column+1:], same) {
				return 0, fmt.Errorf("several columns are called %q: give the number of the one you mean", name)
			}
			return column, nil
		}
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= l.width {
		return n - 1, nil
	}
	if l.names == nil {
		return 0, fmt.Errorf("there is no %s %q: the table has no header, so give a number from 1 to %d", role, name, l.width)
	}
	return 0, fmt.Errorf("there is no %s %q among %s", role, name, format.List(l.names))
}
