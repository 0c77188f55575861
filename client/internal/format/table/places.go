package table

import (
	"sort"

	"seifert/client/internal/format/text"
)

// lineRun says that the rows from row on lie on consecutive lines, from line on.
type lineRun struct {
	row  int64
	line int
}

// lineIndex finds the line of each row. A table without comments or blank lines needs one run.
type lineIndex []lineRun

func (index *lineIndex) add(row int64, line int) {
	if len(*index) == 0 || index.line(row) != line {
		*index = append(*index, lineRun{row, line})
	}
}

func (index *lineIndex) line(row int64) int {
	runs := *index
	run := runs[sort.Search(len(runs), func(i int) bool { return runs[i].row > row })-1]
	return run.line + int(row-run.row)
}

// placer returns the function that names, in the file's own terms, a value of the array that is made
// of the given columns.
func (l *layout) placer(lines lineIndex, columns []int) func(row int64, column int) string {
	return func(row int64, column int) string {
		place := text.Place(lines.line(row))
		if column >= 0 && column < len(columns) {
			place += ", " + l.columnName(columns[column])
		}
		return place
	}
}
