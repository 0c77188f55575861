// Command rips times package rips on a distance matrix, for comparison with other programs.
//
//	rips [-prime P] [-repeat N] FILE
//
// FILE holds n x n raw little-endian float32 distances. The output is one JSON object. Its
// "seconds" is the median time of the computation alone, cocycles included; "h0" and "h1" list
// [birth, death] pairs, with null for an infinite death.
package main

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"time"

	"seifert/engine/rips"
)

type report struct {
	Points  int      `json:"points"`
	Prime   int      `json:"prime"`
	Seconds float64  `json:"seconds"`
	H0      [][2]any `json:"h0"`
	H1      [][2]any `json:"h1"`
}

func main() {
	prime := flag.Int("prime", 2, "order of the field of coefficients")
	repeat := flag.Int("repeat", 1, "number of timed runs")
	flag.Parse()
	if err := run(os.Stdout, flag.Args(), *prime, *repeat); err != nil {
		fmt.Fprintln(os.Stderr, "rips:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, files []string, prime, repeat int) error {
	if len(files) != 1 || repeat < 1 {
		return errors.New("usage: rips [-prime P] [-repeat N] FILE, with N at least 1")
	}
	distances, n, err := readMatrix(files[0])
	if err != nil {
		return err
	}
	var diagram *rips.Diagram
	seconds := make([]float64, repeat)
	for i := range seconds {
		start := time.Now()
		if diagram, err = rips.Compute(context.Background(), distances, n, rips.Options{Prime: prime}); err != nil {
			return err
		}
		seconds[i] = time.Since(start).Seconds()
	}
	slices.Sort(seconds)
	return json.NewEncoder(out).Encode(report{n, diagram.Prime, seconds[repeat/2], pairs(diagram.H0), pairs(diagram.H1)})
}

func readMatrix(path string) (distances []float32, n int, err error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, 0, err
	}
	n = int(math.Round(math.Sqrt(float64(len(raw) / 4))))
	if 4*n*n != len(raw) {
		return nil, 0, fmt.Errorf("%s: %d bytes are not a square matrix of float32", path, len(raw))
	}
	distances = make([]float32, n*n)
	_, err = binary.Decode(raw, binary.LittleEndian, distances)
	return distances, n, err
}

// pairs widens the ends, so that a reader that parses doubles gets the exact values.
func pairs(bars []rips.Bar) [][2]any {
	out := make([][2]any, len(bars))
	for i, bar := range bars {
		out[i][0] = float64(bar.Birth)
		if death := float64(bar.Death); !math.IsInf(death, 1) {
			out[i][1] = death
		}
	}
	return out
}
