package xlsx

import (
	"bufio"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// The size of a sheet in Excel.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string

	// Set by measure:
	width      int
	hasNumbers bool
	uncomputed string // a cell with a formula and no value
}

// cell is one element c of a sheet. Rows and columns count from 1.
type cell struct {
	row, column int
	kind        string
	style       int
	value       string
	hasFormula  bool
}

// eachCell calls use for the cells of a sheet, row by row and from left to right.
func (w *workbook) eachCell(ctx context.Context, part string, use func(cell) error) error {
	r, err := w.open(part)
	if err != nil {
		return err
	}
	defer r.Close()
	decoder := xml.NewDecoder(r)
	var (
		c      cell
		inData bool
	)
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("it is damaged: %w", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if inData = inData || t.Name.Local == "sheetData"; inData {
				if err = c.start(decoder, t); err != nil {
					err = fmt.Errorf("it is damaged: %w", err)
				}
			}
		case xml.EndElement:
			if inData = inData && t.Name.Local != "sheetData"; inData && t.Name.Local == "c" {
				err = cmp.Or(ctx.Err(), use(c))
			}
		}
		if err != nil {
			return err
		}
	}
}

// start takes in an element of a row. A row or a cell that does not give its place follows the last one.
func (c *cell) start(decoder *xml.Decoder, element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		row := c.row + 1
		if text := attribute(element, "r"); text != "" {
			row, _ = strconv.Atoi(text)
		}
		if row <= c.row || row > maxRows {
			return fmt.Errorf("row %d follows row %d", row, c.row)
		}
		*c = cell{row: row}
	case "c":
		column := c.column + 1
		if reference := attribute(element, "r"); reference != "" {
			column = 0
			for _, letter := range strings.ToUpper(strings.TrimRight(reference, "0123456789")) {
				column = min(26*column+int(letter-'A')+1, maxColumns+1)
			}
		}
		if column <= c.column || column > maxColumns || c.row == 0 {
			return fmt.Errorf("in row %d, column %d follows column %d", c.row, column, c.column)
		}
		style, _ := strconv.Atoi(attribute(element, "s"))
		*c = cell{row: c.row, column: column, kind: attribute(element, "t"), style: style}
	case "f":
		c.hasFormula = true
	case "v":
		return decoder.DecodeElement(&c.value, &element)
	case "is":
		var text richText
		err := decoder.DecodeElement(&text, &element)
		c.value = text.String()
		return err
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (c cell) isNumber() bool { return c.value != "" && (c.kind == "" || c.kind == "n") }

func (c cell) reference() string {
	letters := ""
	for n := c.column; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters + strconv.Itoa(c.row)
}

// measure reads a sheet once, since the size that it declares is often wrong.
func (w *workbook) measure(ctx context.Context, s *sheet) error {
	return w.eachCell(ctx, s.part, func(c cell) error {
		if c.value != "" {
			s.width, s.hasNumbers = max(s.width, c.column), s.hasNumbers || c.isNumber()
		} else if c.hasFormula && c.kind != "str" && s.uncomputed == "" {
			s.uncomputed = c.reference()
		}
		return nil
	})
}

var quoted = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ", "\t", " ")

// text spells a cell for a table.
func (w *workbook) text(c cell) (string, error) {
	switch {
	case c.kind == "d" || c.isNumber() && c.style >= 0 && c.style < len(w.isDate) && w.isDate[c.style]:
		return `"a date or time"`, nil // not the count of days that is stored, which would pass for a measurement
	case c.isNumber() || c.kind == "b":
		if _, err := strconv.ParseFloat(strings.TrimSpace(c.value), 64); err == nil {
			return strings.TrimSpace(c.value), nil
		}
	case c.kind == "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.value))
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", fmt.Errorf("it is damaged: cell %s refers to a string that is not there", c.reference())
		}
		c.value = w.strings[i]
	}
	return `"` + quoted.Replace(c.value) + `"`, nil
}

// writeText gives every row that has a value the same number of cells.
func (w *workbook) writeText(ctx context.Context, to io.Writer, s sheet, fileBytes int64) error {
	out := bufio.NewWriter(to)
	// Empty cells and repeated strings cost the file nothing, so the text needs a bound of its own.
	room := 2*maxRows + 2048*fileBytes
	write := func(text string, times int) {
		for room -= int64(len(text) * times); times > 0 && room >= 0; times-- {
			_, _ = out.WriteString(text) // the error sticks until Flush
		}
	}
	row, column := 0, s.width
	err := w.eachCell(ctx, s.part, func(c cell) error {
		if c.value == "" {
			return nil
		}
		if c.row > row {
			write("\t", s.width-column)
			write("\n", c.row-max(row, 1))
			row, column = c.row, 1
		}
		text, err := w.text(c)
		write("\t", c.column-column)
		write(text, 1)
		if column = c.column; room < 0 {
			return errors.New("it is too large and too sparse to be a table")
		}
		return err
	})
	if err != nil {
		return err
	}
	write("\t", s.width-column)
	write("\n", 1)
	return out.Flush()
}
