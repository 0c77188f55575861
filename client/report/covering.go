package report

import (
	"cmp"
	"fmt"
	"slices"

	"seifert/client/report/internal/svg"
	pb "seifert/gen/go/seifert/v1"
)

// sheets is the number of sets over each set of the base. Set i of a covering lies over set i / sheets.
func (f *fit) sheets() int {
	if n := int(f.summary.GetSheets()); n > 1 && len(f.sets)%n == 0 {
		return n
	}
	return 1
}

// levels renumbers the sheets over each set of the base, so that they keep their numbers along a spanning
// tree of it. The overlaps on which they still change are where the covering is cut and glued.
func (f *fit) levels() []int {
	sheets, levels := f.sheets(), slices.Repeat([]int{-1}, len(f.sets))
	for root := 0; root < len(f.sets); root += sheets {
		if levels[root] >= 0 {
			continue
		}
		for sheet := range sheets {
			levels[root+sheet] = sheet
		}
		for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
			for set := queue[0]; set < queue[0]+sheets; set++ {
				for _, e := range f.star[set] {
					if other, _ := f.edges[e].from(set); levels[other] < 0 {
						if levels[other] = levels[set]; other%sheets == 0 {
							queue = append(queue, other)
						}
					}
				}
			}
		}
	}
	return levels
}

// spreadSheets draws the sheets over a circle as rings, one inside another.
func (f *fit) spreadSheets() {
	if f.sheets() > 1 && f.space != nil && f.space.period > 0 {
		for set, level := range f.levels() {
			f.sets[set].centre.Y = 2*float64(level)/float64(f.sheets()-1) - 1
		}
	}
}

func (f *fit) coveringFigures() []figure {
	levels, pieces := f.levels(), first(f.summary.GetPieces(), mostLines)
	swaps := func(e edge) bool { return levels[e.j] != levels[e.k] }
	picture := figure{
		Title:   "The covering",
		Reading: fmt.Sprintf("Over each base point lie %d circles, one on each sheet.", f.sheets()),
		Keys:    []key{{"keeps", "each circle stays on its sheet"}, {"flips", "the circles change sheets"}},
		Caption: sentences(f.space.legend, "Follow the circles around a loop of the base: at each marked overlap they change places. "+
			"The marks can be moved by renumbering the sheets, but not removed."),
	}
	picture.Pictures = f.drawMap("covering", picture.Title, nil, func(p *svg.Picture, w window) {
		var staying, swapping svg.Path
		for _, i := range spread(len(f.edges), drawnEdges) {
			e, path := f.edges[i], &staying
			if swaps(e) {
				path = &swapping
			}
			for _, points := range w.trace(f.sets[e.j].centre, f.sets[e.k].centre) {
				path.Line(points...)
			}
		}
		p.Draw("edge keeps", staying)
		p.Draw("edge flips", swapping)
	})
	table := figure{
		Title: "The bundle over each piece of the covering", Header: []string{"piece", "sheets", "base", "bundle", "total space"},
		Caption: "A covering falls into pieces if some circles never change places with the others.",
	}
	for i, piece := range pieces {
		table.Rows = append(table.Rows, []string{
			fmt.Sprint(i), fmt.Sprint(piece.GetSheets()), typeset(piece.GetBase()), pieceKind(piece), typeset(piece.GetTotalSpace()),
		})
	}
	return []figure{picture, table}
}

func pieceKind(piece *pb.Piece) string {
	kind := "non-orientable"
	if piece.GetOrientable() {
		kind = "orientable"
	}
	if piece.EulerNumber != nil {
		kind += fmt.Sprint(", Euler number ", piece.GetEulerNumber())
	}
	if piece.GetEulerModulus() != 0 {
		kind += fmt.Sprintf(" (mod %d)", piece.GetEulerModulus())
	}
	return kind
}

// baseOf names the space that the bundle lies over.
func baseOf(s *pb.Summary) string {
	base := cmp.Or(baseNames[s.GetSettings().GetBaseSpace()], "the given cover")
	switch pieces := s.GetPieces(); {
	case s.GetSheets() < 2:
		return base
	case len(pieces) == 1 && pieces[0].GetBase() != "":
		return fmt.Sprintf("a covering of %s with %d sheets (a %s)", base, s.GetSheets(), typeset(pieces[0].GetBase()))
	}
	return fmt.Sprintf("a covering of %s with %d sheets", base, s.GetSheets())
}
