package chunked

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"seifert/client/internal/format"
)

func coordinates(i int, shape []int) []int {
	at := make([]int, len(shape))
	for axis := len(shape) - 1; axis >= 0; axis-- {
		at[axis], i = i%shape[axis], i/shape[axis]
	}
	return at
}

func TestUnpackGivesRowMajorOrder(t *testing.T) {
	defer func(old int) { blockBytes = old }(blockBytes)
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SliceOfN(rapid.IntRange(1, 7), 1, 4).Draw(t, "shape")
		chunk := rapid.SliceOfN(rapid.IntRange(1, 8), len(shape), len(shape)).Draw(t, "chunk")
		blockBytes = rapid.SampledFrom([]int{1, 100, 1 << 20}).Draw(t, "block")
		loads := 0
		// Each value is its own position in the array.
		grid := Grid{Shape: shape, Chunk: chunk, ValueBytes: 2, Load: func(number int) (values []byte, _ error) {
			loads++
			corner := coordinates(number, Counts(shape, chunk))
			for i := range format.Width(chunk) {
				position := 0
				for axis, within := range coordinates(i, chunk) {
					position = position*shape[axis] + corner[axis]*chunk[axis] + within
				}
				values = append(values, byte(position), byte(position>>8))
			}
			return values, nil
		}}
		var got bytes.Buffer
		var want []byte
		for i := range format.Width(shape) {
			want = append(want, byte(i), byte(i>>8))
		}
		if err := grid.Unpack(t.Context(), &got, ""); err != nil || !bytes.Equal(got.Bytes(), want) || loads != format.Width(Counts(shape, chunk)) {
			t.Fatalf("got %v after %d loads: %v", got.Bytes(), loads, err)
		}
	})
}

func TestExtents(t *testing.T) {
	e := Extents{File: strings.NewReader("abcdefghij")}
	for _, r := range [][2]int64{{6, 2}, {8, 1}, {0, 3}, {5, 1}} {
		e.Add(r[0], r[1])
	}
	if got, err := io.ReadAll(io.NewSectionReader(&e, 1, 100)); string(got) != "hiabcf" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
