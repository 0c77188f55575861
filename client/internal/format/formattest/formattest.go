// Package formattest holds what the tests of the file readers share.
package formattest

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"runtime/metrics"
	"strings"
	"testing"

	"seifert/client/internal/format"
	"seifert/client/internal/seekable"
)

// Data presents content as a file.
func Data[T string | []byte](content T) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader([]byte(content)), 0, int64(len(content)))
}

// Fixture returns a file of package input's test data, to a test of a format package.
func Fixture(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("..", "..", "..", "input", "testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// Scratch returns scratch space that lasts as long as the test.
func Scratch(t testing.TB) *seekable.Scratch {
	scratch := new(seekable.Scratch)
	t.Cleanup(func() { _ = scratch.Close() })
	return scratch
}

// Values reads a whole array.
func Values(t testing.TB, array *format.Array) []float64 {
	t.Helper()
	if err := array.Arrange(t.Context(), Scratch(t), false); err != nil {
		t.Fatalf("an array that was accepted cannot be arranged: %v", err)
	}
	values := make([]float64, int(array.Rows)*format.Width(array.Shape))
	if len(values) == 0 {
		return nil
	}
	raw := make([]byte, len(values)*format.Float64.Size)
	if err := array.Read(raw, format.Float64, 0); err != nil {
		t.Fatalf("an array that was accepted cannot be read: %v", err)
	}
	for i := range values {
		values[i] = format.Float64.Value(raw, i)
	}
	return values
}

// WantError fails unless err mentions each of the parts.
func WantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one that mentions %q", err, part)
		}
	}
}

// Fuzz runs read on mutations of the seeds. It fails on a panic, and if read allocates more than
// 16 MiB and expansion bytes for each byte of the file.
func Fuzz(f *testing.F, expansion int, read func(*testing.T, *io.SectionReader), seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		before := allocated()
		read(t, Data(content))
		if used := allocated() - before; used > uint64(16<<20+expansion*len(content)) {
			t.Errorf("%d bytes were allocated for a file of %d", used, len(content))
		}
	})
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
