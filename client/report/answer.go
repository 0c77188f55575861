package report

import (
	"cmp"
	"fmt"
	"slices"

	pb "seifert/gen/go/seifert/v1"
)

// answer is the top of the page.
type answer struct {
	Conclusive bool
	// Name and Kind give the reading, in an inconclusive fit too. Either may be empty.
	Name, Kind string
	// Meaning explains a conclusive reading, or else what went wrong.
	Meaning []string
	Facts   string
	// Setting introduces the words that the page uses.
	Setting string
}

var baseNames = map[string]string{
	"circle": "the circle", "rp1": "the projective line RP¹", "sphere": "the sphere", "rp2": "the projective plane RP²",
	"torus": "the torus", "klein": "the Klein bottle", "euclidean": "the shape that the base points fill",
}

var basePoints = map[string]string{
	"flow-axis": "the main axis of its flow", "gradient-axis": "the axis along which its brightness changes",
	"inertia-axis": "the axis of its density", "circular": "its place on a prominent loop in the data",
	"toroidal": "its places on two loops in the data",
}

// plainFaults puts each check's failure in a few words. The finding's own reason has the details.
var plainFaults = map[string]string{
	"rows":         "There are too few different samples to show any shape.",
	"base":         "No base could be found from the shape of the samples.",
	"units":        "The base angles do not seem to be in radians.",
	"dependence":   "Samples that are alike do not have nearby base points, so the base may not belong to them.",
	"steps":        "The base takes too few values for each ring to be matched with the next.",
	"stability":    "The answer rests on a few runs of neighbouring samples.",
	"sheets":       "Samples with the same base point fall into several separate pieces, where there should be one ring.",
	"coverage":     "The samples, or the sets that hold them, do not cover the base in one piece.",
	"seam":         "The samples do not join up where the base wraps around, so it may not be the space that was named.",
	"directions":   "No reproducible viewing directions were found in the images.",
	"projection":   "The images behave as projections, but the twist that was read is one that projections cannot have.",
	"shuffle":      "The base points explain the images little better than shuffled ones do.",
	"symmetry":     "The images repeat after part of a turn, as those of a symmetric molecule do, so they have no single angle.",
	"chart":        "In some parts of the base, no circle could be fitted to the samples.",
	"hollow":       "Samples with the same base point should form a ring, but its middle is not empty.",
	"pinch":        "Over part of the base, the ring of samples fills in or shrinks to a point.",
	"strays":       "Too many samples lie off the ring that the others form.",
	"gap":          "Samples with the same base point should form a whole ring, but stretches of it are empty.",
	"strands":      "Samples with the same base point form several strands, where there should be one ring.",
	"spiral":       "Samples with the same base point should form a ring, but its ends pass each other and never meet.",
	"support":      "Some neighbouring parts of the base share too few samples to be compared.",
	"coherence":    "Neighbouring parts of the base disagree on the angles of the samples that they share.",
	"orientation":  "It cannot be told whether some neighbouring rings run the same way or opposite ways.",
	"cocycle":      "Neighbouring rings contradict each other where three or more parts of the base meet.",
	"confirmation": "The answer did not hold up when it was worked out a second way.",
}

func answerOf(s *pb.Summary) answer {
	a := answer{Conclusive: s.GetConclusive(), Name: typeset(s.GetTotalSpace()), Kind: kindOf(s)}
	if a.Conclusive {
		a.Name, a.Meaning = cmp.Or(a.Name, "circle bundle"), meaningOf(s)
	}
	for _, finding := range first(s.GetFindings(), mostLines) {
		if plain := plainFaults[finding.GetCheck()]; plain != "" && !slices.Contains(a.Meaning, plain) {
			a.Meaning = append(a.Meaning, plain)
		}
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
	if s.GetConclusive() && s.CoreFraction != nil {
		a.Facts += fmt.Sprintf(" · %.0f%% of the samples lie near the bundle", 100*s.GetCoreFraction())
	}
	if s.Stability != nil {
		a.Facts += fmt.Sprintf(" · %.0f%% of resamples agree", 100*s.GetStability())
	}
	a.Setting = fmt.Sprintf("Every sample has a base point: here, %s. The samples form a circle bundle if those that share a base point "+
		"always make up a circle, called the fiber. Seifert splits the base into overlapping sets, gives the samples in each set an angle "+
		"(the set's chart), and compares the charts where the sets overlap.",
		cmp.Or(basePoints[s.GetSettings().GetBaseMap()], "one that came with the input"))
	if s.GetCloud() != nil && s.GetSets() == 0 {
		a.Setting = "The samples came without base points, so Seifert looked among their loops for a circle or a torus to serve as their base."
	}
	if isCircle(s) {
		return circleAnswer(a)
	}
	return a
}

func kindOf(s *pb.Summary) string {
	if s.Orientable == nil {
		return ""
	}
	kind, euler := "a non-orientable", "twisted Euler number"
	if s.GetOrientable() {
		kind, euler = "an orientable", "Euler number"
	}
	kind += " circle bundle over " + baseOf(s)
	switch {
	case s.EulerNumber == nil:
		return kind
	case s.GetEulerModulus() != 0:
		return fmt.Sprintf("%s, with %s %d (mod %d)", kind, euler, s.GetEulerNumber(), s.GetEulerModulus())
	}
	return fmt.Sprintf("%s, with %s %d", kind, euler, s.GetEulerNumber())
}

func meaningOf(s *pb.Summary) []string {
	if len(s.GetPieces()) > 1 {
		return []string{"The samples fall into separate pieces, and each is a circle bundle of its own."}
	}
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
