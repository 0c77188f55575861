package main

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestRun(t *testing.T) {
	rectangle, err := binary.Append(nil, binary.LittleEndian, []float32{0, 3, 5, 4, 3, 0, 4, 5, 5, 4, 0, 3, 4, 5, 3, 0})
	if err != nil {
		t.Fatal(err)
	}
	for want, raw := range map[string][]byte{
		`"h0":[[0,null],[0,4],[0,3],[0,3]],"h1":[[4,5]]`: rectangle,
		"60 bytes are not a square matrix":               rectangle[4:],
	} {
		path := filepath.Join(t.TempDir(), "distances")
		if err := os.WriteFile(path, raw, 0o600); err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		if err := run(&out, []string{path}, 41, 3); err != nil {
			out.WriteString(err.Error())
		}
		if !strings.Contains(out.String(), want) {
			t.Errorf("got %s, want %s", &out, want)
		}
	}
}
