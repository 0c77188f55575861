package density_test

import (
	"context"
	"fmt"
	"log"

	"seifert/engine/density"
)

func ExampleCore() {
	points := []float32{
		0, 0,
		9, 9,
		0, 1,
		-7, 5,
		1, 0,
		4, -8,
	}
	// The half of the points that are closest to their second neighbour.
	core, err := density.Core(context.Background(), points, 2, 2, 0.5, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(core)
	// Output: [0 2 4]
}

func ExampleApproximateCore() {
	// Points on a line, which crowd towards its start.
	points := make([]float32, 1000)
	for i := range points {
		points[i] = float32(i) * float32(i)
	}
	core, err := density.ApproximateCore(context.Background(), points, 1, 2, 0.003, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(core)
	// Output: [0 1 2]
}
