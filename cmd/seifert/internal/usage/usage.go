// Package usage marks the errors that are the user's to mend.
package usage

import "fmt"

// Error is bad usage or bad input. The command exits with status 2 for it.
type Error struct{ error }

// Errorf formats an [Error].
func Errorf(format string, args ...any) error { return Error{fmt.Errorf(format, args...)} }

// Unwrap returns the cause.
func (e Error) Unwrap() error { return e.error }
