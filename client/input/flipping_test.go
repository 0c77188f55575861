package input_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"seifert/client/input"
)

// The microscope of these tests: 200 kV, Cs 2.7 mm, amplitude contrast 0.1 and 2.5 Angstroms a pixel. The
// image has defocus 9000 and 6000 Angstroms, the first at 25°, and a phase shift of 40°.
func transfer(x, y float64) float64 {
	const wavelength = 0.025079 // Angstroms, from tables
	k := math.Hypot(x, y) / 2.5
	defocus := 7500 + 1500*math.Cos(2*(math.Atan2(y, x)-25*math.Pi/180))
	phase := math.Pi*wavelength*defocus*k*k - math.Pi/2*2.7e7*wavelength*wavelength*wavelength*math.Pow(k, 4) + 40*math.Pi/180
	return math.Sqrt(1-0.1*0.1)*math.Sin(phase) + 0.1*math.Cos(phase)
}

// waves sums plane waves across a field of view of side pixels, sampled at newSide pixels and moved by
// (dx, dy). Each has the amplitude that weight makes of the transfer function.
func waves(side, newSide int, dx, dy float64, weight func(float64) float64) []float64 {
	image := make([]float64, newSide*newSide)
	for kx := range 10 {
		for ky := -9; ky < 10; ky++ {
			fx, fy := float64(kx)/float64(side), float64(ky)/float64(side)
			for i := range image {
				scale := float64(side) / float64(newSide)
				x, y := scale*float64(i%newSide-newSide/2)-dx, scale*float64(i/newSide-newSide/2)-dy
				image[i] += weight(transfer(fx, fy)) * math.Cos(2*math.Pi*(fx*x+fy*y)+float64(kx*kx+3*ky))
			}
		}
	}
	return image
}

func signed(v float64) float64 { return v }

const particleColumns = "data_particles\nloop_\n_rlnImageName\n_rlnDefocusU\n_rlnDefocusV\n_rlnDefocusAngle\n_rlnPhaseShift\n"

func relion31(voltage, flipped string) string {
	return "data_optics\nloop_\n_rlnOpticsGroup\n_rlnImagePixelSize\n_rlnVoltage\n_rlnSphericalAberration\n_rlnAmplitudeContrast\n_rlnCtfDataArePhaseFlipped\n" +
		"1 1 300 0 0 0\n2 2.5 " + voltage + " 2.7 0.1 " + flipped + "\n" +
		particleColumns + "_rlnOpticsGroup\n_rlnOriginXAngst\n_rlnOriginYAngst\n1@a.mrcs 9000 6000 25 40 2 3.75 -5\n"
}

// records returns a NumPy file of records, each given as its values.
func records(fields string, rows ...[]any) string {
	header := fmt.Sprintf("{'descr': [('uid', '<u8'), %s], 'fortran_order': False, 'shape': (%d,), }\n", fields, len(rows))
	file := bytes.NewBuffer(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))))
	file.WriteString(header)
	for _, value := range slices.Concat(rows...) {
		if err := binary.Write(file, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return file.String()
}

func TestPhasesAreFlippedBeforeCropping(t *testing.T) {
	const degree = math.Pi / 180
	for _, side := range []int{32, 41} { // the second has no fast transform
		dir := folder(t, map[string]string{
			"a.mrcs":   mrcFile(side, 0, waves(side, side, -1.5, 2, signed)),
			"new.star": relion31("200", "0"),
			"old.star": particleColumns + "_rlnVoltage\n_rlnSphericalAberration\n_rlnAmplitudeContrast\n_rlnDetectorPixelSize\n_rlnMagnification\n_rlnOriginX\n_rlnOriginY\n" +
				"1@a.mrcs 9000 6000 25 40 200 2.7 0.1 5 20000 1.5 -2\n",
			// The images were aligned at half their size, and the job left their CTFs in a passthrough table.
			"J2/particles.cs": records(
				"('blob/path', '|S9'), ('blob/idx', '<u4'), ('blob/psize_A', '<f4'), ('alignments3D/shift', '<f4', (2,)), ('alignments3D/psize_A', '<f4')",
				[]any{uint64(7), []byte(">a.mrcs\x00\x00"), uint32(0), []float32{2.5, 0.75, -1, 5}}),
			"J2/J2_passthrough_particles.cs": records(
				"('ctf/df1_A', '<f4'), ('ctf/df2_A', '<f4'), ('ctf/df_angle_rad', '<f4'), ('ctf/phase_shift_rad', '<f4'), ('ctf/accel_kv', '<f4'), ('ctf/cs_mm', '<f4'), ('ctf/amp_contrast', '<f4')",
				[]any{uint64(3), make([]float32, 7)}, []any{uint64(7), []float32{9000, 6000, 25 * degree, 40 * degree, 200, 2.7, 0.1}}),
		})
		for _, table := range []string{"/new.star", "/old.star", "/J2/particles.cs"} {
			for _, crop := range []int{0, 22, 23} {
				s := open(t, input.Options{Particles: input.ParticleOptions{CTF: "auto", Crop: crop}}, dir+table)
				near(t, waves(side, s.Shape()[0], 0, 0, math.Abs), values(t, s), 1e-3)
				if got := *s.Particles(); got != (input.Particles{Square: true, PhaseFlipped: true}) {
					t.Errorf("%s: got %+v", table, got)
				}
			}
		}
	}
}

func TestWhenPhasesAreFlipped(t *testing.T) {
	const side = 24
	dir := folder(t, map[string]string{
		"a.mrcs":   mrcFile(side, 0, waves(side, side, -1.5, 2, signed)),
		"raw.star": relion31("200", "0"), "done.star": relion31("200", "1"), "broken.star": relion31("nan", "0"),
		"bare.star": "data_\nloop_\n_rlnImageName\n_rlnOriginX\n_rlnOriginY\n1@a.mrcs 1.5 -2\n",
	})
	for _, c := range []struct {
		table, mode, warning string
		weight               func(float64) float64
		flipped              bool
	}{
		{"raw", "", "", signed, false}, {"raw", "none", "", signed, false},
		{"done", "auto", "", signed, true}, {"done", "none", "", signed, true}, {"done", "flip", "", math.Abs, true},
		{"bare", "auto", "", signed, false},
		{"broken", "none", "", signed, false}, {"broken", "auto", "particle 1: its voltage is NaN", signed, false},
	} {
		s := open(t, input.Options{Particles: input.ParticleOptions{CTF: c.mode}}, dir+"/"+c.table+".star")
		near(t, waves(side, side, 0, 0, c.weight), values(t, s), 1e-3)
		warnings := strings.Join(s.Warnings(), "\n")
		if s.Particles().PhaseFlipped != c.flipped || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%s with %q: got %+v and the warnings %q", c.table, c.mode, s.Particles(), warnings)
		}
	}
	flip := input.Options{Particles: input.ParticleOptions{CTF: "flip"}}
	refused(t, flip, []string{dir + "/bare.star"}, "no defocus")
	refused(t, flip, []string{dir + "/broken.star"}, "particle 1", "voltage")
	refused(t, flip, []string{dir + "/a.mrcs"}, "needs the CTF")
	refused(t, input.Options{Particles: input.ParticleOptions{CTF: "wiener"}}, []string{dir + "/raw.star"}, "CTF option", "wiener")
}

func TestCryoSPARCPoses(t *testing.T) {
	const fields = "('blob/path', '|S6'), ('blob/idx', '<u4'), ('alignments3D/pose', '<f4', (3,))"
	row := func(index uint32, x, y, z float32) []any {
		return []any{uint64(index), []byte("a.mrcs"), index, []float32{x, y, z}}
	}
	third := float32(2 * math.Pi / 3 / math.Sqrt(3)) // of a turn about (1, 1, 1), which takes z to x
	whole := records(fields, row(2, math.Pi/2, 0, 0), row(0, 0, 0, 1), row(1, third, third, third))
	dir := folder(t, map[string]string{
		"a.mrcs": mrcFile(2, 0, []float64{0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2}), "p.cs": whole, "cut.cs": whole[:len(whole)-1],
		"nan.cs": records(fields, row(0, float32(math.NaN()), 0, 0)), "past.cs": records(fields, row(3, 0, 0, 0)),
		"unposed.cs": records(fields, slices.Repeat([][]any{row(0, 0, 0, 0)}, 100)...), "movies.cs": records("('movie_blob/path', '|S1')"),
	})
	s := open(t, input.Options{}, dir+"/p.cs")
	near(t, []float64{2, 2, 2, 2, 0, 0, 0, 0, 1, 1, 1, 1}, values(t, s), 0)
	near(t, []float64{0, -1, 0, 0, 0, 1, 1, 0, 0}, values(t, s.Base()), 1e-6)
	if s.Implied().BaseSpace != "sphere" || open(t, input.Options{}, dir+"/unposed.cs").Base() != nil {
		t.Errorf("got %+v, or poses that are all zero were taken for a base", s.Implied())
	}
	for name, want := range map[string]string{"cut": "truncated", "nan": "not finite", "past": "image 4", "movies": "blob/path"} {
		refused(t, input.Options{}, []string{dir + "/" + name + ".cs"}, want)
	}
}
