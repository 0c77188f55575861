package client

import (
	"fmt"

	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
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
	return &pb.Tensor{Dtype: raw.DType[T](), Shape: int64s(shape), Data: append([]byte(nil), raw.Bytes(values)...)}
}

// Values returns a copy of a tensor's elements, in row-major order. A nil tensor has none.
func Values[T Number](t *pb.Tensor) ([]T, error) {
	if t == nil {
		return nil, nil
	}
	size := raw.Size[T]()
	if t.GetDtype() != raw.DType[T]() || len(t.GetData())%size != 0 {
		return nil, fmt.Errorf("client: %d bytes of %v are not values of %T", len(t.GetData()), t.GetDtype(), T(0))
	}
	values := make([]T, len(t.GetData())/size)
	copy(raw.Bytes(values), t.GetData())
	return values, nil
}

func int64s(shape []int) []int64 {
	out := make([]int64, len(shape))
	for i, n := range shape {
		out[i] = int64(n)
	}
	return out
}
