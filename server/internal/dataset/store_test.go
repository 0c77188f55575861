package dataset

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"pgregory.net/rapid"

	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
	"seifert/server/internal/access"
)

func must(t interface {
	Helper()
	Fatal(...any)
}, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Store {
	s, err := Open(dir, 0)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func spec(name string) *pb.Dataset {
	return &pb.Dataset{Name: name, BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Arrays: &pb.Arrays{
		Samples: &pb.ArrayHeader{Dtype: pb.DType_D_TYPE_FLOAT32, RowShape: []int64{2}},
		Base:    &pb.ArrayHeader{Dtype: pb.DType_D_TYPE_FLOAT64},
	}}
}

// chunk has rows whose samples are the producer's mark and the row's number, over half that number.
func chunk(mark, first, end int) Chunk {
	var samples []float32
	var base []float64
	for row := first; row < end; row++ {
		samples, base = append(samples, float32(mark), float32(row)), append(base, float64(row)/2)
	}
	return Chunk{int64(first), int64(end - first), [][]byte{raw.Bytes(samples), raw.Bytes(base)}}
}

func samples(d *Dataset) ([]float32, error) {
	snapshot, err := d.Snapshot()
	if err != nil {
		return nil, err
	}
	defer snapshot.Close()
	block, err := snapshot.Input(snapshot.Rows).Samples.Read(0, int(snapshot.Rows), nil)
	return block.Float32, err
}

// The names are prefixes of each other, as their keys then are.
func TestEachRowIsStoredOnceInOrderOfArrival(t *testing.T) {
	s, names := open(t, t.TempDir()), []string{"a", "a b", "aa"}
	rapid.Check(t, func(t *rapid.T) {
		d, _, err := s.Create(spec("d"))
		must(t, err)
		defer func() { must(t, d.Delete()) }()
		var want []float32
		var next [3]int
		for range rapid.IntRange(0, 6).Draw(t, "calls") {
			p := rapid.IntRange(0, 2).Draw(t, "producer")
			var chunks []Chunk
			for range rapid.IntRange(0, 2).Draw(t, "chunks") {
				first := next[p] - rapid.IntRange(0, next[p]).Draw(t, "resent")
				end := first + rapid.IntRange(0, 8).Draw(t, "rows")
				for chunks = append(chunks, chunk(p, first, end)); next[p] < end; next[p]++ {
					want = append(want, float32(p), float32(next[p]))
				}
			}
			if ack, err := d.Append(names[p], chunks...); err != nil || ack.GetProducerRows() != int64(next[p]) || ack.GetDatasetRows() != int64(len(want)/2) {
				t.Fatalf("got %v, %v, want %d of %d rows", ack, err, next[p], len(want)/2)
			}
		}
		for p, name := range names {
			_, err := d.Append(name, chunk(p, 0, next[p]))
			must(t, err)
		}
		if got, err := samples(d); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v, want %v", got, err, want)
		}
	})
	if left, _ := os.ReadDir(s.path("")); s.used != 0 || len(left) != 0 {
		t.Errorf("%d bytes are still counted, and %v are left", s.used, left)
	}
}

// versionOne copies the committed directory, and changes the files that are named. A nil result removes one.
func versionOne(t *testing.T, changes map[string]func([]byte) []byte) string {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/v1")))
	for name, change := range changes {
		path := filepath.Join(dir, name)
		data, _ := os.ReadFile(path)
		if data = change(data); data == nil {
			must(t, os.Remove(path))
		} else {
			must(t, os.WriteFile(path, data, 0o600))
		}
	}
	return dir
}

// Producer a sent rows 0 to 1, then b rows 0 to 2, then a its row 2.
func TestVersionOne(t *testing.T) {
	junk := func([]byte) []byte { return []byte("left by a crash") }
	s := open(t, versionOne(t, map[string]func([]byte) []byte{"files/3-0.rows": junk, "files/4.model": junk, "files/mine.txt": junk}))
	d, _, err := s.Create(spec("scan"))
	must(t, err)
	ack, err := d.Append("a", chunk(1, 0, 4))
	must(t, err)
	got, err := samples(d)
	if want := []float32{1, 0, 1, 1, 2, 0, 2, 1, 2, 2, 1, 2, 1, 3}; err != nil || !slices.Equal(got, want) || ack.GetProducerRows() != 4 {
		t.Errorf("got %v, %v after %v, want %v", got, err, ack, want)
	}
	if model, err := s.ModelFile("m"); err != nil || string(model) != "model bytes" {
		t.Errorf("got %q, %v", model, err)
	}
	must(t, s.PutModel(access.Local, "m", "", nil, []byte("new")))
	files, _ := filepath.Glob(s.path("*"))
	if want := []string{s.path("1-0.rows"), s.path("1-1.rows"), s.path("3.model"), s.path("mine.txt")}; !slices.Equal(files, want) || s.used != 2*(32+7*12)+3 {
		t.Errorf("got %v of %d bytes, want %v", files, s.used, want)
	}
}

func TestDirectoriesThatAreRefused(t *testing.T) {
	for message, changes := range map[string]map[string]func([]byte) []byte{
		"version 2, from a newer Seifert": {"version": func(b []byte) []byte { return append([]byte{2}, b[1:]...) }},
		"is not Seifert's":                {"version": func([]byte) []byte { return []byte("1.0\n") }},
		"no catalogue.db":                 {"catalogue.db": func([]byte) []byte { return nil }},
		"fails its checksum":              {"catalogue.db": func(b []byte) []byte { return bytes.ReplaceAll(b, []byte("scan"), []byte("scao")) }},
		"catalogue":                       {"catalogue.db": func(b []byte) []byte { return append(b[:8192:8192], make([]byte, len(b)-8192)...) }},
	} {
		dir := versionOne(t, changes)
		if _, err := Open(dir, 0); err == nil || !strings.Contains(strings.TrimPrefix(err.Error(), dir), message) {
			t.Errorf("got %v, want %q", err, message)
		}
		if files, _ := os.ReadDir(filepath.Join(dir, filesFolder)); len(files) != 3 {
			t.Errorf("%s: only %v are left", message, files)
		}
	}
}

func TestBadRowFileCostsOnlyItsDataset(t *testing.T) {
	for message, change := range map[string]func([]byte) []byte{
		"version 2, from a newer Seifert": func(b []byte) []byte { return slices.Concat([]byte{2}, b[1:], b) },
		"damaged header":                  func(b []byte) []byte { return slices.Concat(b[:9], b[8:]) },
		"cut short":                       func(b []byte) []byte { return b[:len(b)-1] },
		"is missing":                      func([]byte) []byte { return nil },
	} {
		dir := versionOne(t, map[string]func([]byte) []byte{"files/1-0.rows": change})
		before, _ := os.ReadFile(filepath.Join(dir, "files/1-0.rows"))
		s := open(t, dir)
		d, err := s.Dataset("name", "scan")
		must(t, err)
		_, reading := samples(d)
		_, appending := d.Append("c", chunk(3, 0, 1))
		for _, err := range []error{reading, appending} {
			if code := status.Code(err); code != codes.DataLoss && code != codes.FailedPrecondition || !strings.Contains(err.Error(), message) {
				t.Errorf("got %v, want %q", err, message)
			}
		}
		if after, _ := os.ReadFile(s.path("1-0.rows")); !bytes.Equal(before, after) {
			t.Errorf("%s: the file was changed", message)
		}
		must(t, d.Delete())
	}
}
