package input_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/client/input"
)

// mrcFile returns an MRC file of float32 sections, each side pixels square.
func mrcFile(side, spaceGroup int, values []float64) string {
	raw := make([]byte, 1024)
	for at, word := range map[int]int{0: side, 4: side, 8: len(values) / side / side, 12: 2, 64: 1, 68: 2, 72: 3, 88: spaceGroup} {
		binary.LittleEndian.PutUint32(raw[at:], uint32(word))
	}
	copy(raw[208:], "MAP \x44\x44")
	for _, v := range values {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(float32(v)))
	}
	return string(raw)
}

// atoms is a molecule without symmetry: the centres of Gaussian blobs, in Angstroms.
var atoms = []r3.Vec{{X: 9, Y: 1, Z: -3}, {X: -4, Y: 8, Z: 2}, {X: -2, Y: -5, Z: 9}, {X: 1, Y: -7, Z: -6}}

// picture projects the atoms along the z axis of a frame that has been turned about z by rot, about
// its new y by tilt and about its new z by psi. The molecule's centre lies at (x, y) Angstroms from
// the image's, and the image is 64 Angstroms wide.
func picture(side int, rot, tilt, psi, x, y float64) (image []float64, view r3.Vec) {
	turn := func(v r3.Vec) r3.Vec {
		const degree = math.Pi / 180
		return r3.Rotate(r3.Rotate(r3.Rotate(v, psi*degree, r3.Vec{Z: 1}), tilt*degree, r3.Vec{Y: 1}), rot*degree, r3.Vec{Z: 1})
	}
	u, v, pixel := turn(r3.Vec{X: 1}), turn(r3.Vec{Y: 1}), 64/float64(side)
	image = make([]float64, side*side)
	for i := range image {
		for _, atom := range atoms {
			dx, dy := float64(i%side-side/2)*pixel-x-r3.Dot(atom, u), float64(i/side-side/2)*pixel-y-r3.Dot(atom, v)
			image[i] += math.Exp(-(dx*dx + dy*dy) / (2 * 3 * 3))
		}
	}
	return image, turn(r3.Vec{Z: 1})
}

func optics(side, dimensions int) string {
	return fmt.Sprintf("data_optics\nloop_\n_rlnOpticsGroup\n_rlnImagePixelSize\n_rlnImageSize\n_rlnImageDimensionality\n1 %g %d %d\n", 64/float64(side), side, dimensions)
}

func TestGeneratedProjectionsAreCentredAndLocated(t *testing.T) {
	const side = 32
	rows := "data_particles\nloop_\n_rlnImageName\n_rlnOpticsGroup\n_rlnAngleRot\n_rlnAngleTilt\n_rlnAnglePsi\n_rlnOriginXAngst\n_rlnOriginYAngst\n"
	var stack, centred, cropped, views []float64
	for i, p := range [][5]float64{{20, 50, 110, 3, -1.3}, {-140, 115, 10, -4.2, 0}, {75, 160, -80, 0.7, 5}} {
		// The origin columns hold the translation that centres the image.
		shifted, view := picture(side, p[0], p[1], p[2], -p[3], -p[4])
		want, _ := picture(side, p[0], p[1], p[2], 0, 0)
		small, _ := picture(28, p[0], p[1], p[2], 0, 0)
		stack, centred, cropped = append(stack, shifted...), append(centred, want...), append(cropped, small...)
		views = append(views, view.X, view.Y, view.Z)
		rows += fmt.Sprintf("%d@>a.mrcs 1 %g %g %g %g %g\n", i+1, p[0], p[1], p[2], p[3], p[4])
	}
	dir := folder(t, map[string]string{"a.mrcs": mrcFile(side, 0, stack), "p.star": optics(side, 2) + rows, "resized.star": optics(4*side, 2) + rows})
	for name, resized := range map[string]bool{"/p.star": false, "/resized.star": true} {
		s := open(t, input.Options{}, dir+name)
		near(t, centred, values(t, s), 1e-4)
		near(t, views, values(t, s.Base()), 1e-12)
		near(t, cropped, values(t, open(t, input.Options{Particles: input.ParticleOptions{Crop: 28}}, dir+name)), 1e-3)
		if warned := strings.Contains(strings.Join(s.Warnings(), "\n"), "image size is 128"); warned != resized {
			t.Errorf("%s: got warnings %q", name, s.Warnings())
		}
	}
}

func TestSubtomogramsAreNotTakenForImages(t *testing.T) {
	const names = "data_particles\nloop_\n_rlnImageName\n"
	dir := folder(t, map[string]string{
		"cube.mrc": mrcFile(4, 1, make([]float64, 64)),
		"new.star": optics(4, 3) + names + "1@cube.mrc\n", "old.star": names + "1@cube.mrc\n", "bare.star": names + "cube.mrc\n",
		"flat.star": optics(4, 2) + names + "1@cube.mrc\n", "several.star": names + "3@cube.mrc\n",
	})
	for _, name := range []string{"/new.star", "/old.star", "/bare.star"} {
		refused(t, input.Options{}, []string{dir + name}, "subtomograms")
	}
	for _, name := range []string{"/flat.star", "/several.star"} {
		if s := open(t, input.Options{}, dir+name); s.Rows() != 1 || len(s.Shape()) != 2 {
			t.Errorf("%s: got %d rows of shape %v", name, s.Rows(), s.Shape())
		}
	}
}
