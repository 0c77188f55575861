// Package table reads CSV, TSV and whitespace tables of numbers as people and spreadsheets save them.
// It works out the delimiter, decimal mark, header and index column, and refuses to guess where a
// wrong guess would change a value.
package table

import (
	"context"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/text"
	"seifert/client/internal/seekable"
)

// Options overrides what would be worked out from the file.
type Options struct {
	// Columns are given by name, by number from 1, or as a range of numbers such as 2-5.
	BaseColumns, Columns, DropColumns []string
	// MissingAsNaN reads an empty cell, or a word for a missing value, as NaN.
	MissingAsNaN bool
	// Samples asks for warnings of columns that look like no part of a sample.
	Samples   bool
	Delimiter rune // ' ' means any run of spaces and tabs
	Decimal   rune
	Header    string // "yes" or "no": whether a first line of numbers names the columns
}

// Read returns the table's rows as float64, and its base columns if any were named.
func Read(ctx context.Context, data *io.SectionReader, opts Options, scratch *seekable.Scratch, remarks *format.Remarks) (rows, base *format.Array, err error) {
	l, err := readLayout(ctx, data, opts, remarks)
	if err != nil {
		return nil, nil, err
	}
	mark, err := l.decimalMark(ctx, data, opts.Decimal)
	if err != nil {
		return nil, nil, err
	}
	remarks.Notef("the decimal mark is %q", mark.char)
	outputs := []output{{columns: l.values, spool: scratch.NewSpool(ctx)}, {columns: l.base, spool: scratch.NewSpool(ctx)}}
	var count int64
	var lines lineIndex
	firstNaN := true
	raw := make([]byte, max(len(l.values), len(l.base))*format.Float64.Size)
	for r, err := range l.body(ctx, data) {
		if err != nil {
			return nil, nil, err
		}
		for _, out := range outputs {
			for i, column := range out.columns {
				cell := r.cells[column]
				v, err := mark.parse(cell)
				switch {
				case err != nil && opts.MissingAsNaN && (cell == "" || isMissing(cell)):
					v = math.NaN()
				case err != nil:
					return nil, nil, &format.Error{Place: l.place(r, column), Err: err}
				case firstNaN && math.IsNaN(v):
					firstNaN = false
					remarks.Notef("the first NaN is on %s", l.place(r, column))
				}
				format.Float64.Put(raw, i, v)
			}
			if _, err := out.spool.Write(raw[:len(out.columns)*format.Float64.Size]); err != nil {
				return nil, nil, err
			}
		}
		lines.add(count, r.line)
		count++
	}
	return l.array(outputs[0], count, lines), l.array(outputs[1], count, lines), nil
}

// output is where some of the columns go.
type output struct {
	columns []int
	spool   *seekable.Spool
}

func (l *layout) array(o output, rows int64, lines lineIndex) *format.Array {
	if len(o.columns) == 0 {
		return nil
	}
	array := &format.Array{Data: o.spool.Reader(), Number: format.Float64, Rows: rows, Shape: []int{len(o.columns)}, Place: l.placer(lines, o.columns)}
	for i := 0; i < len(o.columns) && l.names != nil; i++ {
		array.Names = append(array.Names, l.names[o.columns[i]])
	}
	return array
}

// body yields the rows of data, each with as many cells as the table has columns.
func (l *layout) body(ctx context.Context, data *io.SectionReader) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		var cells []string
		for r, err := range records(text.NewLines(ctx, data)) {
			if err == nil {
				if r.line < l.firstLine || r.comment {
					continue
				}
				cells = split(cells[:0], r.text, l.delimiter)
				// Files that were joined repeat their header.
				if r.cells = cells; r.isEmpty() || l.headerText != "" && r.text == l.headerText && !l.numericHeader {
					continue
				}
				err = l.fit(&r)
			}
			if !yield(r, err) || err != nil {
				return
			}
		}
	}
}

// fit pads or trims a row to the table's width, where only empty or unread cells are at stake.
func (l *layout) fit(r *record) error {
	if n := len(r.cells); n < l.needed || n > l.width && !isBlank(r.cells[l.width:]) {
		return format.Errorf(text.Place(r.line), "it has %s, but the table has %d", format.Count(n, "column"), l.width)
	}
	r.cells = padded(r.cells, l.width)
	for _, column := range l.empty {
		if isValue(r.cells[column]) {
			return format.Errorf(l.place(*r, column), "it holds a number, but the column is empty in the first rows")
		}
	}
	for _, column := range l.labels {
		if slices.ContainsFunc(summaries, func(word string) bool { return strings.EqualFold(word, r.cells[column]) }) {
			return format.Errorf(l.place(*r, column), "the row %q looks like a summary of the others: remove it", r.cells[column])
		}
	}
	return nil
}

var summaries = []string{"total", "totals", "grand total", "sum", "mean", "average"}

func padded(cells []string, width int) []string {
	for len(cells) < width {
		cells = append(cells, "")
	}
	return cells[:width]
}

func (l *layout) place(r record, column int) string {
	return text.Place(r.line) + ", " + l.columnName(column)
}

func (l *layout) columnName(column int) string {
	if l.names != nil && l.names[column] != "" {
		return fmt.Sprintf("column %d (%.40q)", column+1, l.names[column])
	}
	return fmt.Sprintf("column %d", column+1)
}

// decimalMark reads on until a number shows which mark the file uses. Only 1,234 and 1.234 do not.
func (l *layout) decimalMark(ctx context.Context, data *io.SectionReader, given rune) (mark, error) {
	if given != 0 {
		return mark{char: byte(given), given: true}, nil
	}
	var doubt error
	columns := slices.Concat(l.values, l.base)
	for r, err := range l.body(ctx, data) {
		if err != nil {
			return mark{}, err
		}
		for _, column := range columns {
			cell := r.cells[column]
			if !strings.ContainsAny(cell, ".,") {
				continue
			}
			_, withPoint := number(cell, '.')
			_, withComma := number(cell, ',')
			switch {
			// Points group thousands only in the countries that separate columns by semicolons.
			case withPoint && (!withComma || l.delimiter != ';' && !strings.Contains(cell, ",")):
				return mark{char: '.'}, nil
			case withComma && !withPoint:
				return mark{char: ','}, nil
			case withComma && doubt == nil:
				doubt = &format.Error{Place: l.place(r, column), Err: ambiguous(cell)}
			}
		}
	}
	return mark{char: '.'}, doubt
}
