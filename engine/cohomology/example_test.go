package cohomology_test

import (
	"context"
	"fmt"
	"log"

	"seifert/engine/cohomology"
)

func ExampleNewComplex() {
	c, err := cohomology.NewComplex(4, [][]int{{2, 1, 0}, {3, 2}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Edges, c.Triangles)
	fmt.Println(c.Edge(2, 3))
	// Output:
	// [[0 1] [0 2] [1 2] [2 3]] [[0 1 2]]
	// 3 true
}

// The surface of a tetrahedron, with a quarter turn of curvature on each face, carries the Hopf bundle.
func ExampleClassify() {
	nerve, err := cohomology.NewComplex(4, [][]int{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}})
	if err != nil {
		log.Fatal(err)
	}
	omega := []int8{1, 1, 1, 1, 1, 1}
	theta := []float64{0, 0, 0, 0.25, -0.25, 0.25}
	classes, err := cohomology.Classify(context.Background(), nerve, omega, theta)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(classes.Nerve.Homology, classes.Euler, classes.EulerNumber, cohomology.TotalSpace(classes))
	// Output: sphere [0 0 0 1] 1 3-sphere
}

// A Klein bottle over three arcs becomes trivial once the base is cut open at its worst overlap.
func ExamplePersist() {
	ctx := context.Background()
	nerve, err := cohomology.NewComplex(3, [][]int{{0, 1}, {0, 2}, {1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	classes, err := cohomology.Classify(ctx, nerve, []int8{-1, 1, 1}, []float64{0, 0, 0})
	if err != nil {
		log.Fatal(err)
	}
	filtration, err := cohomology.NewFiltration(nerve, []float64{0.1, 0.3, 0.2})
	if err != nil {
		log.Fatal(err)
	}
	lifetimes, err := cohomology.Persist(ctx, filtration, classes)
	if err != nil {
		log.Fatal(err)
	}
	death := lifetimes.Omega.Codeath
	fmt.Println(death.Removed, death.Weight, filtration.Stage(death.Removed).Edges)
	// Output: 1 0.2 [[0 1] [1 2]]
}
