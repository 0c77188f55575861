package render

import (
	"fmt"
	"io"
	"os"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// Printable returns a writer that spells out control characters, as in \u001b, so that the name of a file,
// a column or a producer cannot send commands to a terminal. Line ends and tabs pass. JSON stays valid, and
// keeps its meaning. Each write must hold whole characters.
func Printable(w io.Writer) io.Writer { return printable{w} }

type printable struct{ to io.Writer }

func (p printable) Write(text []byte) (int, error) {
	safe := make([]byte, 0, len(text))
	for rest := text; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		switch {
		case r == utf8.RuneError && size == 1:
			safe = fmt.Appendf(safe, `\x%02x`, rest[0])
		case unicode.IsControl(r) && r != '\n' && r != '\t', unicode.Is(unicode.Bidi_Control, r):
			safe = fmt.Appendf(safe, `\u%04x`, r)
		default:
			safe = append(safe, rest[:size]...)
		}
		rest = rest[size:]
	}
	if _, err := p.to.Write(safe); err != nil {
		return 0, err
	}
	return len(text), nil
}

// Verbatim undoes Printable unless w is a terminal. It is for a script, in which names must stay as they are.
func Verbatim(w io.Writer) io.Writer {
	if p, ok := w.(printable); ok && terminalOf(w) == nil {
		return p.to
	}
	return w
}

// terminalOf returns the terminal that w writes to, or nil.
func terminalOf(w io.Writer) *os.File {
	if p, ok := w.(printable); ok {
		w = p.to
	}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return file
	}
	return nil
}
