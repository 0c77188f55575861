package table

import (
	"iter"
	"slices"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/text"
)

// record is a line that is not blank, or several if a quoted cell holds line ends.
type record struct {
	line    int
	text    string // of a comment, without its sign
	comment bool
	cells   []string // once it is split
}

// records yields the records of a file.
func records(lines *text.Lines) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		for lines.Next() {
			r := record{line: lines.Number, text: lines.Text}
			trimmed := strings.TrimSpace(r.text)
			if trimmed == "" || strings.HasPrefix(trimmed, "```") { // the fence of a table pasted from Markdown
				continue
			}
			var err error
			if r.comment = isComment(trimmed); r.comment {
				r.text = strings.TrimLeft(trimmed, "#%")
			} else if strings.Contains(r.text, `"`) {
				err = r.closeQuote(lines)
			} else {
				r.text, _, _ = strings.Cut(r.text, " # ")
			}
			if !yield(r, err) || err != nil {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield(record{}, err)
		}
	}
}

// isComment tells a comment from a row that starts with a spreadsheet's error, such as #N/A.
func isComment(line string) bool {
	if line[0] != '#' && line[0] != '%' {
		return false
	}
	end := strings.IndexAny(line+" ", delimiters)
	return !isMissing(line[:end])
}

// closeQuote joins lines while a quote that opened a cell is open.
func (r *record) closeQuote(lines *text.Lines) error {
	const mostLines = 20
	for joined := 0; endsInQuotes(r.text); joined++ {
		if joined == mostLines || !lines.Next() {
			if err := lines.Err(); err != nil {
				return err
			}
			return format.Errorf(text.Place(r.line), "a quote is never closed")
		}
		r.text += " " + lines.Text
	}
	return nil
}

func endsInQuotes(line string) bool {
	for i := 0; i < len(line); i++ {
		if line[i] == '"' && (i == 0 || strings.IndexByte(delimiters, line[i-1]) >= 0) {
			_, rest, closed := unquote(line[i:])
			if !closed {
				return true
			}
			i = len(line) - len(rest) - 1
		}
	}
	return false
}

// unquote reads the quoted text at the start of s, in which a doubled quote stands for one.
func unquote(s string) (content, rest string, closed bool) {
	quote := s[:1]
	for i := 1; i < len(s); i++ {
		if s[i] != s[0] {
			continue
		}
		if !strings.HasPrefix(s[i+1:], quote) {
			return strings.ReplaceAll(s[1:i], quote+quote, quote), s[i+1:], true
		}
		i++
	}
	return "", s, false
}

// split appends the cells of a line, unquoted and trimmed. Unlike encoding/csv it takes runs of
// blanks as a delimiter, and blanks around a quoted cell.
func split(cells []string, line string, delimiter rune) []string {
	blanks := " \t"
	switch delimiter {
	case '\t':
		blanks = " "
	case ' ':
		line = strings.Trim(line, blanks)
	}
	separator := string(delimiter)
	for more := true; more; {
		for line != "" && (line[0] == blanks[0] || line[0] == blanks[len(blanks)-1]) {
			line = line[1:]
		}
		var quoted, cell string
		if line != "" && (line[0] == '"' || line[0] == '\'' && delimiter != ' ' && isQuotedCell(line, separator)) {
			quoted, line, _ = unquote(line)
		}
		cell, line, more = cutCell(line, separator)
		cells = append(cells, strings.TrimSpace(quoted+cell))
	}
	return cells
}

// isQuotedCell tells a pair of single quotes about a cell from an apostrophe.
func isQuotedCell(line, separator string) bool {
	cell, _, _ := strings.Cut(line, separator)
	return len(cell) > 1 && strings.HasSuffix(strings.TrimSpace(cell[1:]), "'")
}

func cutCell(line, separator string) (cell, rest string, more bool) {
	if separator != " " {
		return strings.Cut(line, separator)
	}
	for i := range len(line) {
		if line[i] == ' ' || line[i] == '\t' {
			return line[:i], line[i+1:], true
		}
	}
	return line, "", false
}

// isEmpty reports whether a split record is a blank row. A lone pair of quotes is not: that is how a
// table with one column spells an empty cell.
func (r record) isEmpty() bool { return isBlank(r.cells) && r.text != `""` }

func isBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}
