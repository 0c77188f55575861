package npy

import (
	"io"
	"slices"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func file(header, values string) []byte {
	return []byte(Magic + "\x01\x00" + string([]byte{byte(len(header)), 0}) + header + values)
}

func TestHeaderSpellings(t *testing.T) {
	for _, header := range []string{
		"{'descr': '|i1', 'fortran_order': False, 'shape': (2,), }  \n",
		"{'descr': '|i1', 'fortran_order': True, 'shape': (2L,), }",
		`{"shape":(2,1),"fortran_order":False,"descr":"<i1"}`,
	} {
		array, err := Read(formattest.Data(file(header, "\x05\xff")), new(format.Remarks))
		if err != nil {
			t.Fatalf("%s: %v", header, err)
		}
		if got := formattest.Values(t, array); array.Rows != 2 || !slices.Equal(got, []float64{5, -1}) {
			t.Errorf("%s: got %d rows, %v", header, array.Rows, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	with := func(descr, shape string) []byte {
		return file("{'descr': "+descr+", 'fortran_order': False, 'shape': "+shape+"}", "12345678")
	}
	for want, content := range map[string][]byte{
		"pickled":                with("'|O'", "(1,)"),
		"complex":                with("'<c8'", "(1,)"),
		"named fields":           with("[('x', '<f8')]", "(1,)"),
		"not a real number type": with("'<M8[ns]'", "(1,)"),
		"is not a shape":         with("'<f8'", "(a,)"),
		"truncated: 1000000000":  with("'<f8'", "(1000000000, 1000)"),
		"does not give descr":    file("{}    ", ""),
		"header needs":           []byte(Magic + "\x02\x00\xff\xff\xff\xff"),
		"version 4.0":            []byte(Magic + "\x04\x00\x00\x00\x00\x00"),
		"not a .npy file":        []byte("1,2,3\n4,5,6\n"),
	} {
		_, err := Read(formattest.Data(content), new(format.Remarks))
		formattest.WantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, 64, func(t *testing.T, data *io.SectionReader) {
		if array, err := Read(data, new(format.Remarks)); err == nil {
			formattest.Values(t, array)
		}
	}, formattest.Fixture(f, "half-v3.npy"), formattest.Fixture(f, "fortran-big-endian.npy"), formattest.Fixture(f, "long-double.npy"))
}
