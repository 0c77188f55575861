package arrayfiles

import (
	"context"
	"encoding/binary"
	"math"

	"seifert/client"
	"seifert/client/input"
)

// Matrix reads a small array whole, such as the landmarks, and returns it with its number of columns.
func (f *Flags) Matrix(ctx context.Context, path string) ([]float64, int, error) {
	source, err := input.Open(ctx, []string{path}, f.plainOptions())
	if err != nil {
		return nil, 0, err
	}
	defer source.Close()
	values, err := readAll[float64](ctx, source)
	return values, columns(source), err
}

func columns(source *input.Source) int { return source.RowBytes() / source.DType().Size() }

func readAll[T float32 | float64](ctx context.Context, source *input.Source) ([]T, error) {
	values := make([]T, 0, int(source.Rows())*columns(source))
	err := EachBlock(ctx, source, func(data []byte) error {
		for ; len(data) > 0; data = data[source.DType().Size():] {
			if source.DType() == input.Float32 {
				values = append(values, T(math.Float32frombits(binary.LittleEndian.Uint32(data))))
			} else {
				values = append(values, T(math.Float64frombits(binary.LittleEndian.Uint64(data))))
			}
		}
		return nil
	})
	return values, err
}

// EachBlock passes the bytes of all the rows to use, about 1 MiB at a time.
func EachBlock(ctx context.Context, rows client.Rows, use func(data []byte) error) error {
	step := int64(max(1<<20/rows.RowBytes(), 1))
	buffer := make([]byte, int(step)*rows.RowBytes())
	for first := int64(0); first < rows.Rows(); first += step {
		if err := ctx.Err(); err != nil {
			return err
		}
		count := min(step, rows.Rows()-first)
		if err := rows.ReadRows(buffer, first, count); err != nil {
			return err
		}
		if err := use(buffer[:int(count)*rows.RowBytes()]); err != nil {
			return err
		}
	}
	return nil
}
