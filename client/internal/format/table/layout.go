package table

import (
	"context"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/text"
)

// layout is what the start of a file shows about the whole.
type layout struct {
	delimiter rune
	width     int
	firstLine int // of the data

	names         []string // one for each column, or nil
	headerText    string
	numericHeader bool

	// The columns by role. Any other is an index, or was left out as asked.
	values, base, labels, empty []int
	needed                      int // the cells that a row must have
}

var errNoNumbers = errors.New("no rows of numbers were found, so this is not a table that can be read")

func readLayout(ctx context.Context, data *io.SectionReader, opts Options, remarks *format.Remarks) (*layout, error) {
	lines := text.NewLines(ctx, data)
	sample, err := readSample(lines)
	if err != nil {
		return nil, err
	}
	l := &layout{}
	if l.delimiter, err = chooseDelimiter(sample, opts); err != nil {
		return nil, err
	}
	remarks.Notef("table in %s, its columns separated by %s", lines.Encoding, delimiterName(l.delimiter))
	for i := range sample {
		sample[i].cells = split(nil, sample[i].text, l.delimiter)
	}
	sample = slices.DeleteFunc(sample, record.isEmpty)
	numeric := numericColumns(sample)
	l.width = len(numeric)
	first := slices.IndexFunc(sample, func(r record) bool { return isData(r, numeric) })
	if first < 0 || l.width == 0 {
		return nil, errNoNumbers
	}
	for first > 0 && isBlank(sample[first-1].cells) {
		first-- // an empty cell, since blank rows are gone
	}
	l.findHeader(sample[:first], remarks)
	body := slices.DeleteFunc(sample[first:], func(r record) bool { return r.comment || r.text == l.headerText })
	if l.names == nil && len(body) > 1 && namesColumns(body, numeric, opts.Header, remarks) {
		l.setHeader(body[0], remarks)
		l.numericHeader, body = true, body[1:]
	}
	l.firstLine = body[0].line
	return l, l.assignColumns(body, opts, remarks)
}

// readSample returns the first records, enough to get past any title and notes.
func readSample(lines *text.Lines) ([]record, error) {
	const enoughRecords, enoughBytes, fewest = 1000, 256 << 10, 8
	var sample []record
	var size, count int
	for r, err := range records(lines) {
		if err != nil {
			return nil, err
		}
		if r.comment && len(sample) > 0 && sample[len(sample)-1].comment {
			sample = sample[:len(sample)-1] // only the last of a run can be a header
		}
		if sample = append(sample, r); !r.comment {
			size, count = size+len(r.text), count+1
		}
		if count == enoughRecords || size > enoughBytes && count >= fewest {
			break
		}
	}
	if count == 0 {
		return nil, errNoNumbers
	}
	return sample, nil
}

// numericColumns finds the width of the lines that hold most of the numbers, and tells for each of
// their columns whether it is mostly numbers.
func numericColumns(sample []record) []bool {
	type tally struct {
		lines, weight int
		byColumn      []int
	}
	byWidth, best := map[int]*tally{}, &tally{}
	for _, r := range sample {
		if r.comment || !slices.ContainsFunc(r.cells, isNumber) {
			continue
		}
		t := byWidth[len(r.cells)]
		if t == nil {
			t = &tally{byColumn: make([]int, len(r.cells))}
			byWidth[len(r.cells)] = t
		}
		numbers := 0
		for column, cell := range r.cells {
			if isNumber(cell) {
				numbers++
				t.byColumn[column]++
			}
		}
		t.lines++
		if t.weight += numbers; 2*numbers > len(r.cells) {
			t.weight += numbers // a line that is mostly words may be a title, and counts for less
		}
		if t.weight > best.weight {
			best = t
		}
	}
	numeric := make([]bool, len(best.byColumn))
	for column, n := range best.byColumn {
		numeric[column] = 2*n >= best.lines
	}
	return numeric
}

// isData tells the first row from the title, notes and header above it. A damaged row counts as data,
// so that it is reported and not skipped.
func isData(r record, numeric []bool) bool {
	if r.comment {
		return false
	}
	var numbers, fractions, gaps, words int
	for column, cell := range r.cells {
		switch {
		case len(r.cells) == len(numeric) && !numeric[column] || cell == "":
		case isNumber(cell):
			if numbers++; !isInteger(cell) {
				fractions++
			}
		case cell == "-": // in a line of units, it means none
		case isMissing(cell) || quantity.MatchString(cell) && !strings.ContainsAny(cell, " \u00a0"):
			gaps++
		default:
			words++
		}
	}
	switch {
	case words == 0:
		return numbers+gaps > 0
	case len(r.cells) != len(numeric):
		return numbers > words
	case isIndexName(r.cells[0]):
		return false
	default:
		return numbers > words || fractions > 0 && numbers == words && r.cells[len(r.cells)-1] != ""
	}
}

// findHeader takes the last line above the data that has a name for each column, passing over units.
// R leaves out the name of the index column.
func (l *layout) findHeader(above []record, remarks *format.Remarks) {
	var header record
	for _, r := range slices.Backward(above) {
		named := 0
		for _, cell := range r.cells {
			if cell != "" && !strings.ContainsAny(cell[:1], "([-") {
				named++
			}
		}
		full := len(r.cells) == l.width || len(r.cells) > l.width && isBlank(r.cells[l.width:])
		if (full || len(r.cells) == l.width-1 && !r.comment && named > 1) && (2*named > l.width || named > 0 && r.cells[0] == "") {
			header = r
			l.setHeader(r, remarks)
			break
		}
	}
	for _, r := range above {
		switch {
		case r.comment:
		case slices.ContainsFunc(r.cells, numberLike.MatchString):
			remarks.Warnf("line %d is not read as data: %.60q", r.line, r.text)
		case r.line != header.line:
			remarks.Notef("line %d is skipped: %.60q", r.line, r.text)
		}
	}
}

// numberLike matches a cell that could be a damaged number.
var numberLike = regexp.MustCompile(`^[-+.]*\d|\d[.,]\d|^-$`)

func (l *layout) setHeader(r record, remarks *format.Remarks) {
	l.names, l.headerText = padded(slices.Clone(r.cells), l.width), r.text
	if r.comment {
		l.headerText = ""
	}
	remarks.Notef("line %d names the columns: %s", r.line, format.List(r.cells))
	if len(r.cells) == l.width-1 {
		l.names = append([]string{shortHeader}, r.cells...)
	}
}

// shortHeader stands for the name that a header lacks, until the columns show which one that is.
const shortHeader = "\x00"

// namesColumns decides whether a first row of numbers is a header. Pandas names columns 0, 1, 2, ...,
// and leaves the index column without a name.
func namesColumns(body []record, numeric []bool, option string, remarks *format.Remarks) bool {
	first := body[0]
	if option != "" || len(first.cells) != len(numeric) {
		return option == "yes"
	}
	indexed, count := first.cells[0] == "", 0
	for column, cell := range first.cells {
		if numeric[column] && (column > 0 || !indexed) {
			if cell != strconv.Itoa(count) {
				return false
			}
			count++
		}
	}
	if indexed {
		return true
	}
	fractions := slices.ContainsFunc(body[1].cells, func(cell string) bool { return isNumber(cell) && !isInteger(cell) })
	if count >= 3 && fractions {
		remarks.Warnf("line %d (%.30q) is read as column names; if it is data, set the header option to no", first.line, first.text)
		return true
	}
	if count >= 3 || fractions {
		remarks.Warnf("line %d (%.30q) is read as data; if it names the columns, set the header option to yes", first.line, first.text)
	}
	return false
}
