package input

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"

	"seifert/client/internal/format"
	"seifert/client/internal/format/npy"
)

// takeAsField makes a NumPy array stand for a picture or a flow field, whichever its shape suits.
func (s *fileSet) takeAsField(ctx context.Context, f *file) error {
	if !s.opts.Patches.Arrays || f.kind != kindNPY {
		return nil
	}
	array, err := npy.Read(f.data, &f.Remarks)
	if err == nil {
		err = array.Arrange(ctx, &s.scratch, false)
	}
	if err != nil {
		return err
	}
	field := &arrayField{array: array, depth: 1}
	if len(array.Shape) == 2 {
		field.depth = array.Shape[1]
	}
	if len(array.Shape) > 2 || field.depth > 4 {
		return fmt.Errorf("patches are cut from height x width, with a third axis of 2 for flow or of 3 or 4 for colour, and not from %d x %s",
			array.Rows, format.Dimensions(array.Shape))
	}
	field.line = make([]byte, 8*array.Shape[0]*field.depth)
	if f.field, f.kind = field, kindPicture; field.depth == 2 {
		f.kind = kindFlow
	} else if !s.opts.Patches.Linear {
		return field.takeLogarithms()
	}
	return nil
}

// arrayField reads an array as the picture package reads a picture. It is not safe for concurrent use.
type arrayField struct {
	array *format.Array
	// depth is the number of values in a pixel: grey, flow, colour, or colour and opacity.
	depth int
	// floor is added before the logarithm. It is 0 if none is taken.
	floor float64
	line  []byte
}

func (a *arrayField) Size() (width, height, channels int) {
	if a.depth == 2 {
		return a.array.Shape[0], int(a.array.Rows), 2
	}
	return a.array.Shape[0], int(a.array.Rows), 1
}

func (a *arrayField) Line(dst []float32, y int) error {
	if err := a.array.Read(a.line, format.Float64, int64(y)); err != nil {
		return err
	}
	at := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(a.line[8*i:])) }
	for x := range dst {
		var value float64
		switch i := x * a.depth; {
		case a.depth <= 2:
			value = at(x)
		case a.depth == 4 && at(i+3) == 0:
			value = math.NaN()
		default:
			value = 0.299*at(i) + 0.587*at(i+1) + 0.114*at(i+2)
		}
		if a.floor > 0 {
			value = math.Log(value + a.floor)
		}
		if dst[x] = float32(value); math.IsInf(float64(dst[x]), 0) {
			dst[x] = float32(math.NaN())
		}
	}
	return nil
}

func (a *arrayField) takeLogarithms() error {
	width, height, _ := a.Size()
	line, brightest := make([]float32, width), float32(math.SmallestNonzeroFloat32)
	for y := range height {
		if err := a.Line(line, y); err != nil {
			return err
		}
		for x, value := range line {
			if value < 0 {
				return fmt.Errorf("the pixel at x=%d, y=%d is %v, which has no logarithm; use --patch-linear", x, y, value)
			} else if value > brightest {
				brightest = value
			}
		}
	}
	a.floor = float64(brightest) / 255
	return nil
}
