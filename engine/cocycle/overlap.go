package cocycle

import (
	"math"

	"seifert/engine/internal/fault"
)

// unit is 1 in an Overlap's sums. With it, 2³³ rows reach 2⁶².
const unit = 1 << 29

// Overlap is the summary of the rows on one edge j < k. It holds only integers, so Add and Merge are
// exactly associative and commutative for up to 2³³ rows: any sharding gives the same value.
type Overlap struct {
	// Offset and Det are the reference map, fixed by NewOverlap.
	Offset Phase
	Det    int8

	Rows int64
	// Rotation is the sum of e^i(θj−θk) and Reflection that of e^i(θj+θk), as real and imaginary parts
	// in units of 2⁻²⁹.
	Rotation, Reflection [2]int64
	// Least and Greatest bound the residual θj − reference(θk), in signed units of Phase.
	Least, Greatest int32
}

// Estimate is a witness on one edge, with the evidence for it.
type Estimate struct {
	Map  O2
	Rows int64
	// Coherence is the mean resultant length of the residuals about Map, where 1 is perfect agreement.
	// Rival is the same for the other determinant.
	Coherence, Rival float64
}

// NewOverlap returns the summary of no rows. The reference is a guess at the witness, such as that of a
// sample. LeastSquares does not depend on it; Minimax and MaxError are exact when it is close enough.
func NewOverlap(reference O2) Overlap {
	o := Overlap{Offset: FromTurns(reference.Turns), Det: 1}
	if reference.Det < 0 {
		o.Det = -1
	}
	return o
}

// Add counts one row, given its angles in the two charts.
func (o *Overlap) Add(fj, fk Phase) {
	cos, sin := (fj - fk).Unit()
	o.Rotation[0] += int64(cos * unit)
	o.Rotation[1] += int64(sin * unit)
	cos, sin = (fj + fk).Unit()
	o.Reflection[0] += int64(cos * unit)
	o.Reflection[1] += int64(sin * unit)
	r := int32(residual(o.Offset, o.Det, fj, fk))
	o.widen(r, r)
	o.Rows++
}

func (o *Overlap) widen(least, greatest int32) {
	if o.Rows == 0 {
		o.Least, o.Greatest = least, greatest
	}
	o.Least, o.Greatest = min(o.Least, least), max(o.Greatest, greatest)
}

func residual(offset Phase, det int8, fj, fk Phase) Phase {
	return fj - offset - Phase(det)*fk
}

// Merge adds the rows of another summary, which must have the same reference.
func (o *Overlap) Merge(other Overlap) error {
	if o.Offset != other.Offset || o.Det != other.Det {
		return fault.Field("overlap", "summaries about different references cannot be merged")
	}
	if other.Rows == 0 {
		return nil
	}
	for i := range 2 {
		o.Rotation[i] += other.Rotation[i]
		o.Reflection[i] += other.Reflection[i]
	}
	o.widen(other.Least, other.Greatest)
	o.Rows += other.Rows
	return nil
}

// LeastSquares returns the map with the least sum of squared chord errors. A tie goes to the rotation,
// and no rows give the identity with coherence 0.
func (o *Overlap) LeastSquares() Estimate {
	det, sum := int8(1), o.Rotation
	if o.resultant(-1) > o.resultant(1) {
		det, sum = -1, o.Reflection
	}
	return o.estimate(O2{Turns: math.Atan2(float64(sum[1]), float64(sum[0])) / (2 * math.Pi), Det: det})
}

func (o *Overlap) estimate(m O2) Estimate {
	return Estimate{Map: m, Rows: o.Rows, Coherence: o.resultant(m.Det), Rival: o.resultant(-m.Det)}
}

// resultant returns the mean resultant length of the residuals about any map of one determinant.
func (o *Overlap) resultant(det int8) float64 {
	if o.Rows <= 0 {
		return 0
	}
	sum := o.Rotation
	if det < 0 {
		sum = o.Reflection
	}
	return min(math.Hypot(float64(sum[0]), float64(sum[1]))/(unit*float64(o.Rows)), 1)
}

// Minimax returns the reference turned to the middle of its residuals. The second result says that
// this is provably the map with the least greatest error: the residuals span less than half a turn,
// and those of the other determinant are too spread out to fit a shorter arc.
func (o *Overlap) Minimax() (best Estimate, exact bool) {
	span := int64(o.Greatest) - int64(o.Least)
	middle := o.Offset + Phase(o.Least) + Phase(span/2)
	best = o.estimate(O2{Turns: middle.signedTurns(), Det: o.Det})
	// Angles within h of a point have a mean resultant length of at least cos h. The sums are short by
	// less than one unit per row and part.
	cos, _ := Phase(span / 2).Unit()
	return best, o.Rows > 0 && span < halfTurn && best.Rival+2.0/unit < cos
}

// MaxError returns the greatest chord error of a map over the rows. When the map's determinant is not
// the reference's, or it is half a turn from a point within the residuals' arc, the summary does not
// hold the answer: the result is then the upper bound 2, and exact is false.
func (o *Overlap) MaxError(m O2) (chord float64, exact bool) {
	if o.Rows == 0 {
		return 0, true
	}
	shift := FromTurns(m.Turns) - o.Offset
	if antipode := int32(shift + halfTurn); m.Det != o.Det || o.Least < antipode && antipode < o.Greatest {
		return 2, false
	}
	return max((Phase(o.Least) - shift).Chord(), (Phase(o.Greatest) - shift).Chord()), true
}
