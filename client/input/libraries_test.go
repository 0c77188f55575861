package input_test

import (
	"archive/zip"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"seifert/client/input"
	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
	"seifert/client/internal/format/xlsx"
)

// compareWithLibraries reads the inputs that testdata/expect.py has recorded for a folder. Other
// values than the library's are always a failure. It returns the refusals.
func compareWithLibraries(t *testing.T, dir string) (equal int, refusals []error) {
	expected := filepath.Join(dir, "expected.npz")
	archive, err := zip.OpenReader(expected)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	for _, member := range archive.File {
		name := strings.TrimSuffix(member.Name, ".npy")
		if path, sheet, _ := strings.Cut(name, ":"); strings.Contains(path, ".xls") {
			if got, want := numbersOnSheet(t, filepath.Join(dir, path), sheet), values(t, open(t, input.Options{}, expected+":"+name)); slices.Equal(got, want) {
				equal++
			} else {
				t.Errorf("%s: %s", name, cmp.Diff(want, got))
			}
			continue
		}
		opts := input.Options{WholePictures: strings.Contains(name, ".tif")}
		got, err := input.Open(t.Context(), []string{dir + "/" + name}, opts)
		if _, ok := errors.AsType[*input.Error](err); ok {
			refusals = append(refusals, err)
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		want := open(t, input.Options{}, expected+":"+name)
		// JPEG decoders may round, and fill in the colours between samples, in ways of their own.
		margin := 0.0
		if opts.WholePictures {
			if description, _ := input.Describe(t.Context(), []string{dir + "/" + name}, opts); strings.Contains(description, "compression: JPEG") {
				margin = 3
			}
		}
		if got.Rows() != want.Rows() || !slices.Equal(got.Shape(), want.Shape()) {
			t.Errorf("%s: got %d rows of shape %v, want %d of %v", name, got.Rows(), got.Shape(), want.Rows(), want.Shape())
		} else if d := meanDifference(values(t, got), values(t, want)); !(d <= margin) {
			t.Errorf("%s: the values differ by %g on average", name, d)
		} else {
			equal++
		}
		_ = errors.Join(got.Close(), want.Close())
	}
	return equal, refusals
}

// numbersOnSheet returns the row, the column and the value of each number, before a table is made of them.
func numbersOnSheet(t *testing.T, path, sheet string) (numbers []float64) {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	table, err := xlsx.Read(t.Context(), formattest.Data(content), sheet, formattest.Scratch(t), new(format.Remarks))
	if err != nil {
		t.Errorf("%s: %v", path, err)
		return nil
	}
	text, _ := io.ReadAll(table)
	for row, line := range strings.Split(string(text), "\n") {
		for column, cell := range strings.Split(line, "\t") {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				numbers = append(numbers, float64(row+1), float64(column+1), v)
			}
		}
	}
	return numbers
}

func meanDifference(a, b []float64) (mean float64) {
	for i := range a {
		if a[i] != b[i] && (!math.IsNaN(a[i]) || !math.IsNaN(b[i])) {
			mean += math.Abs(a[i]-b[i]) / float64(len(a))
		}
	}
	return mean
}

func TestValuesEqualThoseOfOtherLibraries(t *testing.T) {
	if equal, refusals := compareWithLibraries(t, "testdata/stacks"); equal < 100 || refusals != nil {
		t.Errorf("%d inputs are equal, and these were refused: %v", equal, errors.Join(refusals...))
	}
}

// Other projects' test files include broken and exotic ones, so some may be refused.
func TestPublicFilesAreReadAsOtherLibrariesReadThem(t *testing.T) {
	for _, format := range []string{"tiff", "hdf5", "xlsx"} {
		t.Run(format, func(t *testing.T) {
			equal, refusals := compareWithLibraries(t, filepath.Dir(public(t, "formats/"+format+"/expected.npz")))
			t.Logf("%d inputs are equal, and %d were refused:\n%v", equal, len(refusals), errors.Join(refusals...))
			if equal <= len(refusals) {
				t.Error("most inputs were refused")
			}
		})
	}
}
