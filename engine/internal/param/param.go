// Package param keeps a fitted model as named arrays, so that the engine needs no file format and a
// file format needs no knowledge of the engine. The names are part of the stored format.
package param

import (
	"fmt"
	"math"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/internal/kernel"
)

// Array holds its values in at most one of its fields.
type Array struct {
	Float32 []float32
	Float64 []float64
	Int64   []int64
}

// Store is a view of the arrays under one prefix. Reads do not return errors: the first fault is kept
// for Err, and reads after it give harmless values.
type Store struct {
	arrays map[string]Array
	prefix string
	err    *error
}

// New wraps arrays for reading or writing.
func New(arrays map[string]Array) Store { return Store{arrays: arrays, err: new(error)} }

// In returns the view under a further prefix.
func (s Store) In(name any) Store {
	s.prefix = fmt.Sprint(s.prefix, name, "/")
	return s
}

// Has reports whether an array is present.
func (s Store) Has(name string) bool {
	_, ok := s.arrays[s.prefix+name]
	return ok
}

// Err returns the first fault that a read or a Check found.
func (s Store) Err() error { return *s.err }

// Check records a fault under name unless ok, and reports whether the store is still sound.
func (s Store) Check(ok bool, name, problem string) bool {
	if !ok && *s.err == nil {
		*s.err = fault.Field("model", "it is damaged: %s%s %s", s.prefix, name, problem)
	}
	return *s.err == nil
}

// Accept records err, if any, as a fault under name, and reports whether the store is still sound.
func (s Store) Accept(name string, err error) bool {
	return s.Check(err == nil, name, fmt.Sprint("is invalid: ", err))
}

func (s Store) get(name string) Array {
	s.Check(s.Has(name), name, "is missing")
	return s.arrays[s.prefix+name]
}

// PutInts stores integers.
func (s Store) PutInts(name string, values ...int) {
	wide := make([]int64, len(values))
	for i, v := range values {
		wide[i] = int64(v)
	}
	s.arrays[s.prefix+name] = Array{Int64: wide}
}

// Ints reads integers, each of which fits in 32 bits.
func (s Store) Ints(name string) []int {
	wide := s.get(name).Int64
	values := make([]int, len(wide))
	for i, v := range wide {
		if s.Check(v >= math.MinInt32 && v <= math.MaxInt32, name, "is out of range") {
			values[i] = int(v)
		}
	}
	return values
}

// Int reads one integer from low to high.
func (s Store) Int(name string, low, high int) int {
	v := s.Ints(name)
	if !s.Check(len(v) == 1 && v[0] >= low && v[0] <= high, name, "is out of range") {
		return low
	}
	return v[0]
}

// PutFloats stores real numbers.
func (s Store) PutFloats(name string, values ...float64) {
	s.arrays[s.prefix+name] = Array{Float64: values}
}

// Floats reads finite real numbers.
func (s Store) Floats(name string) []float64 {
	values := s.get(name).Float64
	s.Check(kernel.FirstNonFinite64(values) < 0, name, "is not finite")
	return values
}

// Float reads one finite real number.
func (s Store) Float(name string) float64 {
	v := s.Floats(name)
	if !s.Check(len(v) == 1, name, "is not one number") {
		return 0
	}
	return v[0]
}

// PutMatrix stores a matrix.
func (s Store) PutMatrix(name string, m kernel.Matrix) {
	values := make([]float32, 0, m.Rows*m.Cols)
	for i := range m.Rows {
		values = append(values, m.Row(i)...)
	}
	s.arrays[s.prefix+name] = Array{Float32: values}
}

// Matrix reads a finite matrix of at least one row, with the given number of columns.
func (s Store) Matrix(name string, cols int) kernel.Matrix {
	values := s.get(name).Float32
	if !s.Check(cols > 0 && len(values) > 0 && len(values)%cols == 0, name, "has the wrong size") ||
		!s.Check(kernel.FirstNonFinite(values) < 0, name, "is not finite") {
		return kernel.NewMatrix(1, 1)
	}
	return kernel.Matrix{Rows: len(values) / cols, Cols: cols, Stride: cols, Data: values}
}

// Rows cuts an array into rows, which share its memory.
func Rows[T any](values []T, columns int) [][]T { return slices.Collect(slices.Chunk(values, columns)) }
