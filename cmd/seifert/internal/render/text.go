package render

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	pb "seifert/gen/go/seifert/v1"
)

const (
	lineWidth  = 96
	labelWidth = 16
)

var baseNames = map[string]string{
	"circle":    "the circle",
	"rp1":       "RP¹, the lines in the plane",
	"sphere":    "the sphere",
	"rp2":       "RP², the lines in space",
	"torus":     "the torus",
	"klein":     "the Klein bottle",
	"euclidean": "the shape that the base points fill",
}

// Text explains a summary to someone who has not read the paper.
func Text(s *pb.Summary) string {
	var p page
	base := cmp.Or(baseNames[s.GetSettings().GetBaseSpace()], "the given cover")
	switch {
	case s.GetConclusive() && isCircle(s):
		p.circle(s)
	case s.GetConclusive() && len(s.GetPieces()) > 0:
		p.covering(s, base)
	case s.GetConclusive():
		p.paragraph("", "Conclusive: "+core(s)+" fill a circle bundle over "+base+
			". Those that share a base point lie on a circle, called its fiber.")
		p.WriteString("\n")
		p.reading(s)
	default:
		p.paragraph("", "Inconclusive: the samples could not be shown to fill a circle bundle.")
		p.WriteString("\n")
		for _, reason := range s.GetReasons() {
			p.paragraph("  - ", reason)
		}
		if s.Orientable != nil {
			p.WriteString("\n")
			p.item("Best reading", Brief(s)+". It failed the checks above, so do not report it as a finding.")
		}
	}
	p.WriteString("\n")
	p.evidence(s)
	for _, note := range s.GetNotes() {
		p.item("Note", note)
	}
	return p.String()
}

// core names the samples that lie on the bundle.
func core(s *pb.Summary) string {
	const nearlyAll = 0.97
	if s.CoreFraction == nil || s.GetCoreFraction() > nearlyAll {
		return "the samples"
	}
	return fmt.Sprintf("%.0f%% of the samples", 100*s.GetCoreFraction())
}

func (p *page) reading(s *pb.Summary) {
	if s.GetTotalSpace() != "" {
		p.item("Total space", s.GetTotalSpace()+". This is the shape that all the samples make together.")
	}
	switch {
	case s.Orientable == nil:
	case s.GetOrientable():
		p.item("Orientable", "yes, as a bundle: one direction of travel can be chosen on all the fibers at once.")
	default:
		p.item("Orientable", "no, as a bundle: carried around some loop in the base, a fiber comes back mirrored.")
	}
	switch number := s.GetEulerNumber(); {
	case s.EulerNumber == nil && len(s.GetInvariantFactors()) > 0:
		p.item("Euler class", fmt.Sprintf("%v, in the sum of cyclic groups of orders %v, where 0 stands for the integers. "+
			"Unless it is zero, no sample can be picked from every fiber in a continuous way.",
			s.GetEulerCoordinates(), s.GetInvariantFactors()))
	case s.EulerNumber == nil:
		p.item("Euler number", "none. This base encloses no surface for the fibers to twist over, so orientability is the whole answer.")
	case number == 0:
		p.item("Euler number", euler(s)+". One point can be picked from every fiber in a continuous way.")
	case s.GetEulerModulus() == 2:
		p.item("Euler number", euler(s)+". No point can be picked from every fiber in a continuous way: "+
			"any choice has an odd number of whirlpools. Over this base only odd or even is defined.")
	default:
		p.item("Euler number", fmt.Sprintf("%d. No point can be picked from every fiber in a continuous way: "+
			"any choice has whirlpools, whose turns add up to %d. Its sign depends on conventions, and is left out.", number, number))
	}
}

// Coverage says how much of the sphere a summary's viewing directions cover.
func Coverage(s *pb.Summary) string {
	return fmt.Sprintf("%.0f%% of the sphere has five or more images in each cell of about 10°.", 100*s.GetDirectionCoverage())
}

func euler(s *pb.Summary) string {
	if s.GetEulerModulus() != 0 {
		return fmt.Sprintf("%d mod %d", s.GetEulerNumber(), s.GetEulerModulus())
	}
	return fmt.Sprint(s.GetEulerNumber())
}

// Brief gives a summary's reading in a few words. It must have one.
func Brief(s *pb.Summary) string {
	text := "non-orientable"
	if s.GetOrientable() {
		text = "orientable"
	}
	if s.EulerNumber != nil {
		text += ", Euler number " + euler(s)
	}
	if s.GetTotalSpace() != "" {
		text += ": " + s.GetTotalSpace()
	}
	return text
}

func (p *page) evidence(s *pb.Summary) {
	settings := s.GetSettings()
	data := Count(s.GetRows(), "row")
	if s.GetDimension() > 0 {
		data += " of " + Count(s.GetDimension(), "value")
	}
	if settings.GetBaseMap() != "" && !isCircle(s) {
		data += ", with base points from the " + settings.GetBaseMap() + " map"
	}
	if s.GetUncoveredRows() > 0 {
		data += "; no fitted set holds " + Count(s.GetUncoveredRows(), "row")
	}
	p.item("Data", data+".")
	if s.DirectionCoverage != nil {
		p.item("Directions", Coverage(s))
	}
	if s.GetEdges() == 0 {
		return
	}
	method := fmt.Sprintf("%s cover the base, with %s and %s.",
		Count(s.GetSets(), "set"), Count(s.GetEdges(), "overlap"), Count(s.GetTriangles(), "triple overlap"))
	if settings.GetFitter() != "" {
		method += " A circle was fitted to each by the " + settings.GetFitter() + " fitter."
	}
	if attempts := s.GetAttempts(); s.GetConclusive() && len(attempts) > 0 && attempts[len(attempts)-1].GetConfirmation() {
		method += " A second cover gave the same answer."
	} else if !s.GetConclusive() && len(attempts) > 1 {
		method += fmt.Sprintf(" This was the best of %d attempts.", len(attempts))
	}
	if weight := s.GetPersistence().GetOmega().GetCobirth(); weight != nil && weight.GetRemovedEdges() == 0 {
		method += fmt.Sprintf(" On the worst overlap, the two sets' angles differ by about %.0f° on average.",
			2*math.Asin(min(weight.GetWeight()/2, 1))*180/math.Pi)
	}
	p.item("Method", method)
	if s.Stability != nil {
		p.item("Stability", fmt.Sprintf("%.0f%% of the resamples, by blocks of neighbouring rows, give the same classes.", 100*s.GetStability()))
	}
	switch settings.GetCoordinates() {
	case "angle":
		text := "one angle along the fiber for each row."
		if settings.GetCut() > 0 {
			text += " It jumps across " + Count(settings.GetCut(), "overlap") + " that had to be cut."
		}
		p.item("Coordinates", text)
	case "bundle-map":
		p.item("Coordinates", fmt.Sprintf("a unit vector of %d values for each row, which varies continuously over the whole bundle.", settings.GetDim()))
	}
}

// Count gives a number with its noun, singular or plural.
func Count[N int | int32 | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// page is text wrapped to the line width.
type page struct{ strings.Builder }

func (p *page) item(label, text string) {
	p.paragraph(fmt.Sprintf("  %-*s", labelWidth-2, label), text)
}

// paragraph starts with lead, and indents later lines as far.
func (p *page) paragraph(lead, text string) {
	p.WriteString(lead)
	column := len(lead)
	for i, word := range strings.Fields(text) {
		length := utf8.RuneCountInString(word)
		if i > 0 && column+1+length > lineWidth {
			p.WriteString("\n" + strings.Repeat(" ", len(lead)))
			column = len(lead)
		} else if i > 0 {
			p.WriteByte(' ')
			column++
		}
		p.WriteString(word)
		column += length
	}
	p.WriteByte('\n')
}

// Command quotes words for a POSIX shell.
func Command(words ...string) string {
	plain := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plain.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
