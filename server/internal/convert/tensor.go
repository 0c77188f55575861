// Package convert translates between the engine's values and the API's messages, the model file
// among them. Results are the engine's to keep unchanged, and messages may share memory with them;
// nothing shares memory with a request.
package convert

import (
	"slices"

	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
	"seifert/server/internal/problem"
)

// tensor shares memory with values, which it cuts into rows of the given shape.
func tensor[T raw.Number](values []T, rowShape ...int) *pb.Tensor {
	shape := []int64{int64(len(values))}
	for _, n := range rowShape {
		shape[0] /= int64(max(n, 1))
		shape = append(shape, int64(n))
	}
	return &pb.Tensor{Dtype: raw.DType[T](), Shape: shape, Data: raw.Bytes(values)}
}

// optionalTensor is nil for no values.
func optionalTensor[T raw.Number](values []T, rowShape ...int) *pb.Tensor {
	if len(values) == 0 {
		return nil
	}
	return tensor(values, rowShape...)
}

func mapped[T, U any](values []T, f func(T) U) []U {
	out := make([]U, len(values))
	for i, value := range values {
		out[i] = f(value)
	}
	return out
}

func integers[T int32 | int64](values []int) []T {
	return mapped(values, func(n int) T { return T(n) })
}

// values returns a copy of a tensor's elements, once they are seen to fill its shape. A nil tensor
// has none.
func values[T raw.Number](field string, t *pb.Tensor) ([]T, error) {
	if t == nil {
		return nil, nil
	}
	if t.GetDtype() != raw.DType[T]() {
		return nil, problem.Invalid(field, "its dtype must be %v, not %v", raw.DType[T](), t.GetDtype())
	}
	if !fills(len(t.GetData()), raw.Size[T](), t.GetShape()) {
		return nil, problem.Invalid(field, "%d bytes do not fill its shape %v", len(t.GetData()), t.GetShape())
	}
	out := make([]T, len(t.GetData())/raw.Size[T]())
	copy(raw.Bytes(out), t.GetData())
	return out, nil
}

// fills divides where multiplying could overflow.
func fills(bytes, valueBytes int, shape []int64) bool {
	if len(shape) == 0 || slices.Min(shape) < 0 {
		return false
	}
	if slices.Contains(shape, 0) {
		return bytes == 0
	}
	rest := int64(bytes)
	for _, n := range shape {
		if rest%n != 0 {
			return false
		}
		rest /= n
	}
	return rest == int64(valueBytes)
}

// matrix is values for a tensor of rows with the given number of columns; 1 stands for a plain vector.
func matrix[T raw.Number](field string, t *pb.Tensor, columns int) ([]T, error) {
	out, err := values[T](field, t)
	if shape := t.GetShape(); len(out) > 0 && (len(shape) > 2 || int64(len(out)) != shape[0]*int64(columns)) {
		return nil, problem.Invalid(field, "its shape must be n x %d, not %v", columns, shape)
	}
	return out, err
}
