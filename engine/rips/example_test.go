package rips_test

import (
	"context"
	"fmt"
	"log"

	"seifert/engine/rips"
)

// The corners of a 3 x 4 rectangle make a loop once its long sides are in, and the diagonals fill it.
func ExampleCompute() {
	distances := []float32{
		0, 3, 5, 4,
		3, 0, 4, 5,
		5, 4, 0, 3,
		4, 5, 3, 0,
	}
	diagram, err := rips.Compute(context.Background(), distances, 4, rips.Options{Prime: 41})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("components:", diagram.H0)
	fmt.Println("loops:", diagram.H1)
	fmt.Printf("cocycle: %+v\n", diagram.Cocycles[0])
	// Output:
	// components: [{0 +Inf} {0 4} {0 3} {0 3}]
	// loops: [{4 5}]
	// cocycle: [{I:1 J:2 Value:1}]
}
