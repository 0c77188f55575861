package report

import (
	"cmp"
	"fmt"
	"strings"

	pb "seifert/gen/go/seifert/v1"
)

// answer is the top of the page.
type answer struct {
	Conclusive bool
	// Name and Kind give the reading, in an inconclusive fit too. Either may be empty.
	Name, Kind string
	// Meaning explains a conclusive reading.
	Meaning []string
	Facts   string
	// Setting introduces the words that the page uses.
	Setting string
}

var baseNames = map[string]string{
	"circle": "the circle", "rp1": "RP¹, the lines in a plane", "sphere": "the sphere", "rp2": "RP², the axes in space",
	"torus": "the torus", "klein": "the Klein bottle", "euclidean": "the shape that the base points fill",
}

var basePoints = map[string]string{
	"flow-axis": "the main axis of its flow", "gradient-axis": "the axis along which its brightness changes",
	"inertia-axis": "the axis of its density", "circular": "its place on the most prominent circle in the data",
}

func answerOf(s *pb.Summary) answer {
	a := answer{Conclusive: s.GetConclusive(), Name: typeset(s.GetTotalSpace()), Kind: kindOf(s)}
	if a.Conclusive {
		a.Name, a.Meaning = cmp.Or(a.Name, "circle bundle"), meaningOf(s)
	}
	a.Facts = fmt.Sprintf("%s of %s", count(s.GetRows(), "sample"), count(s.GetDimension(), "value"))
	if s.GetDimension() == 0 {
		a.Facts = count(s.GetRows(), "row")
	}
	if s.GetEdges() > 0 {
		a.Facts += fmt.Sprintf(" · %s · %s", count(s.GetSets(), "set"), count(s.GetEdges(), "overlap"))
	}
	if s.GetUncoveredRows() > 0 {
		a.Facts += fmt.Sprintf(" · %s in no fitted set", count(s.GetUncoveredRows(), "row"))
	}
	a.Setting = fmt.Sprintf("Every sample has a base point: here, %s. The samples form a circle bundle if those that share a base point "+
		"always make up a circle, called the fiber. Seifert splits the base into overlapping sets, gives the samples in each set an angle "+
		"(the set's chart), and compares the charts where the sets overlap.",
		cmp.Or(basePoints[s.GetSettings().GetBaseMap()], "one that came with the input"))
	return a
}

func kindOf(s *pb.Summary) string {
	if s.Orientable == nil {
		return ""
	}
	parts := []string{"a non-orientable circle bundle"}
	if s.GetOrientable() {
		parts[0] = "an orientable circle bundle"
	}
	parts[0] += " over " + cmp.Or(baseNames[s.GetSettings().GetBaseSpace()], "the given cover")
	switch {
	case s.EulerNumber == nil:
	case s.GetEulerModulus() != 0:
		parts = append(parts, fmt.Sprintf("with Euler number %d (mod %d)", s.GetEulerNumber(), s.GetEulerModulus()))
	case s.GetOrientable():
		parts = append(parts, fmt.Sprintf("with Euler number %d", s.GetEulerNumber()))
	default:
		parts = append(parts, fmt.Sprintf("with twisted Euler number %d", s.GetEulerNumber()))
	}
	return strings.Join(parts, ", ")
}

func meaningOf(s *pb.Summary) []string {
	meaning := []string{"Non-orientable: follow the circle of samples around a certain loop in the base, and it comes back mirrored."}
	if s.GetOrientable() {
		meaning[0] = "Orientable: follow the circle of samples around any loop in the base, and it comes back running the same way."
	}
	twisted := !s.GetOrientable()
	for _, coordinate := range s.GetEulerCoordinates() {
		twisted = twisted || coordinate != 0
	}
	const marking = "try to mark a zero on every circle, smoothly over the whole base, and "
	switch n := s.GetEulerNumber(); {
	case s.EulerNumber == nil && twisted && s.GetOrientable():
		meaning = append(meaning, "The Euler class is not zero: "+marking+"you are left with whirlpools that no choice removes.")
	case s.EulerNumber == nil:
	case n == 0:
		meaning = append(meaning, "Euler number 0: a zero can be marked on every circle, smoothly over the whole base.")
	default:
		twisted = true
		meaning = append(meaning, fmt.Sprintf("Euler number %d: %syou are left with %s, where the mark spins a full turn around a point.",
			n, marking, count(n, "whirlpool")))
	}
	if twisted {
		return append(meaning, "So no single angle describes all the samples: any such angle must jump somewhere.")
	}
	return append(meaning, "So the bundle is untwisted: a base point and one angle describe every sample.")
}
