package basemap_test

import (
	"fmt"
	"log"
	"math"

	"seifert/engine/basemap"
)

func ExampleNewFlowAxis() {
	m, err := basemap.NewFlowAxis([]int{4})
	if err != nil {
		log.Fatal(err)
	}
	axis := make([]float64, 1)
	m.Point64(axis, []float64{1, -2, 1, -2}) // The vectors (1, 1) and (−2, −2).
	fmt.Printf("%.0f°\n", axis[0]*180/math.Pi)
	// Output: 45°
}

func ExampleNewGradientAxis() {
	m, err := basemap.NewGradientAxis([]int{3, 3})
	if err != nil {
		log.Fatal(err)
	}
	axis := make([]float64, 1)
	m.Point32(axis, []float32{
		0, 0, 0,
		1, 1, 1,
		0, 0, 0,
	})
	fmt.Printf("%.0f°\n", axis[0]*180/math.Pi)
	// Output: 90°
}

func ExampleNewInertiaAxis() {
	var rod [125]float64
	for j := 1; j <= 3; j++ {
		rod[2*25+j*5+2] = 1
	}
	m, err := basemap.NewInertiaAxis([]int{5, 5, 5}, [][]float64{rod[:]})
	if err != nil {
		log.Fatal(err)
	}
	axis := make([]float64, 3)
	m.Point64(axis, rod[:])
	fmt.Println("a rod:", m.Largest, "along the second axis:", math.Abs(axis[1]) > 0.999)
	// Output: a rod: true along the second axis: true
}
