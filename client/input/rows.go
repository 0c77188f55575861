package input

import (
	"fmt"
	"slices"
	"sort"

	"seifert/client/internal/format"
)

// arrayRows are the rows of one file.
type arrayRows struct {
	file  string
	array *format.Array
}

func (s *fileSet) arraySource(file string, array *format.Array) *Source {
	dtype := DType(array.Number.Widened().Size)
	return &Source{reader: arrayRows{file, array}, rows: array.Rows, shape: array.Shape, dtype: dtype, columns: array.Names, set: s}
}

func (a arrayRows) read(dst []byte, as DType, first int64) error {
	return inFile(a.file, a.array.Read(dst, as.number(), first))
}

func (a arrayRows) origin(row int64) Origin {
	return Origin{File: a.file, Index: row, X: -1, Y: -1}
}

func (a arrayRows) place(row int64, column int) string {
	if a.array.Place == nil {
		return ""
	}
	return a.array.Place(row, column)
}

// selection is some rows of another source.
type selection struct {
	from *Source
	rows []int
}

func (s selection) read(dst []byte, as DType, first int64) error {
	rowBytes := format.Width(s.from.shape) * as.Size()
	for rows := s.rows[first:][:len(dst)/rowBytes]; len(rows) > 0; {
		run := 1
		for run < len(rows) && rows[run] == rows[0]+run {
			run++
		}
		if rows[0] < 0 || int64(rows[run-1]) >= s.from.rows {
			return fmt.Errorf("input: rows %d to %d were selected, of %d", rows[0], rows[run-1], s.from.rows)
		}
		if err := s.from.reader.read(dst[:run*rowBytes], as, int64(rows[0])); err != nil {
			return err
		}
		dst, rows = dst[run*rowBytes:], rows[run:]
	}
	return nil
}

func (s selection) origin(row int64) Origin { return s.from.Origin(int64(s.rows[row])) }

func (s selection) place(row int64, column int) string {
	return s.from.Place(int64(s.rows[row]), column)
}

// concatenation is several sources, one after another.
type concatenation struct {
	parts  []*Source
	starts []int64
}

// concatenate joins the sources that were read from the named files.
func concatenate(parts []*Source, names []string) (*Source, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	whole, joined := *parts[0], concatenation{parts: parts}
	whole.rows = 0
	var bases []*Source
	for i, part := range parts {
		if !slices.Equal(part.shape, whole.shape) {
			return nil, &Error{File: names[i], Err: fmt.Errorf("its rows have shape %s, but those of %s have shape %s",
				format.Dimensions(part.shape), names[0], format.Dimensions(whole.shape))}
		}
		if (part.base == nil) != (whole.base == nil) {
			return nil, &Error{File: names[i], Err: fmt.Errorf("only one of this file and %s carries base points", names[0])}
		}
		if !slices.Equal(part.columns, whole.columns) {
			if column := misplaced(part.columns, parts[0].columns); column >= 0 {
				return nil, &Error{File: names[i], Err: fmt.Errorf("its column %q stands elsewhere in %s: give the columns in one order with --columns", part.columns[column], names[0])}
			}
			whole.columns = nil
		}
		joined.starts = append(joined.starts, whole.rows)
		whole.rows += part.rows
		whole.dtype = max(whole.dtype, part.dtype)
		bases = append(bases, part.base)
	}
	whole.reader = joined
	var err error
	if whole.base != nil {
		whole.base, err = concatenate(bases, names)
	}
	return &whole, err
}

// misplaced returns the first column whose name the other table gives to a different column, or -1.
func misplaced(names, others []string) int {
	for i := range min(len(names), len(others)) {
		if names[i] != others[i] && names[i] != "" && slices.Contains(others, names[i]) {
			return i
		}
	}
	return -1
}

// locate returns the part that holds a row, and the row's number in it.
func (c concatenation) locate(row int64) (*Source, int64) {
	i := sort.Search(len(c.starts), func(i int) bool { return c.starts[i] > row }) - 1
	return c.parts[i], row - c.starts[i]
}

func (c concatenation) read(dst []byte, as DType, first int64) error {
	rowBytes := int64(format.Width(c.parts[0].shape) * as.Size())
	for len(dst) > 0 {
		part, row := c.locate(first)
		count := min(part.rows-row, int64(len(dst))/rowBytes)
		if err := part.reader.read(dst[:count*rowBytes], as, row); err != nil {
			return err
		}
		dst, first = dst[count*rowBytes:], first+count
	}
	return nil
}

func (c concatenation) origin(row int64) Origin {
	part, row := c.locate(row)
	return part.reader.origin(row)
}

func (c concatenation) place(row int64, column int) string {
	part, row := c.locate(row)
	return part.Place(row, column)
}
