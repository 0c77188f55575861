package client

import (
	"fmt"
	"unsafe"

	"golang.org/x/sys/cpu"

	pb "seifert/gen/go/seifert/v1"
)

// Number is a type that a tensor can hold.
type Number interface {
	float32 | float64 | int8 | int32 | int64
}

// Tensor returns a copy of values with the given shape. With no shape, it has one axis.
func Tensor[T Number](values []T, shape ...int) *pb.Tensor {
	if len(shape) == 0 {
		shape = []int{len(values)}
	}
	return &pb.Tensor{Dtype: dtypeOf[T](), Shape: int64s(shape), Data: append([]byte(nil), memoryOf(values)...)}
}

// Values returns a copy of a tensor's elements, in row-major order. A nil tensor has none.
func Values[T Number](t *pb.Tensor) ([]T, error) {
	if t == nil {
		return nil, nil
	}
	size := int(unsafe.Sizeof(T(0)))
	if t.GetDtype() != dtypeOf[T]() || len(t.GetData())%size != 0 {
		return nil, fmt.Errorf("client: %d bytes of %v are not values of %T", len(t.GetData()), t.GetDtype(), T(0))
	}
	values := make([]T, len(t.GetData())/size)
	copy(memoryOf(values), t.GetData())
	return values, nil
}

func dtypeOf[T Number]() pb.DType {
	return map[any]pb.DType{
		float32(0): pb.DType_D_TYPE_FLOAT32,
		float64(0): pb.DType_D_TYPE_FLOAT64,
		int8(0):    pb.DType_D_TYPE_INT8,
		int32(0):   pb.DType_D_TYPE_INT32,
		int64(0):   pb.DType_D_TYPE_INT64,
	}[T(0)]
}

// The API's bytes are little-endian. On any other machine, the repeated key stops the build.
var _ = map[bool]struct{}{true: {}, cpu.IsBigEndian: {}}

func memoryOf[T Number](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

func int64s(shape []int) []int64 {
	out := make([]int64, len(shape))
	for i, n := range shape {
		out[i] = int64(n)
	}
	return out
}
