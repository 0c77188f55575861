package mat

import (
	"io"
	"slices"
	"strings"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

// bigEndian holds the doubles a = [1 2; 3 4], stored as MATLAB would: as bytes, in a small element.
var bigEndian = []byte(strings.Repeat(" ", 124) + "\x01\x00MI" +
	"\x00\x00\x00\x0e\x00\x00\x00\x30" +
	"\x00\x00\x00\x06\x00\x00\x00\x08\x00\x00\x00\x06\x00\x00\x00\x00" +
	"\x00\x00\x00\x05\x00\x00\x00\x08\x00\x00\x00\x02\x00\x00\x00\x02" +
	"\x00\x01\x00\x01a\x00\x00\x00" +
	"\x00\x04\x00\x02\x01\x03\x02\x04")

func TestValues(t *testing.T) {
	for _, c := range []struct {
		content []byte
		name    string
		rows    int64
		want    []float64
	}{
		{bigEndian, "", 2, []float64{1, 2, 3, 4}},
		{formattest.Fixture(t, "v7.mat"), "vector", 5, []float64{-7.5, 2.5, 12.5, 22.5, 32.5}},
	} {
		array, err := Read(t.Context(), formattest.Data(c.content), c.name, formattest.Scratch(t), new(format.Remarks))
		if err != nil {
			t.Fatal(err)
		}
		if got := formattest.Values(t, array); array.Rows != c.rows || !slices.Equal(got, c.want) {
			t.Errorf("got %d rows, %v; want %d, %v", array.Rows, got, c.rows, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	v6, v7 := formattest.Fixture(t, "v6.mat"), formattest.Fixture(t, "v7.mat")
	for _, c := range []struct {
		content    []byte
		name, want string
	}{
		{v6, "note", `variable "note": it is text`},
		{v7, "z", "complex"},
		{v7, "", `2 arrays ("x", "vector")`},
		{v6[:300], "", "truncated"},
		{[]byte(strings.Repeat(" ", 124) + "\x00\x00IM"), "", "save with -v7"},
	} {
		_, err := Read(t.Context(), formattest.Data(c.content), c.name, formattest.Scratch(t), new(format.Remarks))
		formattest.WantError(t, err, c.want)
	}
}

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, 32<<10, func(t *testing.T, data *io.SectionReader) {
		for _, name := range []string{"", "x"} {
			if array, err := Read(t.Context(), data, name, formattest.Scratch(t), new(format.Remarks)); err == nil {
				formattest.Values(t, array)
			}
		}
	}, formattest.Fixture(f, "v6.mat"), formattest.Fixture(f, "v7.mat"), bigEndian)
}
