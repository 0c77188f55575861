package input_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"seifert/client/input"
	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

func open(t testing.TB, opts input.Options, paths ...string) *input.Source {
	t.Helper()
	source, err := input.Open(t.Context(), paths, opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = source.Close() })
	return source
}

func refused(t *testing.T, opts input.Options, paths []string, want ...string) {
	t.Helper()
	_, err := input.Open(t.Context(), paths, opts)
	formattest.WantError(t, err, want...)
	if _, ok := errors.AsType[*input.Error](err); !ok {
		t.Errorf("%v is no *input.Error", err)
	}
}

func values(t *testing.T, s *input.Source) []float64 {
	t.Helper()
	raw := make([]byte, int(s.Rows())*s.RowBytes())
	if err := s.ReadRows(raw, 0, s.Rows()); err != nil {
		t.Error(err)
	}
	number := format.Number{Kind: format.Float, Size: s.DType().Size()}
	out := make([]float64, len(raw)/number.Size)
	for i := range out {
		out[i] = number.Value(raw, i)
	}
	return out
}

// folder writes files into a new folder. A content "=name" stands for that file of testdata.
func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path, content := filepath.Join(dir, name), []byte(text)
		var err error
		if fixture, ok := strings.CutPrefix(text, "="); ok {
			content, err = os.ReadFile(filepath.Join("testdata", fixture))
		}
		if err = errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, content, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// rowsOf gives rows of the data set that testdata/write.py describes.
func rowsOf(rows ...int) (want []float64) {
	for _, r := range rows {
		for c := range 6 {
			want = append(want, float64(10*r+c)-7.5)
		}
	}
	return want
}

func TestOneDataSetInEveryFormat(t *testing.T) {
	for name, dtype := range map[string]input.DType{
		"plain.npy": input.Float32, "half-v3.npy": input.Float32, "fortran-big-endian.npy": input.Float64, "long-double.npy": input.Float64,
		"stored.npz:images": input.Float64, "deflated.npz": input.Float64, "v6.mat": input.Float64, "v7.mat:x": input.Float32, "v73.mat": input.Float64,
		"half.mrcs": input.Float32, "stack.mrcs.gz": input.Float32, "stack.mrcs.bz2": input.Float32,
		"pandas.csv": input.Float64, "german.csv": input.Float64, "savetxt.txt": input.Float64,
	} {
		s := open(t, input.Options{}, "testdata/"+name)
		if got := values(t, s); s.Rows() != 5 || s.DType() != dtype || !slices.Equal(got, rowsOf(0, 1, 2, 3, 4)) {
			t.Errorf("%s: got %d rows of %s, %v", name, s.Rows(), s.DType(), got)
		}
	}
}

func TestJoinAndSelect(t *testing.T) {
	whole := open(t, input.Options{}, "testdata/half.mrcs", "testdata/stored.npz:images", "testdata/plain.npy")
	s := whole.Select([]int{14, 3, 4, 5, 6, 0}).Select([]int{0, 1, 2, 3, 5})
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			if got := values(t, s); s.DType() != input.Float64 || !slices.Equal(got, rowsOf(4, 3, 4, 0, 0)) {
				t.Errorf("got %s %v", s.DType(), got)
			}
		})
	}
	readers.Wait()
	if got := s.Origin(3); got != (input.Origin{File: "testdata/stored.npz:images", X: -1, Y: -1}) {
		t.Errorf("got origin %+v", got)
	}
	if got := s.Files(); !slices.Equal(got, []string{"testdata/half.mrcs", "testdata/plain.npy", "testdata/stored.npz"}) {
		t.Errorf("got files %q", got)
	}
	row := make([]byte, s.RowBytes())
	formattest.WantError(t, s.ReadRows(row, 5, 1), "from row 5 of 5")
	formattest.WantError(t, s.ReadRows(row, 0, 2), "cannot hold")
	formattest.WantError(t, whole.Select([]int{15}).ReadRows(row, 0, 1), "selected")
	if err := errors.Join(whole.Close(), s.ReadRows(row, 0, 1)); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("after Close: got %v", err)
	}
}

func TestFolder(t *testing.T) {
	dir := folder(t, map[string]string{
		"v2.npy": "=plain.npy", "v10.MRCS": "=half.mrcs", "README.txt": "words", "labels.csv": "1\n2\n", "._v2.npy": "junk", "old/v3.npy": "=plain.npy",
	})
	s := open(t, input.Options{}, dir)
	if s.Rows() != 10 || filepath.Base(s.Origin(0).File) != "v10.MRCS" {
		t.Errorf("got %d rows, the first from %s", s.Rows(), s.Origin(0).File)
	}
	formattest.WantError(t, errors.New(strings.Join(s.Warnings(), "\n")), `skipped "._v2.npy", "README.txt", "labels.csv", "old"`, "v10.MRCS comes before v2.npy")
}

func TestRefusals(t *testing.T) {
	dir := folder(t, map[string]string{
		"made/samples.npy": "=plain.npy", "made/base.npy": "=plain.npy", "prose/README.txt": "words",
		"empty.npy": "", "pickle.npy": "\x80\x04\x95", "cut.csv.gz": "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x4b",
	})
	for want, paths := range map[string][]string{
		"no input":                     nil,
		"absent.npy: no such file":     {"testdata/absent.npy"},
		"samples.npy as the input":     {dir + "/made"},
		"holds no arrays":              {dir + "/prose"},
		"empty.npy: the file is empty": {dir + "/empty.npy"},
		"pickle":                       {dir + "/pickle.npy"},
		"cannot unpack the gzip data":  {dir + "/cut.csv.gz"},
		"has no named arrays":          {"testdata/plain.npy:x"},
		"pandas.csv: its rows have shape 6, but those of testdata/plain.npy have shape 2 x 3": {"testdata/plain.npy", "testdata/pandas.csv"},
		"a picture cannot be joined": {"testdata/plain.npy", "testdata/grey.png"},
	} {
		refused(t, input.Options{}, paths, want)
	}
	for want, opts := range map[string]input.Options{
		"contrast fraction": {Patches: input.PatchOptions{Contrast: math.NaN()}},
		"MRC layout":        {MRC: input.MRCOptions{Layout: "movie"}},
		"need a STAR table": {Particles: input.ParticleOptions{Crop: 2}},
		"only in a CSV":     {Table: input.TableOptions{BaseColumns: []string{"1"}}},
	} {
		refused(t, opts, []string{"testdata/plain.npy"}, want)
	}
}

func TestCancellationNamesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := input.Open(ctx, []string{"testdata/pandas.csv"}, input.Options{})
	if _, located := errors.AsType[*input.Error](err); located || !errors.Is(err, context.Canceled) {
		t.Errorf("got %#v", err)
	}
}

// field is a flow field of 30 x 20 pixels with unknown flow at (5, 5).
func field(phase float64) string {
	out := bytes.NewBufferString("PIEH\x1e\x00\x00\x00\x14\x00\x00\x00")
	for i := range 30 * 20 {
		flow := []float32{float32(math.Sin(float64(i*i) + phase)), float32(i)}
		if i == 5*30+5 {
			flow[1] = 1e10
		}
		_ = binary.Write(out, binary.LittleEndian, flow)
	}
	return out.String()
}

func TestFlowPatches(t *testing.T) {
	dir := folder(t, map[string]string{"a.flo": field(0), "b.flo": field(1), "c.flo": field(2)})
	s := open(t, input.Options{Patches: input.PatchOptions{Max: 100}}, dir)
	// Each field has 28 x 18 patches, 9 of which touch the hole; a fifth of the other 1,485 is 297.
	if got := s.Patches(); got != (input.PatchCounts{Drawn: 1512, Unknown: 27, LowContrast: 1188, Surplus: 197}) || s.Rows() != 100 {
		t.Errorf("got %d rows and %+v", s.Rows(), got)
	}
	if s.Implied() != (input.Implied{BaseMap: "flow-axis"}) || !slices.Equal(s.Shape(), []int{2, 3, 3}) {
		t.Errorf("got %+v and shape %v", s.Implied(), s.Shape())
	}
	drawn := func(seed uint64, workers int) []float64 {
		return values(t, open(t, input.Options{Workers: workers, Patches: input.PatchOptions{Draw: 500, Seed: seed}}, dir))
	}
	if !slices.Equal(drawn(1, 1), drawn(1, 2)) || slices.Equal(drawn(1, 1), drawn(2, 1)) {
		t.Error("the patches do not depend on the seed alone")
	}
}

func TestPicturePatchesMatchTheirOrigins(t *testing.T) {
	s := open(t, input.Options{Patches: input.PatchOptions{Linear: true, KeepMean: true, KeepContrast: true}}, "testdata/deep.tif")
	if s.Implied() != (input.Implied{BaseMap: "gradient-axis"}) || s.Rows() < 5 {
		t.Errorf("got %+v and %d rows", s.Implied(), s.Rows())
	}
	for i, v := range values(t, s) {
		at := s.Origin(int64(i / 9))
		if x, y := at.X+i%3, at.Y+i/3%3; math.Round(255*v) != float64((37*x+11*y*y)%256) {
			t.Errorf("pixel (%d, %d) is %g", x, y, 255*v)
		}
	}
	refused(t, input.Options{Patches: input.PatchOptions{Size: 7}}, []string{"testdata/grey.png"}, "grey.png: 8 x 6 pixels cannot hold")
}
