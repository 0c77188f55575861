package flo

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func build(width, height int32, values ...float32) []byte {
	raw, _ := binary.Append([]byte(Magic), binary.LittleEndian, []int32{width, height})
	raw, _ = binary.Append(raw, binary.LittleEndian, values)
	return raw
}

func TestUnknownFlowBecomesNaN(t *testing.T) {
	raw := build(3, 2, 0, 0, 0, 0, 0, 0, -1.5, 1e9, 1.1e9, -1e10, float32(math.Inf(1)), float32(math.NaN()))
	field, err := Read(formattest.Data(raw), new(format.Remarks))
	if err != nil {
		t.Fatal(err)
	}
	line := make([]float32, 6)
	if err := field.Line(line, 1); err != nil || fmt.Sprint(line) != "[-1.5 1e+09 NaN NaN NaN NaN]" {
		t.Errorf("got %v, %v", line, err)
	}
}

func TestRefusals(t *testing.T) {
	for want, raw := range map[string][]byte{
		"not a .flo file":         []byte("HEIP\x00\x00\x00\x01\x00\x00\x00\x01"),
		"not the size of a field": build(-1, 1),
		"truncated":               build(100_000, 100_000, 1, 2),
		"takes 20 bytes":          build(1, 1, 1, 2, 3),
	} {
		_, err := Read(formattest.Data(raw), new(format.Remarks))
		formattest.WantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, 4, func(t *testing.T, data *io.SectionReader) {
		if field, err := Read(data, new(format.Remarks)); err == nil {
			width, height, channels := field.Size()
			if err := field.Line(make([]float32, width*channels), height-1); err != nil {
				t.Error(err)
			}
		}
	}, build(2, 1, 1, 2, 3, 4))
}
