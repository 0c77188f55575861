package input_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"seifert/client/input"
	"seifert/client/internal/format/formattest"
)

const loop = "data_\nloop_\n_rlnImageName\n_rlnAngleRot\n_rlnAngleTilt\n_rlnOriginX\n"

func near(t *testing.T, want, got []float64, margin float64) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, margin)); diff != "" {
		t.Error(diff)
	}
}

func TestShuffledTableInAProject(t *testing.T) {
	dir := folder(t, map[string]string{
		"Extract/a.mrcs": "=half.mrcs", "Extract/b.mrcs.gz": "=stack.mrcs.gz",
		"Refine/job1/run.star": loop + "004@Extract/a.mrcs 0 90 0\n2@Extract/b.mrcs.gz 90 90 0\n1@Extract/a.mrcs 0 180 1\n",
	})
	s := open(t, input.Options{}, dir+"/Refine/job1/run.star")
	// The last image moves one pixel to the right.
	near(t, append(rowsOf(3, 1), -5.5, -7.5, -6.5, -2.5, -4.5, -3.5), values(t, s), 1e-6)
	near(t, []float64{0, 0, -1, 0, 1, 0}, values(t, s.Select([]int{2, 1}).Base()), 1e-15)
	if got := s.Origin(0); got.Index != 3 || got.File != filepath.Join(dir, "Extract/a.mrcs") || s.Implied().BaseSpace != "sphere" || len(s.Files()) != 3 {
		t.Errorf("got %+v, %+v and %q", got, s.Implied(), s.Files())
	}
	// A mask of radius 1 about pixel (1, 1) keeps that pixel alone.
	masked := open(t, input.Options{Particles: input.ParticleOptions{Mask: 1}}, dir+"/Refine/job1/run.star")
	near(t, []float64{0, 0, 0, 0, 26.5, 0}, values(t, masked)[:6], 0)
}

func TestStacksAreFoundAndCountedOnce(t *testing.T) {
	dir := folder(t, map[string]string{
		"one/a.mrcs": "=half.mrcs", "one/p.star": loop + "2@a.mrcs 0 0 0\n", "one/model.star": "data_\n_rlnResolution 3\n",
		"two/p.star": loop + "2@a.mrcs 0 0 0\n", "two/q.star": loop + "2@a.mrcs 0 0 0\n",
		"far.star": loop + "6@one/a.mrcs 0 0 0\n", "clash.star": loop + "1@x/a.mrcs 0 0 0\n1@y/a.mrcs 0 0 0\n",
	})
	dataDir := input.Options{Particles: input.ParticleOptions{DataDir: dir + "/one"}}
	near(t, rowsOf(1), values(t, open(t, input.Options{}, dir+"/one")), 0)
	near(t, rowsOf(1), values(t, open(t, dataDir, dir+"/two/p.star")), 0)
	refused(t, input.Options{}, []string{dir + "/two/p.star"}, "tried "+dir+"/two/a.mrcs, "+dir+"/a.mrcs")
	refused(t, dataDir, []string{dir + "/two"}, "both list image 2")
	refused(t, dataDir, []string{dir + "/clash.star"}, "both found only as")
	refused(t, input.Options{}, []string{dir + "/far.star"}, "particle 1: it is image 6 of", "which holds 5")
	refused(t, input.Options{}, []string{dir + "/one/model.star"}, "lists no images")
	for name, want := range map[string]string{"/two/p.star": "cannot find the stack", "/one/model.star": "lists no images"} {
		text, err := input.Describe(t.Context(), []string{dir + name}, input.Options{})
		if err != nil {
			t.Fatal(err)
		}
		formattest.WantError(t, errors.New(text), "STAR block data_: 1 row", want)
	}
}

// public returns the path of public data in the folder that SEIFERT_TEST_DATA names.
func public(t testing.TB, name string) string {
	root := os.Getenv("SEIFERT_TEST_DATA")
	if root == "" {
		t.Skipf("this needs the public data %s: set SEIFERT_TEST_DATA to the folder that holds it", name)
	}
	path := filepath.Join(root, name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("SEIFERT_TEST_DATA does not hold %s", name)
	}
	return path
}

func TestShiftedProjectionsMatchCentredOnes(t *testing.T) {
	for _, opts := range []input.Options{{}, {Particles: input.ParticleOptions{Crop: 32, Mask: 0.9}}} {
		centred := values(t, open(t, opts, public(t, "particles/rln_proj_65_centered.star")))
		near(t, centred, values(t, open(t, opts, public(t, "particles/rln_proj_65_shifted.star"))), 1e-5*slices.Max(centred))
	}
}

const side, centre = 65, 32 // of the ribosome's map and of RELION's projections of it

// project sums a volume along the unit vector d, onto a right-handed frame (u, v, d).
func project(volume []float64, d r3.Vec) []float64 {
	u := r3.Unit(r3.Cross(d, r3.Vec{X: 3, Y: 5, Z: 8}))
	v := r3.Cross(d, u)
	image := make([]float64, side*side)
	for i, density := range volume {
		if p := (r3.Vec{X: float64(i%side - centre), Y: float64(i/side%side - centre), Z: float64(i/side/side - centre)}); r3.Norm2(p) < centre*centre {
			image[pixel(r3.Dot(p, u), r3.Dot(p, v))] += density
		}
	}
	return image
}

func pixel(x, y float64) int { return int(math.Round(y)+centre)*side + int(math.Round(x)+centre) }

// likeness is the best correlation of two images over turns in their plane.
func likeness(a, b []float64) (best float64) {
	turned := make([]float64, len(b))
	for degrees := 0.0; degrees < 360; degrees += 4 {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		for i := range turned {
			if x, y := float64(i%side-centre), float64(i/side-centre); x*x+y*y < centre*centre {
				turned[i] = b[pixel(cos*x-sin*y, sin*x+cos*y)]
			}
		}
		best = max(best, stat.Correlation(a, turned, nil))
	}
	return best
}

func TestDirectionsAgreeWithProjectionsByRELION(t *testing.T) {
	particles := open(t, input.Options{}, public(t, "particles/rln_proj_65_centered.star"))
	images, directions := values(t, particles), values(t, particles.Base())
	volume := values(t, open(t, input.Options{}, public(t, "maps/ribosome-70s.mrc")))
	for i := range 4 {
		image, x, y, z := images[i*side*side:][:side*side], directions[3*i], directions[3*i+1], directions[3*i+2]
		ours := likeness(image, project(volume, r3.Vec{X: x, Y: y, Z: z}))
		for _, other := range []r3.Vec{{X: -x, Y: -y, Z: -z}, {X: x, Y: -y, Z: z}, {X: -x, Y: -y, Z: z}, {X: z, Y: y, Z: x}} {
			if theirs := likeness(image, project(volume, other)); !(ours > theirs) {
				t.Errorf("image %d: correlation %g along our direction, and %g along %v", i, ours, theirs, other)
			}
		}
	}
}

func BenchmarkSintelPatches(b *testing.B) {
	path := public(b, "sintel")
	for b.Loop() {
		open(b, input.Options{}, path)
	}
}
