package workfile_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"seifert/cmd/seifert/internal/workfile"
)

var written = [][]byte{[]byte("first"), {}, []byte("the last record")}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func begin(t testing.TB, path string) *workfile.Writer {
	w, err := workfile.Create(path, "key")
	must(t, err)
	t.Cleanup(w.Discard)
	for _, record := range written {
		must(t, w.Add(record))
	}
	return w
}

func sound(t testing.TB) (path string, data []byte) {
	path = filepath.Join(t.TempDir(), "file")
	must(t, begin(t, path).Commit())
	data, err := os.ReadFile(path)
	must(t, err)
	return path, data
}

func readAll(path, key string) (records [][]byte, err error) {
	for record, err := range workfile.Records(path, key) {
		if err != nil {
			return records, err
		}
		records = append(records, record)
	}
	return records, nil
}

func TestAppearsWhole(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "file")
	begin(t, path) // as if killed
	w := begin(t, path)
	if _, err := workfile.Sum(path, "key"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("before the commit: got %v, want no file", err)
	}
	must(t, w.Commit())
	if got, err := readAll(path, "key"); err != nil || !slices.EqualFunc(got, written, bytes.Equal) {
		t.Errorf("got %q, %v, want %q", got, err, written)
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 1 {
		t.Errorf("got %v, %v, want the file alone", entries, err)
	}
	if _, err := workfile.Sum(path, "other"); !errors.Is(err, workfile.ErrStale) {
		t.Errorf("with another key: got %v", err)
	}
}

func TestNoticesAnyCutOrChangedByte(t *testing.T) {
	path, data := sound(t)
	for i := range data {
		must(t, os.WriteFile(path, data[:i], 0o666))
		if _, err := workfile.Sum(path, "key"); !errors.Is(err, workfile.ErrDamaged) {
			t.Errorf("cut at %d: got %v", i, err)
		}
		changed := slices.Clone(data)
		changed[i] ^= 0x10
		must(t, os.WriteFile(path, changed, 0o666))
		if got, err := readAll(path, "key"); err == nil || !slices.EqualFunc(got, written[:len(got)], bytes.Equal) {
			t.Errorf("byte %d changed: got %q, %v, want only sound records and then an error", i, got, err)
		}
	}
}

func FuzzRecords(f *testing.F) {
	_, data := sound(f)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "file")
		must(t, os.WriteFile(path, data, 0o666))
		if _, err := readAll(path, "key"); err != nil && !errors.Is(err, workfile.ErrDamaged) && !errors.Is(err, workfile.ErrStale) {
			t.Error(err)
		}
	})
}
