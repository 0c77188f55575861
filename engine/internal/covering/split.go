package covering

import (
	"math"
	"slices"

	"seifert/engine/internal/cluster"
	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// components is the number of principal components in which pieces are told apart.
	components = 16
	// minPieceRows and minPieceShare bound the size of a piece from below, and minLabelled the share of the
	// rows, apart from those trimmed, that the pieces hold together.
	minPieceRows  = 10
	minPieceShare = 0.03
	minLabelled   = 0.8
	// prototypesPerSheet is the number of rows that are kept to outline each piece.
	prototypesPerSheet = 48
)

// graphs are tried in turn on a set. The first decides the number of sheets. Those with more neighbours
// mend a piece that a gap has broken, and those with fewer part pieces that nearly touch.
var graphs = [...]cluster.Options{
	{Neighbours: 12, Trim: 0.02}, {Neighbours: 20}, {Neighbours: 12, Trim: 0.15}, {Neighbours: 8}, {Neighbours: 32},
	{Neighbours: 20, Trim: 0.15}, {Neighbours: 6},
}

// fiber is the sample over one set, without its drift along the base, and its latest split into pieces.
type fiber struct {
	rows []int32
	// places are the rows' images under affine, which acts on a row's features, then 1, then its local
	// coordinates.
	affine, places kernel.Matrix
	labels         []int32
	pieces         int
}

func newFiber(set Set) *fiber {
	f := &fiber{rows: set.Rows}
	if len(set.Rows) < 2*minPieceRows {
		return f
	}
	terms := kernel.NewMatrix(set.Local.Rows, 1+set.Local.Cols)
	for i := range terms.Rows {
		terms.Row(i)[0] = 1
		copy(terms.Row(i)[1:], set.Local.Row(i))
	}
	drift := linear.LeastSquares(terms, set.Features)
	flat := linear.Product(terms, drift)
	for i := range flat.Rows {
		kernel.Centre(flat.Row(i), set.Features.Row(i), flat.Row(i), 1)
	}
	_, axes := linear.Principal(flat, min(components, flat.Cols))
	offsets := linear.Project(axes, drift)
	f.affine, f.places = kernel.NewMatrix(axes.Rows, axes.Cols+terms.Cols), linear.Project(flat, axes)
	for i := range axes.Rows {
		copy(f.affine.Row(i), axes.Row(i))
		kernel.Axpy(-1, offsets.Row(i), f.affine.Row(i)[axes.Cols:])
	}
	f.split(graphs[0])
	return f
}

// split finds the pieces. It counts none if they leave out too many of the rows.
func (f *fiber) split(graph cluster.Options) {
	n := float64(f.places.Rows)
	graph.MinRows = max(minPieceRows, int(minPieceShare*n))
	f.labels, f.pieces = cluster.Split(f.places, graph)
	labelled := 0
	for _, label := range f.labels {
		if label != cluster.None {
			labelled++
		}
	}
	if float64(labelled) < minLabelled*(1-graph.Trim)*n {
		f.pieces = 0
	}
}

// splitInto looks for a graph in which the rows make the given number of pieces.
func (f *fiber) splitInto(pieces int) bool {
	for i := 1; i < len(graphs) && f.pieces != pieces && f.places.Rows > 0; i++ {
		f.split(graphs[i])
	}
	return f.pieces == pieces
}

// splitter puts a row on the sheet of the nearest of a few rows whose sheets are known.
type splitter struct {
	affine, prototypes kernel.Matrix
	sheets             []int32
}

// splitter picks prototypes by farthest-point sampling. It goes on, taking the rows that would be put on
// the wrong sheet, until there are none.
func (f *fiber) splitter() *splitter {
	var (
		picked  []int
		sheets  []int32
		gaps    = slices.Repeat([]float32{math.MaxFloat32}, len(f.labels))
		nearest = slices.Repeat([]int32{cluster.None}, len(f.labels))
	)
	for {
		next, widest := -1, float32(0)
		for i, label := range f.labels {
			wanted := len(picked) < prototypesPerSheet*f.pieces || nearest[i] != label
			if label != cluster.None && wanted && gaps[i] > widest {
				next, widest = i, gaps[i]
			}
		}
		if next < 0 {
			return &splitter{f.affine, linear.Gather(f.places, picked), sheets}
		}
		picked, sheets = append(picked, next), append(sheets, f.labels[next])
		for i := range gaps {
			if gap := kernel.SquaredDistance(f.places.Row(i), f.places.Row(next)); gap < gaps[i] {
				gaps[i], nearest[i] = gap, f.labels[next]
			}
		}
	}
}

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct {
	extended, place []float32
}

func (s *splitter) sheet(features []float32, local []float64, w *Workspace) int32 {
	w.extended, w.place = append(append(w.extended[:0], features...), 1), w.place[:0]
	for _, u := range local {
		w.extended = append(w.extended, float32(u))
	}
	for i := range s.affine.Rows {
		w.place = append(w.place, kernel.Dot(s.affine.Row(i), w.extended))
	}
	sheet, least := s.sheets[0], float32(math.MaxFloat32)
	for i, own := range s.sheets {
		if gap := kernel.SquaredDistance(w.place, s.prototypes.Row(i)); gap < least {
			sheet, least = own, gap
		}
	}
	return sheet
}
