package cli_test

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestAnArrayGivesThePatchesOfItsPicture(t *testing.T) {
	t.Chdir(t.TempDir())
	picture, levels, random := image.NewGray(image.Rect(0, 0, 30, 20)), make([]float64, 600), rand.New(rand.NewPCG(1, 1))
	for i := range levels {
		picture.Pix[i] = uint8(random.IntN(256))
		levels[i] = float64(picture.Pix[i])
	}
	var file bytes.Buffer
	must(t, png.Encode(&file, picture))
	must(t, os.WriteFile("grey.png", file.Bytes(), 0o666))
	save(t, "grey.npy", levels, 30)

	run(t, 0, "read grey.png --patch-size 4 --out picture")
	run(t, 0, "read grey.npy --patch-size 4 --patch-arrays --out array")
	want, got := load(t, "picture/samples.npy"), load(t, "array/samples.npy")
	if len(want) < 16*90 || !slices.EqualFunc(want, got, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
		t.Errorf("the %d values from the array differ from the %d from the picture", len(got), len(want))
	}
	if record := contents(t, "array")["read.json"]; !strings.Contains(record, "BASE_MAP_GRADIENT_AXIS") {
		t.Errorf("no base map is implied: %s", record)
	}

	refused(t, "read array/samples.npy --out array", "would replace the input")
	save(t, "base.npy", []float64{1, -2, 3, 4}, 2)
	refused(t, "read grey.npy --out .", "no earlier result")
	refused(t, "read base.npy --patch-arrays --out negative", "x=1, y=0 is -2, which has no logarithm")
}
