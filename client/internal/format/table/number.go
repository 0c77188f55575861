package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// mark is a table's decimal mark.
type mark struct {
	char  byte
	given bool // by the user, and not worked out
}

// parse reads a cell. The words nan and inf pass, as they would in a binary array.
func (m mark) parse(cell string) (float64, error) {
	other := '.' + ',' - m.char
	v, ok := number(cell, m.char)
	if ok && (m.given || strings.IndexByte(cell, other) < 0) {
		return v, nil
	}
	_, withOther := number(cell, other)
	switch {
	case ok && withOther:
		return 0, ambiguous(cell)
	case ok:
		return v, nil
	case withOther:
		return 0, fmt.Errorf("%.40q has the decimal mark %q, but that of the table is %q", cell, other, m.char)
	case cell == "":
		return 0, errors.New("the cell is empty: fill it in, or leave out such rows with --drop-missing")
	case isMissing(cell):
		return 0, fmt.Errorf("the value is missing (%q): fill it in, or leave out such rows with --drop-missing", cell)
	default:
		return 0, fmt.Errorf("%.40q is not a number", cell)
	}
}

func ambiguous(cell string) error {
	return fmt.Errorf("%.40q may have decimals or thousands: set the decimal mark", cell)
}

var (
	// Word processors set a true minus sign, and Fortran writes 1.5D-3.
	respelled = strings.NewReplacer("\u2212", "-", "\u2013", "-", "D", "e", "d", "e", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
	grouped   = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+|( \d{3})+|('\d{3})+)(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|('\d{3})+)(,\d*)?$`),
	}
)

// number reads a cell with the given decimal mark, and digits in groups of three or not at all.
func number(cell string, decimal byte) (float64, bool) {
	if v, ok := plainNumber(cell, decimal); ok || !hasDigit(cell) {
		return v, ok
	}
	cell = respelled.Replace(width.Narrow.String(cell))
	if grouped[decimal].MatchString(cell) {
		cell = strings.Map(func(c rune) rune {
			if c != rune(decimal) && strings.ContainsRune(".,' ", c) {
				return -1
			}
			return c
		}, cell)
	}
	return plainNumber(cell, decimal)
}

func plainNumber(cell string, decimal byte) (float64, bool) {
	if decimal == ',' {
		if strings.IndexByte(cell, '.') >= 0 {
			return 0, false
		}
		cell = strings.Replace(cell, ",", ".", 1)
	}
	// ParseFloat follows Go, where 1_2 is twelve; in a table it is a label.
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil && strings.IndexByte(cell, '_') < 0
}

// isNumber reports whether a cell is a number with either decimal mark.
func isNumber(cell string) bool {
	if _, ok := number(cell, '.'); ok {
		return true
	}
	_, ok := number(cell, ',')
	return ok
}

func hasDigit(s string) bool { return strings.ContainsFunc(s, unicode.IsDigit) }

func isInteger(cell string) bool {
	_, err := strconv.Atoi(cell)
	return err == nil
}

var missing = []string{"na", "n/a", "null", "none", "missing", "-", "--", "?", ".", "<na>", "#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?"}

// isMissing reports whether a cell is a word for a missing value, or a spreadsheet's error.
func isMissing(cell string) bool {
	return slices.ContainsFunc(missing, func(word string) bool { return strings.EqualFold(word, cell) })
}

// quantity matches a number that is dressed up with a unit, a currency or an accountant's sign.
var quantity = regexp.MustCompile(`^(` +
	`[-+−]?[\d.,]*\d\s*[%°\p{Sc}]|[-+−]?\p{Sc}\s*[-+−]?[\d.,]*\d|[-+−]?[\d.,]*\d\s+\pL[\pL/]*|[-+−]?\d*[.,]\d+\pL{1,3}|` +
	`\([\d.,]*\d\)|[\d.,]*\d-|[<>≤≥~']\s*[-+−]?[\d.,]*\d|="[-+−]?[\d.,]*\d"|\(?[-+]?[\d.e+-]*\d[ij]\)?|\[+\s*[-+]?[\d.e+-]*\d|[-+]?[\d.e+-]*\d\s*\]+,?)$`)
