package input

import (
	"context"
	"errors"
	"io/fs"

	"seifert/client/internal/format"
	"seifert/client/internal/seekable"
)

// Error is a fault in the user's files or options, as opposed to a cancellation or a full scratch disk.
type Error struct {
	File  string // empty if no one file is at fault
	Place string // "header", "line 7, column 2"; empty for the file as a whole
	Err   error  // the cause
}

func (e *Error) Error() string {
	text := e.Err.Error()
	if e.Place != "" {
		text = e.Place + ": " + text
	}
	if e.File != "" {
		text = e.File + ": " + text
	}
	return text
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// inFile turns a reader's error into an *Error in file, unless the fault lies elsewhere.
func inFile(file string, err error) error {
	if _, ok := errors.AsType[*Error](err); ok || err == nil {
		return err
	}
	for _, other := range []error{context.Canceled, context.DeadlineExceeded, seekable.ErrScratch, fs.ErrClosed} {
		if errors.Is(err, other) {
			return err
		}
	}
	located := &Error{File: file, Err: err}
	if placed, ok := errors.AsType[*format.Error](err); ok {
		located.Place, located.Err = placed.Place, placed.Err
	}
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		located.Place, located.Err = "", system.Err // it would repeat the file's name
	}
	return located
}
