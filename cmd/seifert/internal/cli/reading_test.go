package cli_test

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"slices"
	"testing"
)

func TestRowsWithMissingValuesLeaveEveryArray(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a.csv", []byte("x,y\n0.5,1\n\n1.5,nan\n2.5,3\n3.5,4\n"), 0o666))
	save(t, "base.npy", []float64{10, 11, math.NaN(), 13}, 1)
	save(t, "whole.npy", []float64{0, 1, 2, 3}, 1)
	refused(t, "fit a.csv --base whole.npy --base-space circle", `a.csv, line 4, column 2 ("y"): NaN is not a finite number; --drop-missing`)
	run(t, 0, "read a.csv --base base.npy --drop-missing --out kept")
	if samples, base := load(t, "kept/samples.npy"), load(t, "kept/base.npy"); !slices.Equal(samples, []float64{0.5, 1, 3.5, 4}) || !slices.Equal(base, []float64{10, 13}) {
		t.Errorf("got samples %v over %v", samples, base)
	}
}

func TestLengthOfTheBaseSuggestsAFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "columns.npy", []float64{1, 2, 3, 4, 5, 6}, 3)
	save(t, "tall.npy", []float64{7, 8, 9}, 1)
	save(t, "wide.npy", []float64{7, 8, 9}, 3)
	refused(t, "fit columns.npy --base tall.npy --base-space circle", "give --sample-axis last")
	for _, base := range []string{"tall.npy", "wide.npy"} {
		run(t, 0, "read columns.npy --sample-axis last --out rows --base "+base)
		if samples, base := load(t, "rows/samples.npy"), load(t, "rows/base.npy"); !slices.Equal(samples, []float64{1, 4, 2, 5, 3, 6}) || !slices.Equal(base, []float64{7, 8, 9}) {
			t.Errorf("got samples %v over %v", samples, base)
		}
	}

	picture := image.NewGray(image.Rect(0, 0, 64, 64))
	for i := range picture.Pix {
		picture.Pix[i] = byte(i * i)
	}
	var file bytes.Buffer
	must(t, png.Encode(&file, picture))
	must(t, os.WriteFile("a.png", file.Bytes(), 0o666))
	refused(t, "fit a.png a.png a.png --base tall.npy --base-space circle", "each of its 3 pictures one sample, give --whole-pictures")
	refused(t, "fit a.png --patch-size 32 --memory 4MiB", "but the limit is 4.0 MiB: lower --patch-size")
}
