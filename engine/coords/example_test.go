package coords_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
)

// threeArcs returns the nerve of a circle covered by three arcs. Its edges are 01, 02 and 12.
func threeArcs() *cohomology.Complex {
	nerve, err := cohomology.NewComplex(3, [][]int{{0, 1}, {0, 2}, {1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	return nerve
}

func ExampleTrivialize() {
	// Chart 1 runs backwards, from a quarter turn on.
	cochain := []cocycle.O2{{Turns: 0.25, Det: -1}, {Det: 1}, {Turns: 0.25, Det: -1}}
	t, err := coords.Trivialize(context.Background(), threeArcs(), cochain)
	if err != nil {
		log.Fatal(err)
	}
	angle := t.Angle([]int32{0, 1}, []float64{0.5, 0.5}, []cocycle.Phase{cocycle.FromTurns(0.1), cocycle.FromTurns(0.15)})
	fmt.Printf("%.2f turns\n", angle/(2*math.Pi))
	// Output: 0.10 turns
}

func ExampleSynchronize() {
	kleinBottle := []cocycle.O2{{Det: -1}, {Det: 1}, {Det: 1}}
	_, err := coords.Synchronize(context.Background(), threeArcs(), kleinBottle)
	fmt.Println(err)
	// Output: coordinates: there is no global angle, because the bundle is not orientable; use a bundle map, or cut more edges
}

func ExampleNewBundleMap() {
	kleinBottle := []cocycle.O2{{Det: -1}, {Det: 1}, {Det: 1}}
	m, err := coords.NewBundleMap(context.Background(), threeArcs(), kleinBottle)
	if err != nil {
		log.Fatal(err)
	}
	point := make([]float64, m.Dim())
	m.Point(point, []int32{0, 1}, []float64{0.5, 0.5}, []cocycle.Phase{cocycle.FromTurns(0.125), cocycle.FromTurns(-0.125)})
	fmt.Printf("%.2f\n", point)
	// Output: [0.50 0.50 0.50 -0.50 0.00 0.00]
}

func ExampleBundleMap_Reduce() {
	ctx := context.Background()
	m, err := coords.NewBundleMap(ctx, threeArcs(), []cocycle.O2{{Det: -1}, {Det: 1}, {Det: 1}})
	if err != nil {
		log.Fatal(err)
	}
	var points []coords.Membership
	for _, sets := range [][]int32{{0, 1}, {0, 2}, {1, 2}} {
		points = append(points, coords.Membership{Sets: sets, Weights: []float64{0.5, 0.5}})
	}
	reduced, reduction, err := m.Reduce(ctx, 3, points)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(reduced.Dim(), reduction.Dims)
	// Output: 3 [2 3 4 5 6]
}

func ExampleCut() {
	sets, weights := []int32{0, 1, 2}, []float64{0.2, 0.2, 0.6}
	n := coords.Cut(threeArcs(), sets, weights, nil)
	fmt.Printf("%d %.2f\n", sets[:n], weights[:n])
	// Output: [0 2] [0.25 0.75]
}
