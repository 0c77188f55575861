package input_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"seifert/client/input"
	"seifert/client/internal/format/formattest"
	"seifert/client/npy"
)

// warns fails unless the source's warnings mention each part. With no parts, there must be no warning.
func warns(t *testing.T, s *input.Source, parts ...string) {
	t.Helper()
	if formattest.WantError(t, errors.New(strings.Join(s.Warnings(), "\n")), parts...); len(parts) == 0 && len(s.Warnings()) > 0 {
		t.Errorf("got warnings %q", s.Warnings())
	}
}

func npyFile(t *testing.T, values []float64, rows int64, shape ...int) string {
	var file bytes.Buffer
	w, err := npy.NewWriter(&file, input.Float64, rows, shape...)
	if err != nil || w.WriteValues(values) != nil || w.Close() != nil {
		t.Fatal("the array does not fit its shape")
	}
	return file.String()
}

func TestWholePicturesComeInNumericOrder(t *testing.T) {
	files := map[string]string{"angles.npy": "=plain.npy"}
	for _, n := range []byte{1, 2, 10} {
		var file bytes.Buffer
		if err := png.Encode(&file, &image.Gray{Pix: []byte{n, 200}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}); err != nil {
			t.Fatal(err)
		}
		files[fmt.Sprintf("frame%d.png", n)] = file.String()
	}
	dir, whole := folder(t, files), input.Options{WholePictures: true}
	for _, paths := range [][]string{{dir}, {dir + "/frame1.png", dir + "/frame10.png", dir + "/frame2.png"}} {
		s := open(t, whole, paths...)
		if near(t, []float64{1, 200, 2, 200, 10, 200}, values(t, s), 0); !slices.Equal(s.Shape(), []int{1, 2}) || s.Implied() != (input.Implied{}) {
			t.Errorf("got shape %v and %+v", s.Shape(), s.Implied())
		}
	}
	flow := open(t, whole, folder(t, map[string]string{"a.flo": field(0)}))
	if got := values(t, flow); !slices.Equal(flow.Shape(), []int{20, 30, 2}) || got[2*77+1] != 77 || !math.IsNaN(got[2*155+1]) {
		t.Errorf("got a flow field of shape %v", flow.Shape())
	}
	if !open(t, whole, "testdata/stacks/one-header.tif").Direct() || !open(t, input.Options{}, "testdata/stacks/latest.h5:chunks/rows").Direct() {
		t.Error("an uncompressed stack was copied")
	}
}

func TestPatchesComeFromEveryPage(t *testing.T) {
	s := open(t, input.Options{}, "testdata/pages.tif")
	warns(t, s, "all its 2 pictures", "--whole-pictures")
	if last := s.Origin(s.Rows() - 1); s.Pictures() != 2 || s.Patches().Drawn != 2*6*4 || last.Index != 1 || last.File != "testdata/pages.tif[1]" {
		t.Errorf("got %+v from %d pictures, the last at %+v", s.Patches(), s.Pictures(), last)
	}
}

func TestPatchesMustFitInMemory(t *testing.T) {
	// There are 24 patches of 36 bytes, and a fifth of them are held twice.
	open(t, input.Options{Memory: 1037}, "testdata/grey.png")
	refused(t, input.Options{Memory: 1036}, []string{"testdata/grey.png"}, "24 patches of 3 x 3", "--patch-draw to 23", "--memory")
}

func TestSampleAxisLast(t *testing.T) {
	var want []float64 // entry (r, i, j) of the data set goes to row j
	for j := range 3 {
		for at := range 10 {
			want = append(want, float64(10*(at/2)+3*(at%2)+j)-7.5)
		}
	}
	last := input.Options{SampleAxis: "last"}
	for _, name := range []string{"plain.npy", "fortran-big-endian.npy", "deflated.npz", "v7.mat:x", "v73.mat"} {
		s := open(t, last, "testdata/"+name)
		if got := values(t, s); !slices.Equal(got, want) || !slices.Equal(s.Shape(), []int{5, 2}) {
			t.Errorf("%s: got %v in rows of shape %v", name, got, s.Shape())
		}
	}
	near(t, []float64{-7.5, 2.5, 12.5, 22.5, 32.5, -6.5}, values(t, open(t, last, "testdata/german.csv"))[:6], 0)
	refused(t, last, []string{"testdata/half.mrcs"}, "--sample-axis is for arrays")
	for _, c := range []struct {
		shape      []int
		suspicious bool
	}{{[]int{3, 500}, true}, {[]int{6, 8, 300}, true}, {[]int{500, 3}, false}, {[]int{150, 256}, false}, {[]int{4, 90, 120}, false}} {
		count := 1
		for _, n := range c.shape {
			count *= n
		}
		path := folder(t, map[string]string{"a.npy": npyFile(t, make([]float64, count), int64(c.shape[0]), c.shape[1:]...)})
		if got := open(t, input.Options{}, path).Warnings(); len(got) > 0 != c.suspicious {
			t.Errorf("shape %v: got warnings %q", c.shape, got)
		}
		warns(t, open(t, input.Options{SampleAxis: "first"}, path))
	}
}

func TestChoosingColumns(t *testing.T) {
	logged := "x,clock,y,kind,z,time (s)\n"
	for i := range 40 {
		logged += fmt.Sprintf("%g,%d,%g,%d,%g,%g\n", math.Sin(float64(i)), 1000+30*i, math.Cos(float64(i)), i*i%3, math.Tan(float64(i)), math.Sqrt(float64(i)))
	}
	dir := folder(t, map[string]string{"log.csv": logged, "a.csv": "x,y\n1.5,2\n", "b.csv": "y,x\n4,3.5\n"})
	table := func(o input.TableOptions) *input.Source { return open(t, input.Options{Table: o}, dir+"/log.csv") }
	all := table(input.TableOptions{})
	if warns(t, all, `("clock") rises steadily`, `("kind") holds a few whole numbers`, `("time (s)") is named like a time`); len(all.Warnings()) != 3 {
		t.Errorf("got warnings %q", all.Warnings())
	}
	warns(t, open(t, input.Options{Auxiliary: true}, dir+"/log.csv"))
	for _, o := range []input.TableOptions{{DropColumns: []string{"clock", "4", "Time (s)"}}, {Columns: []string{"x", "3-5"}, DropColumns: []string{"kind"}}} {
		s := table(o)
		warns(t, s)
		if near(t, []float64{math.Sin(1), math.Cos(1), math.Tan(1)}, values(t, s)[3:6], 0); !slices.Equal(s.Columns(), []string{"x", "y", "z"}) {
			t.Errorf("got columns %q", s.Columns())
		}
	}
	refused(t, input.Options{Table: input.TableOptions{DropColumns: []string{"w"}}}, []string{dir + "/log.csv"}, `no column to drop "w" among "x"`)
	both := []string{dir + "/a.csv", dir + "/b.csv"}
	refused(t, input.Options{}, both, `b.csv: its column "y" stands elsewhere`)
	near(t, []float64{1.5, 2, 3.5, 4}, values(t, open(t, input.Options{Table: input.TableOptions{Columns: []string{"x", "y"}}}, both...)), 0)
}

func TestMissingValues(t *testing.T) {
	dir := folder(t, map[string]string{"a.csv": "t,x,y\n0.5,1,2\n# a remark\n,3,4\n1.5,NA,5\n2.5,6,nan\n\n3.5,7,8\n"})
	refused(t, input.Options{}, []string{dir}, `line 4, column 1 ("t")`, "--drop-missing")
	s := open(t, input.Options{DropMissing: true, Table: input.TableOptions{BaseColumns: []string{"t"}}}, dir)
	near(t, []float64{1, 2, 7, 8}, values(t, s), 0)
	near(t, []float64{0.5, 3.5}, values(t, s.Base()), 0)
	warns(t, s, "dropped 3 rows of 5", "the first is line 4")
	if !slices.Equal(s.Dropped(), []int{1, 2, 3}) || s.Origin(1).Index != 4 || s.Place(1, 1) != `line 8, column 3 ("y")` {
		t.Errorf("dropped %v, and the last value is from %+v, %s", s.Dropped(), s.Origin(1), s.Place(1, 1))
	}
}

func TestSheetIsReadAsATable(t *testing.T) {
	s := open(t, input.Options{Table: input.TableOptions{Decimal: ','}}, "testdata/stacks/book.xlsx")
	near(t, []float64{-100.0 / 7 * 1e-7, -9}, values(t, s)[:2], 1e-15)
	warns(t, s, `left out for holding text: column 2 ("when"), column 4 ("note")`)
	if s.Rows() != 5 || s.Place(4, 1) != `line 8, column 5 ("y")` {
		t.Errorf("got %d rows, which end at %s", s.Rows(), s.Place(4, 1))
	}
	near(t, []float64{1.234, 2, 3, 4}, values(t, open(t, input.Options{}, "testdata/stacks/book.xlsx:hidden")), 0)
	refused(t, input.Options{}, []string{"testdata/stacks/book.xlsx:Run 2"}, `no sheet "Run 2", only "Sheet", "Run 1"`)
}

func TestCondensedDistances(t *testing.T) {
	// These are the distances between the points 0, 1, 3 and 7 of a line.
	dir := folder(t, map[string]string{"tall.npy": npyFile(t, []float64{1, 3, 7, 2, 6, 4}, 6), "wide.csv": "1,3,7,2,6,4\n", "odd.npy": npyFile(t, make([]float64, 5), 5)})
	for _, name := range []string{"/tall.npy", "/wide.csv"} {
		s := open(t, input.Options{Distances: true}, dir+name)
		near(t, []float64{0, 1, 3, 7, 1, 0, 2, 6, 3, 2, 0, 4, 7, 6, 4, 0}, values(t, s), 0)
		near(t, []float64{3, 2, 0, 4}, values(t, s.Select([]int{2})), 0)
	}
	refused(t, input.Options{Distances: true}, []string{dir + "/odd.npy"}, "its 5 distances are neither")
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("\x00", n) }
	dir := folder(t, map[string]string{
		"head": "\x5c\x01" + zeros(342) + "n+1\x00", "scan": zeros(128) + "DICM", "shot": "BM\x46" + zeros(60), "store/.zarray": "{}",
		"series/1.dcm": zeros(128) + "DICM", "blob.dat": "\x07\x00\x00\x01\x02\x03" + zeros(9), "BM.csv": "BMI,x\n21.5,2\n",
	})
	for name, want := range map[string]string{"head": "NIfTI", "scan": "DICOM", "shot": "BMP", "store": "Zarr", "series": "pydicom", "blob.dat": "unknown format"} {
		refused(t, input.Options{}, []string{dir + "/" + name}, want, "the formats that are read are NumPy")
	}
	near(t, []float64{21.5, 2}, values(t, open(t, input.Options{}, dir+"/BM.csv")), 0)
}

func TestGzipIsUnpackedOnlyAsFarAsItsHeaderDeclares(t *testing.T) {
	compress := func(content []byte) string {
		var file bytes.Buffer
		w := gzip.NewWriter(&file)
		_, _ = w.Write(content)
		_ = w.Close()
		return file.String()
	}
	// The 64 MiB would outgrow memory, and there is no scratch folder.
	padding := strings.Repeat(compress(make([]byte, 1<<20)), 64)
	for _, name := range []string{"plain.npy", "half.mrcs"} {
		content, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		dir := folder(t, map[string]string{name + ".gz": compress(content) + padding})
		s := open(t, input.Options{ScratchDir: dir + "/absent"}, dir)
		near(t, rowsOf(0, 1, 2, 3, 4), values(t, s), 0)
		warns(t, s, fmt.Sprintf("past the %d bytes that the header declares", len(content)))
	}
}
