package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"seifert/client/internal/format"
	"seifert/client/internal/format/text"
)

// delimiters are tried in this order: the later ones also occur inside the cells of the earlier.
const delimiters = "\t;|, "

// chooseDelimiter takes the delimiter that Excel's "sep=" line declares, or else the first that
// cleanly parts the numbers on most lines.
func chooseDelimiter(sample []record, opts Options) (rune, error) {
	if opts.Delimiter != 0 {
		return opts.Delimiter, nil
	}
	if declared, ok := strings.CutPrefix(strings.Trim(sample[0].text, `"`), "sep="); ok && utf8.RuneCountInString(declared) == 1 {
		return []rune(declared)[0], nil
	}
	const enough = 50 // lines, from the end of the sample, where no title is
	var lines []record
	for _, r := range sample {
		if !r.comment && hasDigit(r.text) {
			lines = append(lines, r)
		}
	}
	lines = lines[max(0, len(lines)-enough):]
	for _, delimiter := range strings.TrimSuffix(delimiters, " ") {
		if !parts(lines, delimiter) {
			continue
		}
		if delimiter == '\t' && !isRegular(lines, '\t') && isRegular(lines, ' ') {
			break // columns aligned with several tabs
		}
		if delimiter == ',' {
			return commaOrDecimal(sample, lines, opts.Decimal)
		}
		return delimiter, nil
	}
	return ' ', nil
}

// parts reports whether on most lines the delimiter gives several cells, a number
// among them, and none that is itself a row of numbers.
func parts(lines []record, delimiter rune) bool {
	good, last := 0, false
	for _, r := range lines {
		cells := split(nil, r.text, delimiter)
		isRow := func(cell string) bool {
			pieces := strings.FieldsFunc(cell, func(c rune) bool { return c != ',' && strings.ContainsRune(delimiters, c) })
			// Between commas, "500 200" is the end of one number and the start of the next.
			return len(pieces) > 1 && !slices.ContainsFunc(pieces, func(p string) bool { return !isNumber(p) }) &&
				(delimiter == ',' && !strings.Contains(r.text, `"`) || !isNumber(cell))
		}
		if last = len(cells) > 1 && slices.ContainsFunc(cells, isNumber) && !slices.ContainsFunc(cells, isRow); last {
			good++
		}
	}
	return 2*good > len(lines) || 2*good == len(lines) && last
}

// isRegular reports whether the lines of numbers all have as many cells.
func isRegular(lines []record, delimiter rune) bool {
	width := 0
	for _, r := range lines {
		if cells := split(nil, r.text, delimiter); slices.ContainsFunc(cells, isNumber) {
			if width != 0 && len(cells) != width {
				return false
			}
			width = len(cells)
		}
	}
	return true
}

var (
	pairOrDecimal = regexp.MustCompile(`^\s*[-+]?\d+(,\d+([eE][-+]?\d+)?)?\s*$`)
	onlyDecimal   = regexp.MustCompile(`,0\d|-0,|\d[eE]`) // no one writes two integers like this
)

// commaOrDecimal tells two columns of integers from one column with decimal commas.
func commaOrDecimal(sample, lines []record, decimal rune) (rune, error) {
	first := slices.IndexFunc(sample, func(r record) bool { return !r.comment && pairOrDecimal.MatchString(r.text) })
	if first < 0 || decimal == '.' || slices.ContainsFunc(lines, func(r record) bool {
		return r.line > sample[first].line && !pairOrDecimal.MatchString(r.text)
	}) {
		return ',', nil
	}
	switch {
	case decimal == ',':
		return ';', nil
	case first > 0 && len(split(nil, sample[first-1].text, ',')) == 2:
		return ',', nil
	case slices.ContainsFunc(sample[first:], func(r record) bool { return !r.comment && onlyDecimal.MatchString(r.text) }):
		return ';', nil
	}
	r := lines[len(lines)-1]
	if i := slices.IndexFunc(sample[first:], func(r record) bool { return strings.Contains(r.text, ",") }); i >= 0 {
		r = sample[first+i]
	}
	return 0, format.Errorf(text.Place(r.line), "%.40q may be two columns or one number with a decimal comma: set the delimiter or the decimal mark", r.text)
}

func delimiterName(delimiter rune) string {
	switch delimiter {
	case ' ':
		return "blanks"
	case '\t':
		return "tabs"
	default:
		return `"` + string(delimiter) + `"`
	}
}
