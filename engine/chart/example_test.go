package chart_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"seifert/engine/chart"
)

func ExampleFit() {
	// Rows on a circle about (3, 0), in scrambled order.
	sample := chart.Points{Columns: 2}
	for i := range 200 {
		sin, cos := math.Sincos(float64(i) * 2.4)
		sample.Rows = append(sample.Rows, float32(3+cos), float32(sin))
	}
	fitted, err := chart.Fit(context.Background(), chart.PCA, sample, 0)
	if err != nil {
		log.Fatal(err)
	}

	turns := make([]float32, 2)
	fitted.Chart.Turns(turns, chart.Points{Rows: []float32{4, 0, 3, 1}, Columns: 2}, new(chart.Workspace))
	fmt.Printf("%.2f turns apart\n", math.Abs(math.Remainder(float64(turns[0]-turns[1]), 1)))
	fmt.Println(fitted.Shape.Core, "rows in the hole")
	// Output:
	// 0.25 turns apart
	// 0 rows in the hole
}
