package report

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

func TestTurningImagesAreDrawnAsAverages(t *testing.T) {
	// Three spots of different brightness turn together, and one of them circles as the base point does.
	const side, rows = 15, 600
	random := rand.New(rand.NewPCG(1, 2))
	var pixels, base []float64
	for range rows {
		phase, turn := tau*random.Float64(), tau*random.Float64()
		for i := range side * side {
			sin, cos := math.Sincos(turn)
			dx, dy := float64(i%side-side/2), float64(i/side-side/2)
			spot := func(x, y float64) float64 {
				return math.Exp(-math.Pow(math.Hypot(dx*cos+dy*sin-x, dy*cos-dx*sin-y), 2) / 2)
			}
			pixels = append(pixels, spot(4, 0)+0.5*spot(0, 4)+2*spot(2.5*math.Cos(phase)-2, 2.5*math.Sin(phase)-1)+0.1*random.NormFloat64())
		}
		base = append(base, phase)
	}
	in := client.Input{Samples: client.Slice(pixels, side, side), Base: client.Slice(base)}
	page := record(t, in, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Action: pb.Action_ACTION_ROTATION}).html(t, Options{})
	expect(t, page, "Averages over the base", "Images that the templates never saw", "action rotation")
	if strings.Contains(page, "Charts, worst first") || strings.Contains(page, fiberQuestion.text) {
		t.Error("the page speaks of circles that were never measured")
	}
}
