package synth_test

import (
	"fmt"
	"log"

	"seifert/engine/synth"
)

func ExampleMake() {
	set, err := synth.Make("lens5", synth.Options{Rows: 100, Noise: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(set.Rows, "rows of shape", set.Shape, "over the", set.Space)
	fmt.Println("Euler number", set.Truth.EulerNumber)
	// Output:
	// 100 rows of shape [12] over the sphere
	// Euler number 5
}

func ExampleNames() {
	for _, name := range synth.Names()[:2] {
		fmt.Printf("%s: %s\n", name, synth.Describe(name))
	}
	// Output:
	// wavy-torus: a noisy torus of varying thickness in R³, over the circle
	// klein: a Klein bottle in R⁵, over the circle
}
