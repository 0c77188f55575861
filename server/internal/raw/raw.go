// Package raw views numbers as the little-endian bytes that the API carries, without copying them.
package raw

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// The views need a little-endian machine. On any other, the repeated key stops the build.
var _ = map[bool]struct{}{true: {}, cpu.IsBigEndian: {}}

// Number is a type that a tensor can hold.
type Number interface {
	float32 | float64 | int8 | int32 | int64
}

// Size is the number of bytes in a T.
func Size[T Number]() int { return int(unsafe.Sizeof(T(0))) }

// Bytes returns the memory of values.
func Bytes[T Number](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*Size[T]())
}

// Values returns the numbers in data, which must be aligned for T.
func Values[T Number](data []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/Size[T]())
}
