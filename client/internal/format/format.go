// Package format holds what the file readers below it share: arrays of stored numbers, and errors
// that name a place in a file. The readers work on bytes and never see a file's name.
package format

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Error is a fault in a file's content.
type Error struct {
	Place string // "header", "line 7, column 2"; empty for the file as a whole
	Err   error
}

// Errorf returns an *Error at place.
func Errorf(place, cause string, args ...any) error {
	return &Error{Place: place, Err: fmt.Errorf(cause, args...)}
}

func (e *Error) Error() string {
	if e.Place == "" {
		return e.Err.Error()
	}
	return e.Place + ": " + e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }

// Within puts the name of a part of a file, such as an archive's member, before the place of err.
func Within(part string, err error) error {
	var e *Error
	if !errors.As(err, &e) {
		return &Error{Place: part, Err: err}
	}
	if e.Place != "" {
		part += ", " + e.Place
	}
	return &Error{Place: part, Err: e.Err}
}

// ReadAt fills p from offset off, and calls a short read a truncation at place.
func ReadAt(r io.ReaderAt, p []byte, off int64, place string) error {
	n, err := r.ReadAt(p, off)
	switch {
	case n == len(p):
		return nil
	case errors.Is(err, io.EOF):
		return Errorf(place, "the file is truncated: it ends before byte %d", off+int64(len(p)))
	default:
		return &Error{Place: place, Err: err}
	}
}

// Remarks is what a reader has to say about a file that it could read.
type Remarks struct {
	Notes    []string // how the file is read
	Warnings []string // what was odd, skipped or guessed
}

// Notef adds a note.
func (r *Remarks) Notef(text string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(text, args...))
}

// Warnf adds a warning.
func (r *Remarks) Warnf(text string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(text, args...))
}

// Dimensions spells a shape as "100 x 3".
func Dimensions(shape []int) string {
	words := make([]string, len(shape))
	for i, n := range shape {
		words[i] = strconv.Itoa(n)
	}
	return strings.Join(words, " x ")
}

// Count spells a number of things: "1 row", "2 rows".
func Count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// List quotes names for a message, the first few of them if there are many.
func List(names []string) string {
	const most = 12
	var words []string
	for _, name := range names[:min(len(names), most)] {
		words = append(words, fmt.Sprintf("%.80q", name))
	}
	if len(names) > most {
		words = append(words, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(words, ", ")
}

// Choose finds the array called name among those of an archive. An empty name means the only one.
func Choose(names []string, name string) (int, error) {
	switch {
	case len(names) == 0:
		return 0, errors.New("it holds no arrays")
	case name == "" && len(names) == 1:
		return 0, nil
	case name == "":
		return 0, fmt.Errorf("it holds %d arrays (%s): choose one as FILE:NAME", len(names), List(names))
	}
	for i := range names {
		if names[i] == name {
			return i, nil
		}
	}
	return 0, fmt.Errorf("it holds no array %q, only %s", name, List(names))
}
