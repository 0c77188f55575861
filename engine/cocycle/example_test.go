package cocycle_test

import (
	"fmt"
	"log"

	"seifert/engine/cocycle"
)

// mirrored returns the angles of some rows in two charts, one a mirror image of the other.
func mirrored() (fj, fk []cocycle.Phase) {
	for _, turns := range []float64{0, 0.25, 0.5, 0.75} {
		fj, fk = append(fj, cocycle.FromTurns(0.1-turns)), append(fk, cocycle.FromTurns(turns))
	}
	return fj, fk
}

func ExampleLeastSquares() {
	fj, fk := mirrored()
	e := cocycle.LeastSquares(fj, fk)
	fmt.Printf("%.2f turns, determinant %d, coherence %.2f against %.2f\n", e.Map.Turns, e.Map.Det, e.Coherence, e.Rival)
	// Output: 0.10 turns, determinant -1, coherence 1.00 against 0.00
}

func ExampleMinimax() {
	fj, fk := mirrored()
	fj[0] += cocycle.FromTurns(0.2) // an outlier moves the witness by half its error
	e := cocycle.Minimax(fj, fk)
	_, greatest := cocycle.Errors(e.Map, fj, fk)
	fmt.Printf("%.2f turns, greatest error %.3f\n", e.Map.Turns, greatest)
	// Output: 0.20 turns, greatest error 0.618
}

func ExampleOverlap() {
	fj, fk := mirrored()
	guess := cocycle.O2{Turns: 0.12, Det: -1}
	shards := [2]cocycle.Overlap{cocycle.NewOverlap(guess), cocycle.NewOverlap(guess)}
	for i := range fj {
		shards[i%2].Add(fj[i], fk[i])
	}
	if err := shards[0].Merge(shards[1]); err != nil {
		log.Fatal(err)
	}
	e, exact := shards[0].Minimax()
	fmt.Printf("%d rows, %.2f turns, exact: %v\n", e.Rows, e.Map.Turns, exact)
	// Output: 4 rows, 0.10 turns, exact: true
}

func ExampleGuarantees() {
	for _, g := range cocycle.Guarantees(0.380, 0.545, 0.312) {
		if !g.Met {
			fmt.Printf("%s fails at %.2f\n", g.Name, g.Value)
		}
	}
	// Output:
	// α < √2/20 fails at 0.84
	// α < 1/28 fails at 0.84
	// defect < 1/9 fails at 0.31
}
