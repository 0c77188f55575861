package seekable

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"
)

func TestManyFilesFewDescriptors(t *testing.T) {
	var files Files
	defer files.Close()
	dir := t.TempDir()
	readers := make([]*io.SectionReader, 200)
	for i := range readers {
		path := filepath.Join(dir, strconv.Itoa(i))
		if err := os.WriteFile(path, []byte{byte(i)}, 0o600); err != nil {
			t.Fatal(err)
		}
		info, err := os.Stat(path)
		if err != nil {
			t.Fatal(err)
		}
		readers[i] = files.Add(path, info)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for i, r := range readers {
				var b [1]byte
				if _, err := r.ReadAt(b[:], 0); err != nil || b[0] != byte(i) {
					t.Errorf("file %d: got %d, %v", i, b[0], err)
				}
			}
		})
	}
	group.Wait()
	if len(files.open) > maxIdle {
		t.Errorf("%d files are open", len(files.open))
	}
	if err := os.WriteFile(filepath.Join(dir, "0"), []byte("longer"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := readers[0].ReadAt(make([]byte, 1), 0); err == nil {
		t.Error("a file that changed was read")
	}
}

func TestScratchSpillsWithoutTrace(t *testing.T) {
	content := make([]byte, 3*blockBytes+17)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	scratch := Scratch{Dir: t.TempDir(), inMemory: memoryBytes - blockBytes}
	defer scratch.Close()
	kept, err := scratch.Copy(t.Context(), bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	got := make([]byte, len(content)-5)
	if _, err := kept.ReadAt(got, 5); err != nil || !bytes.Equal(got, content[5:]) {
		t.Errorf("the copy differs: %v", err)
	}
	if left, _ := os.ReadDir(scratch.Dir); scratch.end != 2*blockBytes+17 || len(left) > 0 && !scratch.linked {
		t.Errorf("%d bytes went to disk, and %v can be seen", scratch.end, left)
	}
	nowhere := Scratch{Dir: filepath.Join(scratch.Dir, "absent"), inMemory: memoryBytes}
	if _, err := nowhere.Copy(t.Context(), bytes.NewReader(content)); !errors.Is(err, ErrScratch) {
		t.Errorf("without a folder: got %v", err)
	}
}
