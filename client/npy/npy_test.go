package npy_test

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"testing"

	"seifert/client/input"
	"seifert/client/npy"
)

func ExampleNewWriter() {
	var file bytes.Buffer
	w, err := npy.NewWriter(&file, input.Float64, 2, 3)
	if err != nil {
		log.Fatal(err)
	}
	if err := w.WriteValues([]float64{1, 2, 3, 4, 5, 6}); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s\n", bytes.TrimSpace(file.Bytes()[10:128]))
	// Output: {'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }
}

func TestUnknownRowsMatchNumPy(t *testing.T) {
	want, err := os.ReadFile("../input/testdata/plain.npy")
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "out.npy"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	w, err := npy.NewWriter(file, input.Float32, npy.UnknownRows, 2, 3)
	for i := 0; i < 30 && err == nil; i++ {
		err = w.WriteValues([]float64{float64(i/6*10+i%6) - 7.5})
	}
	if err == nil {
		err = w.Close()
	}
	if got, _ := os.ReadFile(file.Name()); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestBrokenPromises(t *testing.T) {
	if _, err := npy.NewWriter(new(bytes.Buffer), input.Float32, npy.UnknownRows); err == nil {
		t.Error("an unknown row count was accepted without seeking")
	}
	for _, values := range []int{2, 5, 6} {
		w, err := npy.NewWriter(new(bytes.Buffer), input.Float32, 2, 2)
		if err != nil || w.WriteValues(make([]float64, values)) != nil || w.Close() == nil {
			t.Errorf("%d values in place of 4 did not fail at Close: %v", values, err)
		}
	}
}
