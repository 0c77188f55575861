package steerable

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/projections"
	"seifert/internal/kernel"
)

const side = projections.Side

func TestBesselZeros(t *testing.T) {
	for m, want := range map[int][]float64{0: {2.40483, 5.52008, 8.65373}, 5: {8.77148}} { // Abramowitz and Stegun, table 9.5
		if got := besselZeros(m, 9); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
			t.Errorf("J%d: got %v, want %v", m, got, want)
		}
	}
}

func alike(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	if e := math.Sqrt(float64(kernel.SquaredDistance(got, want) / kernel.Dot(want, want))); !(e < tolerance) {
		t.Errorf("%s: the relative error is %.3f", what, e)
	}
}

func TestFeaturesFollowTheImage(t *testing.T) {
	molecule := projections.NewMolecule(1, 1)
	e, _, err := Fit(t.Context(), molecule.Project(1, 300, 1, 0).Sample(), side, 0)
	if err != nil {
		t.Fatal(err)
	}
	draw := func(x, y r3.Vec, dx, dy float64) (image, features []float32) {
		image = make([]float32, side*side)
		molecule.Draw(image, x, y, dx, dy)
		m := kernel.NewMatrix(1, e.Columns())
		e.Apply(m, embed.Row{Float32: image}, new(Workspace))
		return image, m.Data
	}
	image, plain := draw(r3.Vec{X: 1}, r3.Vec{Y: 1}, 0, 0)

	// With these axes the molecule's x axis appears at 0.7 radians from the image's x axis toward its y axis.
	sin, cos := math.Sincos(0.7)
	_, turned := draw(r3.Vec{X: cos, Y: -sin}, r3.Vec{X: sin, Y: cos}, 0, 0)
	got := make([]float32, len(plain))
	e.Turn(got, plain, 0.7)
	alike(t, "turned", got, turned, 0.02)

	products := NewBank(e.Spectrum, kernel.Matrix{Rows: 1, Cols: len(plain), Stride: len(plain), Data: plain}, 18).Products(turned, new(Scratch))
	for step, product := range products.Data {
		e.Turn(got, plain, 2*math.Pi*float64(step)/18)
		if want := kernel.Dot(got, turned); math.Abs(float64(product/want-1)) > 1e-3 {
			t.Errorf("the bank's product at step %d is %g, want %g", step, product, want)
		}
	}

	_, mirrored := draw(r3.Vec{X: 1}, r3.Vec{Y: -1}, 0, 0)
	e.Mirror(mirrored)
	alike(t, "mirrored", mirrored, plain, 1e-4)

	l := NewLikelihood(e.Spectrum, true)
	var batch Batch
	l.Prepare(&batch, 1, func(int) []float32 { return plain })
	for i, shift := range Shifts {
		_, moved := draw(r3.Vec{X: 1}, r3.Vec{Y: 1}, shift.X, shift.Y)
		got := slices.Clone(batch.Shifted(i).Data)
		l.Unscale(got)
		alike(t, "shifted", got, moved, 0.08)
	}

	picture := e.Picture(plain)
	for i := range image {
		image[i] = (image[i] - float32(e.offset)) * float32(e.scale)
	}
	alike(t, "pictured", picture, image, 0.1) // the weakest components are left out
}

func TestColouredNoiseIsWhitened(t *testing.T) {
	const side, count = 25, 1500
	random := rand.New(rand.NewPCG(1, 1))
	images, white := make([]float64, count*side*side), make([]float64, (side+2)*(side+2))
	for i := range count {
		for j := range white {
			white[j] = random.NormFloat64()
		}
		gain, level := math.Exp(random.NormFloat64()), 100*random.Float64()
		for pixel := range side * side {
			sum := white[(pixel/side+1)*(side+2)+pixel%side+1]
			for j := range 9 {
				sum += white[(pixel/side+j/3)*(side+2)+pixel%side+j%3] * math.Exp(-0.8*float64((j/3-1)*(j/3-1)+(j%3-1)*(j%3-1)))
			}
			images[i*side*side+pixel] = level + gain*sum
		}
	}
	sample := embed.Sample{Rows: count, Width: side * side, Row: func(_, i int) (embed.Row, error) {
		return embed.Row{Float64: images[i*side*side:][:side*side]}, nil
	}}
	e, _, err := Fit(t.Context(), sample, side, 0)
	if err != nil {
		t.Fatal(err)
	}
	// The power at low wavenumbers is about 20 times that at high ones.
	if strongest := slices.Max(e.Signal); !e.Normalized() || strongest > 0.4 {
		t.Errorf("noise alone has a component with signal %.2f", strongest)
	}
}

func TestLargeImagesAreFourierCropped(t *testing.T) {
	const large = 64
	wave := func(side int, fine float64) (image []float32) {
		for pixel := range side * side {
			x, y := 2*math.Pi*float64(pixel%side-side/2)/float64(side), 2*math.Pi*float64(pixel/side-side/2)/float64(side)
			image = append(image, float32(math.Sin(3*x-20*y+1)+fine*math.Cos(25*x)))
		}
		return image
	}
	alike(t, "cropped", newPreparation(large, 0, 1, false).pixels(embed.Row{Float32: wave(large, 1)}, new(Workspace)), wave(workingSide, 0), 1e-4)
}
