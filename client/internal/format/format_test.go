package format_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func TestValue(t *testing.T) {
	number := func(kind format.Kind, size int) format.Number { return format.Number{Kind: kind, Size: size} }
	for _, c := range []struct {
		number format.Number
		raw    string // little-endian
		want   float64
		wide   bool
	}{
		{number(format.Bool, 1), "\x02", 1, false},
		{number(format.Int, 1), "\x80", -128, false},
		{number(format.Uint, 1), "\x80", 128, false},
		{number(format.Int, 2), "\xfe\xff", -2, false},
		{number(format.Uint, 2), "\xfe\xff", 65534, false},
		{number(format.Int, 4), "\xff\xff\xff\xfe", -(1<<24 + 1), true},
		{number(format.Uint, 4), "\xff\xff\xff\xff", 1<<32 - 1, true},
		{number(format.Int, 8), "\x00\x00\x00\x00\x00\x00\x00\x80", -(1 << 63), true},
		{number(format.Uint, 8), "\x00\x00\x00\x00\x00\x00\x00\x80", 1 << 63, true},
		{number(format.Float, 2), "\x00\xc1", -2.5, false},
		{number(format.Float, 2), "\x01\x00", 0x1p-24, false},
		{number(format.Float, 2), "\xff\x7b", 65504, false},
		{number(format.Float, 2), "\x00\xfc", math.Inf(-1), false},
		{number(format.Float, 4), "\x00\x00\xc0\x3f", 1.5, false},
		{number(format.Float, 8), "\x00\x00\x00\x00\x00\x00\xf8\x3f", 1.5, true},
		{number(format.Float, 16), "\x00\x00\x00\x00\x00\x00\x00\xc0\x00\xc0junk!!", -3, true},
	} {
		reversed, big := make([]byte, len(c.raw)), c.number
		for i := range reversed {
			reversed[i] = c.raw[len(c.raw)-1-i]
		}
		big.BigEndian = true
		if little, big := c.number.Value([]byte(c.raw), 0), big.Value(reversed, 0); little != c.want || big != c.want {
			t.Errorf("%s % x: got %g and, byte-swapped, %g; want %g", c.number, c.raw, little, big, c.want)
		}
		if wide := c.number.Widened() == format.Float64; wide != c.wide {
			t.Errorf("%s widens to %s", c.number, c.number.Widened())
		}
	}
}

// checkColumnMajor stores each value's row-major index at its column-major place.
func checkColumnMajor(t *testing.T, shape []int) {
	raw := make([]byte, format.Width(shape)*4)
	for i := range format.Width(shape) {
		place, rest := 0, i
		for axis := len(shape) - 1; axis >= 0; axis-- {
			place, rest = place*shape[axis]+rest%shape[axis], rest/shape[axis]
		}
		format.Float32.Put(raw, place, float64(i))
	}
	array, _, err := format.NewArray(formattest.Data(raw), 0, format.Float32, shape)
	if err == nil {
		array.ColumnMajor = true
		err = array.Arrange(t.Context(), formattest.Scratch(t), false)
	}
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range formattest.Values(t, array) {
		if v != float64(i) {
			t.Fatalf("shape %v: value %d is %g", shape, i, v)
		}
	}
}

func TestColumnMajor(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		checkColumnMajor(t, rapid.SliceOfN(rapid.IntRange(1, 7), 1, 4).Draw(r, "shape"))
	})
	checkColumnMajor(t, []int{300, 40, 9}) // short columns, in several reads
	checkColumnMajor(t, []int{2100, 2001}) // long columns, in two blocks
}

func TestImpossibleShapes(t *testing.T) {
	for want, shape := range map[string][]int{
		"negative":                        {-1, 2},
		"no values":                       {3, 0},
		"too large":                       {1 << 40, 1 << 40},
		"need 24 bytes with their header": {3, 2},
	} {
		_, _, err := format.NewArray(formattest.Data(make([]byte, 23)), 0, format.Float32, shape)
		formattest.WantError(t, err, want)
	}
}
