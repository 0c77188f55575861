package covering

import (
	"context"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
)

// Pieces lists the sets of each connected piece of a nerve, ascending, in the order of their first sets.
func Pieces(nerve *cohomology.Complex) [][]int {
	neighbours := make([][]int, nerve.Vertices)
	for _, e := range nerve.Edges {
		neighbours[e[0]], neighbours[e[1]] = append(neighbours[e[0]], e[1]), append(neighbours[e[1]], e[0])
	}
	var pieces [][]int
	seen := make([]bool, nerve.Vertices)
	for first := range seen {
		if seen[first] {
			continue
		}
		seen[first] = true
		piece := []int{first}
		for at := 0; at < len(piece); at++ {
			for _, next := range neighbours[piece[at]] {
				if !seen[next] {
					seen[next], piece = true, append(piece, next)
				}
			}
		}
		slices.Sort(piece)
		pieces = append(pieces, piece)
	}
	return pieces
}

// Piece is the bundle over one connected piece of a covering.
type Piece struct {
	// Sets are the piece's sets in the whole nerve, and Nerve numbers them from 0 in that order.
	Sets    []int
	Sheets  int
	Nerve   *cohomology.Complex
	Classes *cohomology.Classes
}

// Classify finds the classes of a cochain on each piece of the nerve of a covering.
func Classify(ctx context.Context, nerve *cohomology.Complex, sheets int, cochain []cocycle.O2) ([]Piece, error) {
	var pieces []Piece
	for _, sets := range Pieces(nerve) {
		own, err := restrict(nerve, sets)
		if err != nil {
			return nil, err
		}
		maps := make([]cocycle.O2, len(own.Edges))
		for i, edge := range own.Edges {
			e, _ := nerve.Edge(sets[edge[0]], sets[edge[1]])
			maps[i] = cochain[e]
		}
		omega, theta, err := cocycle.Split(own, maps)
		if err != nil {
			return nil, err
		}
		classes, err := cohomology.Classify(ctx, own, omega, theta)
		if err != nil {
			return nil, err
		}
		pieces = append(pieces, Piece{sets, len(sets) * sheets / nerve.Vertices, own, classes})
	}
	return pieces, nil
}

// restrict returns the connected piece of a nerve that has the given sets.
func restrict(nerve *cohomology.Complex, sets []int) (*cohomology.Complex, error) {
	var kept [][]int
	for _, simplex := range simplices(nerve) {
		if _, held := slices.BinarySearch(sets, simplex[0]); held {
			for i, set := range simplex {
				simplex[i], _ = slices.BinarySearch(sets, set)
			}
			kept = append(kept, simplex)
		}
	}
	return cohomology.NewComplex(len(sets), kept)
}

// simplices copies the edges, triangles and tetrahedra of a nerve.
func simplices(nerve *cohomology.Complex) [][]int {
	var all [][]int
	for _, simplex := range nerve.Edges {
		all = append(all, simplex[:])
	}
	for _, simplex := range nerve.Triangles {
		all = append(all, simplex[:])
	}
	for _, simplex := range nerve.Tetrahedra {
		all = append(all, simplex[:])
	}
	return all
}
