// Package star reads STAR files, and the particles that RELION lists in them.
package star

import (
	"context"
	"io"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/text"
)

// Table is a loop, or a run of label and value pairs, which counts as one row.
type Table struct {
	Block  string   // without "data_"
	Labels []string // without the underscore
	Rows   int
}

// Scan calls visit with each row of each table, and returns the tables. The values are valid only
// during the call. An error from visit is reported on the row's line.
func Scan(ctx context.Context, data *io.SectionReader, visit func(table *Table, values []string) error) ([]*Table, error) {
	s := scanner{lines: text.NewLines(ctx, data), visit: visit}
	for s.lines.Next() {
		if err := s.line(); err != nil {
			return nil, err
		}
	}
	if err := s.lines.Err(); err != nil {
		return nil, err
	}
	if !s.inBlock {
		return nil, format.Errorf("", "not a STAR file: it has no data_ block")
	}
	return s.tables, s.endTable()
}

type scanner struct {
	lines  *text.Lines
	visit  func(*Table, []string) error
	tables []*Table

	inBlock bool
	block   string
	table   *Table // nil between tables
	isLoop  bool
	values  []string // of the unfinished row
	start   int      // the line on which that row began
}

// line takes in the tokens of the current line. A row may run over several lines, but must end with
// one: otherwise a missing value would shift all that follow.
func (s *scanner) line() error {
	rest := s.lines.Text
	if strings.HasPrefix(rest, ";") {
		field, after, err := s.textField()
		if err == nil {
			err = s.value(field)
		}
		if err != nil {
			return err
		}
		rest = after
	}
	for first := true; ; first = false {
		for rest != "" && isSpace(rest[0]) {
			rest = rest[1:]
		}
		if rest == "" || rest[0] == '#' {
			break
		}
		token, after, quoted := cut(rest)
		var err error
		switch {
		case quoted:
			err = s.value(token)
		case token[0] == '\'' || token[0] == '"':
			err = s.lines.Errorf("the quote of %.40s is never closed", rest)
		default:
			err = s.word(token, first)
		}
		if err != nil {
			return err
		}
		rest = after
	}
	if s.isLoop && len(s.values) > 0 && len(s.values) >= len(s.table.Labels) {
		return s.endRow()
	}
	return nil
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

// cut takes the first token off a line. A quote closes only before a space or the line's end.
func cut(line string) (token, rest string, quoted bool) {
	if quote := line[0]; quote == '\'' || quote == '"' {
		for i := 1; i < len(line); i++ {
			if line[i] == quote && (i+1 == len(line) || isSpace(line[i+1])) {
				return line[1:i], line[i+1:], true
			}
		}
	}
	end := 0
	for end < len(line) && !isSpace(line[end]) {
		end++
	}
	return line[:end], line[end:], false
}

// textField reads a value that stands between two lines that start with a semicolon.
func (s *scanner) textField() (field, rest string, err error) {
	opened, lines := s.lines.Number, []string{s.lines.Text[1:]}
	for s.lines.Next() {
		if rest, ok := strings.CutPrefix(s.lines.Text, ";"); ok {
			return strings.Join(lines, "\n"), rest, nil
		}
		lines = append(lines, s.lines.Text)
	}
	if err := s.lines.Err(); err != nil {
		return "", "", err
	}
	return "", "", format.Errorf(text.Place(opened), "the text that starts with a semicolon is never closed")
}

// word takes in an unquoted token, which may be the first of its line.
func (s *scanner) word(token string, first bool) error {
	const keyword = len("data_")
	switch {
	case s.isLoop && !first && len(s.values) > 0:
		return s.value(token) // RELION does not quote names such as data_01.mrc
	case len(token) >= keyword && strings.EqualFold(token[:keyword], "data_") && (!first || !s.isRow()):
		err := s.endTable()
		s.inBlock, s.block = true, token[keyword:]
		return err
	case !s.inBlock:
		return s.lines.Errorf("not a STAR file: %.40q comes before any data_ block", token)
	case strings.EqualFold(token, "loop_"):
		return s.startTable(true)
	case token[0] == '_':
		return s.label(token[1:])
	default:
		return s.value(token)
	}
}

// isRow reports whether the current line has a value for each label of a loop, and so is no keyword.
func (s *scanner) isRow() bool {
	line, _, _ := strings.Cut(s.lines.Text, " #")
	words := len(strings.Fields(line))
	return s.isLoop && words > 1 && words == len(s.table.Labels)
}

func (s *scanner) startTable(isLoop bool) error {
	if err := s.endTable(); err != nil {
		return err
	}
	s.table, s.isLoop = &Table{Block: s.block}, isLoop
	s.tables = append(s.tables, s.table)
	return nil
}

func (s *scanner) label(name string) error {
	if s.table == nil || s.isLoop && (s.table.Rows > 0 || len(s.values) > 0) {
		if err := s.startTable(false); err != nil {
			return err
		}
	}
	if !s.isLoop && len(s.values) < len(s.table.Labels) {
		return s.lines.Errorf("the label _%s before this line has no value", s.table.Labels[len(s.values)])
	}
	s.table.Labels = append(s.table.Labels, name)
	return nil
}

func (s *scanner) value(token string) error {
	if s.table == nil || len(s.table.Labels) == 0 || !s.isLoop && len(s.values) == len(s.table.Labels) {
		return s.lines.Errorf("the value %.40q has no label", token)
	}
	if len(s.values) == 0 {
		s.start = s.lines.Number
	}
	s.values = append(s.values, token)
	return nil
}

func (s *scanner) endRow() error {
	if len(s.values) != len(s.table.Labels) {
		if s.start < s.lines.Number && len(s.values) > len(s.table.Labels) {
			return format.Errorf(text.Place(s.start), "the row has too few values for the %s", format.Count(len(s.table.Labels), "label"))
		}
		return format.Errorf(text.Place(s.start), "the row has %s for %s", format.Count(len(s.values), "value"), format.Count(len(s.table.Labels), "label"))
	}
	if err := s.visit(s.table, s.values); err != nil {
		return &format.Error{Place: text.Place(s.start), Err: err}
	}
	s.table.Rows++
	s.values = s.values[:0]
	return nil
}

func (s *scanner) endTable() error {
	var err error
	switch {
	case len(s.values) > 0:
		err = s.endRow()
	case s.table != nil && !s.isLoop:
		err = s.lines.Errorf("the label _%s has no value", s.table.Labels[0])
	}
	s.table, s.isLoop = nil, false
	return err
}
