package report

import (
	"fmt"
	"strings"

	pb "seifert/gen/go/seifert/v1"
)

func (f *fit) attemptFigure() figure {
	fig := figure{
		Title: "Attempts", Header: []string{"Attempt", "Sets", "Fitter", "Components", "Outcome"},
		Caption: "The search tries fast fitters first, and stops when one passes and a second cover confirms it. " +
			"Good: two passes at the end, whatever failed before; bad: the same check failing throughout, which points to the data.",
	}
	for i, a := range first(f.summary.GetAttempts(), mostLines) {
		name, components, outcome := fmt.Sprint(i+1), "all", "passed"
		if a.GetConfirmation() {
			name += ", second cover"
		}
		if a.GetCore() {
			name += ", without the background"
		}
		if a.GetComponents() > 0 {
			components = grouped(a.GetComponents())
		}
		if len(a.GetFailed()) > 0 {
			outcome = "failed: " + clipped(strings.Join(mapped(a.GetFailed(), badge), ", "))
		}
		fig.Rows = append(fig.Rows, []string{name, grouped(a.GetSets()), clipped(a.GetFitter()), components, outcome})
	}
	return fig
}

func qualityFigures(q *pb.Quality) []figure {
	number := func(x float64) string { return fmt.Sprintf("%.3g", x) }
	roughness := "infinite"
	if q.Roughness != nil {
		roughness = number(q.GetRoughness())
	}
	measures := figure{
		Title: "Measures", Header: []string{"Measure", "Value", "Meaning"},
		Caption: "Smaller is better, and 0 is an exact bundle. Each is a worst case, so one outlier can make it large.",
		Rows: [][]string{
			{"ε", number(q.GetEpsilon()), "The largest disagreement between two charts on any sample, from 0 to 2."},
			{"δ", number(q.GetDelta()), "The furthest that an angle lies from any sample where three sets meet; 0 if none do."},
			{"δ on edges", number(q.GetEdgeDelta()), "The same where two sets meet."},
			{"α", roughness, "The roughness, ε / (1 − δ)."},
			{"defect", number(q.GetCocycleDefect()), "The largest failure of three transitions to close up."},
			{"projection distance", number(q.GetProjectionDistance()), "How far the transitions must move to close up exactly."},
		},
	}
	conditions := figure{
		Title: "Sufficient conditions", Header: []string{"Condition", "Holds", "What it would prove"},
		Caption: "Over a good cover, a condition that holds proves its statement. One that does not is no evidence against the answer: " +
			"real data seldom meets the strict ones, and the verdict does not ask it to.",
	}
	for _, g := range first(q.GetGuarantees(), mostLines) {
		holds := map[bool]string{false: "no", true: "yes"}[g.GetMet()]
		conditions.Rows = append(conditions.Rows, []string{clipped(g.GetName()), holds, clipped(g.GetStatement())})
	}
	return []figure{measures, conditions}
}

// settingsOf spells the settings that were set, by their names in the summary.
func settingsOf(s *pb.Settings) string {
	var parts []string
	for _, setting := range []struct {
		name  string
		value any
	}{
		{"base space", s.GetBaseSpace()}, {"base map", s.GetBaseMap()}, {"base form", s.GetBaseForm()}, {"base units", s.GetBaseUnits()}, {"scale", s.GetScale()},
		{"cover", s.GetCover()}, {"sets", s.GetSets()},
		{"action", s.GetAction()}, {"metric", s.GetMetric()}, {"fitter", s.GetFitter()}, {"components", s.GetComponents()}, {"witness", s.GetWitness()},
		{"coordinates", s.GetCoordinates()}, {"dim", s.GetDim()}, {"cut", s.GetCut()},
	} {
		if value := fmt.Sprint(setting.value); value != "" && value != "0" {
			parts = append(parts, setting.name+" "+clipped(value))
		}
	}
	return strings.Join(append(parts, fmt.Sprint("seed ", s.GetSeed())), " · ")
}
