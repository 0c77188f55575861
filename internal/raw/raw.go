// Package raw describes numbers as the API carries them, for the client, the server and the command. It
// views them as little-endian bytes without copying them.
package raw

import (
	"unsafe"

	"golang.org/x/sys/cpu"

	pb "seifert/gen/go/seifert/v1"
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

// DType is the API's name for T.
func DType[T Number]() pb.DType {
	switch any(T(0)).(type) {
	case float32:
		return pb.DType_D_TYPE_FLOAT32
	case float64:
		return pb.DType_D_TYPE_FLOAT64
	case int8:
		return pb.DType_D_TYPE_INT8
	case int32:
		return pb.DType_D_TYPE_INT32
	}
	return pb.DType_D_TYPE_INT64
}

// Width is the number of values in a row of the given shape, or 0 if an axis is not positive.
func Width(shape []int) int {
	values := 1
	for _, n := range shape {
		values *= max(n, 0)
	}
	return values
}
