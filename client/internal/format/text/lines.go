// Package text reads the lines of a text file, whatever its encoding and line ends.
package text

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"seifert/client/internal/format"
)

const maxLineBytes = 256 << 20

// Lines reads a file line by line, like a bufio.Scanner.
type Lines struct {
	Encoding string // the name of what was detected
	Number   int    // of the current line, from 1
	Text     string // the current line in UTF-8, without its end

	ctx     context.Context
	scanner *bufio.Scanner
	err     error
}

// NewLines starts at the first line of data. It reads UTF-8, UTF-16 and UTF-32, and takes a line that
// is none of these for Windows-1252: numbers are the same in every such code page.
func NewLines(ctx context.Context, data *io.SectionReader) *Lines {
	start := make([]byte, 4)
	n, _ := data.ReadAt(start, 0) // an error will come again
	var r io.Reader = io.NewSectionReader(data, 0, data.Size())
	name, wide := detect(string(start[:n]))
	if wide != nil {
		r = wide.NewDecoder().Reader(r)
	}
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, 64<<10), maxLineBytes)
	scanner.Split(splitLines)
	return &Lines{Encoding: name, ctx: ctx, scanner: scanner}
}

// detect goes by the byte-order mark, or else by the zero bytes of the first character.
func detect(start string) (string, encoding.Encoding) {
	switch {
	case len(start) < 4:
	case start == "\xff\xfe\x00\x00" || start[0] != 0 && start[1:] == "\x00\x00\x00":
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start[:2] == "\x00\x00" && start[3] != 0:
		return "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start[:2] == "\xff\xfe" || start[0] != 0 && start[1] == 0:
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case start[:2] == "\xfe\xff" || start[0] == 0 && start[1] != 0:
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return "UTF-8", nil
}

// IsBinary reports whether a file that starts with these bytes is no text in any encoding that is read.
func IsBinary(start string) bool {
	if _, wide := detect(start[:min(len(start), 4)]); wide != nil {
		start, _ = wide.NewDecoder().String(start)
	}
	controls := 0
	for _, b := range []byte(start) {
		if b < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b\x1e\x1f", rune(b)) {
			controls++
		}
	}
	return strings.IndexByte(start, 0) >= 0 || controls > 2+len(start)/50
}

// splitLines ends a line at LF, CR LF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	line = data
	if lf := bytes.IndexByte(data, '\n'); lf >= 0 {
		line = data[:lf]
	}
	if cr := bytes.IndexByte(line, '\r'); cr >= 0 && cr < len(line)-1 {
		return cr + 1, line[:cr], nil
	}
	if len(line) == len(data) && (!atEOF || len(data) == 0) {
		return 0, nil, nil
	}
	return min(len(line)+1, len(data)), bytes.TrimSuffix(line, []byte("\r")), nil
}

// Next moves to the next line, and reports whether there is one.
func (l *Lines) Next() bool {
	if l.err == nil {
		l.err = l.ctx.Err()
	}
	if l.err != nil || !l.scanner.Scan() {
		return false
	}
	l.Number++
	line := l.scanner.Text()
	if strings.IndexByte(line, 0) >= 0 {
		l.err = l.Errorf("it holds a zero byte, so this is not text")
		return false
	}
	if !utf8.ValidString(line) {
		line, l.err = charmap.Windows1252.NewDecoder().String(line)
	}
	// Files that were joined have a byte-order mark on later lines too, and DOS ends a file with Ctrl-Z.
	l.Text = strings.TrimSuffix(strings.TrimPrefix(line, "\ufeff"), "\x1a")
	return l.err == nil
}

// Err is the error that stopped Next, if any.
func (l *Lines) Err() error {
	if errors.Is(l.scanner.Err(), bufio.ErrTooLong) {
		return format.Errorf(Place(l.Number+1), "it is longer than %d bytes", maxLineBytes)
	}
	if l.err != nil {
		return l.err
	}
	return l.scanner.Err()
}

// Errorf returns an error on the current line.
func (l *Lines) Errorf(cause string, args ...any) error {
	return format.Errorf(Place(l.Number), cause, args...)
}

// Place names a line.
func Place(line int) string { return fmt.Sprintf("line %d", line) }
