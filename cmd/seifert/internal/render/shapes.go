package render

import (
	"cmp"
	"fmt"

	pb "seifert/gen/go/seifert/v1"
)

// isCircle reports whether the samples were fitted as one circle, which is the bundle over a point.
func isCircle(s *pb.Summary) bool { return s.GetSettings().GetBaseMap() == "point" }

func (p *page) circle(s *pb.Summary) {
	p.paragraph("", "Conclusive: the samples lie on one circle.")
	p.WriteString("\n")
	p.item("Total space", "circle. It may be bent or knotted, and the samples' spread across it looks like noise.")
	p.item("Method", "The "+s.GetSettings().GetFitter()+" fitter traced the circle, and its angle agrees with that of the samples' one loop.")
	if s.GetSettings().GetCoordinates() == "angle" {
		p.item("Coordinates", "the angle around the circle for each row.")
	}
}

// covering explains a bundle over a covering of the base.
func (p *page) covering(s *pb.Summary, base string) {
	p.paragraph("", fmt.Sprintf("Conclusive: the samples that share a base point lie on %d circles. They fill a circle bundle over "+
		"the covering of the base that has a sheet for each of those circles. The base is %s.", s.GetSheets(), base))
	p.WriteString("\n")
	pieces := s.GetPieces()
	if len(pieces) == 1 {
		p.item("Covering", fmt.Sprintf("%s, with %s. What follows describes the bundle over it.",
			cmp.Or(pieces[0].GetBase(), "connected"), Count(s.GetSheets(), "sheet")))
		p.reading(s)
		return
	}
	p.item("Covering", fmt.Sprintf("falls into %d separate pieces, each with a bundle of its own.", len(pieces)))
	for i, piece := range pieces {
		reading := &pb.Summary{
			Orientable: piece.Orientable, EulerNumber: piece.EulerNumber, EulerModulus: piece.EulerModulus, TotalSpace: piece.GetTotalSpace(),
		}
		p.item(fmt.Sprint("Piece ", i), fmt.Sprintf("%s, over %s with %s.",
			Brief(reading), cmp.Or(piece.GetBase(), "a base"), Count(piece.GetSheets(), "sheet")))
	}
}
