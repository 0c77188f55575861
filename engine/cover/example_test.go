package cover_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"seifert/engine/cover"
)

func ExampleStars() {
	c, err := cover.Stars(cover.RP2, 60, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Len(), "sets and", len(c.Simplices()), "triangles")
	// Output: 60 sets and 118 triangles
}

func ExampleNew() {
	c, err := cover.New(cover.Spec{
		Space:     cover.Circle,
		Centres:   [][]float64{{0}, {2}, {4}},
		Simplices: [][]int{{0, 1}, {1, 2}, {0, 2}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Locate([]float64{2.5}, nil, nil))
	// Output: [1 2] [0.75 0.25]
}

func ExampleBalls() {
	c, err := cover.Balls(cover.Euclidean, [][]float64{{0, 0}, {4, 0}}, 4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Locate([]float64{1, 0}, nil, nil))
	fmt.Println(c.Locate([]float64{1, 9}, nil, nil))
	// Output:
	// [0 1] [0.75 0.25]
	// [] []
}

func ExampleLandmarks() {
	angles := make([]float64, 360)
	for i := range angles {
		angles[i] = float64(i) * math.Pi / 180
	}
	indices, radius, err := cover.Landmarks(context.Background(), cover.Circle, angles, 1, 4, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d landmarks reach within %.0f°\n", len(indices), radius*180/math.Pi)
	// Output: 4 landmarks reach within 45°
}

func ExampleSpace_Normalize() {
	p := make([]float64, 2)
	if err := cover.Klein.Normalize(p, []float64{2*math.Pi + 1, -2}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", p)
	// Output: [1.000 2.000]
}
