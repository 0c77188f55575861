package model

import (
	"context"
	"errors"
	"math"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/member"
)

// Fiber gives every row one angle, on a stage of the nerve where the bundle is trivial. If the model's
// coordinates are an angle, it is that one.
type Fiber struct {
	stage *cohomology.Complex
	angle *coords.Trivialization
	spec  coords.TrivializationSpec
}

func newFiber(stage *cohomology.Complex, angle *coords.Trivialization) *Fiber {
	return &Fiber{stage, angle, angle.Spec()}
}

// cutOpen removes the heaviest edges until the bundle has a global angle. It returns nil if even then the
// transition maps contradict each other, which only an inconclusive fit's can.
func cutOpen(ctx context.Context, b Bundle) (*Fiber, error) {
	stage, cochain := b.stage(b.Persistence.Trivial().Removed)
	angle, err := coords.Trivialize(ctx, stage, cochain)
	if _, obstructed := errors.AsType[*fault.Input](err); obstructed {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return newFiber(stage, angle), nil
}

// Angles appends each row's angle in radians to angles, and first plus the place of each row that lies
// next to a cut to cutRows. It leaves the table as it is.
func (f *Fiber) Angles(angles []float64, cutRows []int, t *member.Table, first int) ([]float64, []int) {
	var row member.Table
	for i := range t.Len() {
		row.Reset()
		row.AppendRow(t, i)
		kept := coords.Cut(f.stage, row.Sets, row.Weights, row.Angles)
		if kept < len(row.Sets) {
			cutRows = append(cutRows, first+i)
		}
		angles = append(angles, f.angle.Angle(row.Sets[:kept], row.Weights[:kept], row.Angles[:kept]))
	}
	return angles, cutRows
}

// localAngles inverts the global angle over one simplex of the stage. The paper's angle is the weighted
// mean of f̂_j + μ_j, and this takes all those terms to be equal, which is continuous in the weights.
func (f *Fiber) localAngles(dst []cocycle.Phase, radians float64, sets []int32, weights []float64) {
	for i, j := range sets {
		turns := radians / (2 * math.Pi)
		for at, k := range sets {
			if e, _ := f.stage.Edge(int(j), int(k)); j < k {
				turns += weights[at] * f.spec.Shifts[e]
			} else if j > k {
				turns -= weights[at] * f.spec.Shifts[e]
			}
		}
		dst[i] = cocycle.FromTurns(f.spec.Gauge[j].Inverse().Apply(turns))
	}
}
