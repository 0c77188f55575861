package cocycle

import "math"

// Phase is an angle in fixed point, 2³² to the turn. Sums and differences wrap around exactly.
type Phase uint32

const (
	turn     = 1 << 32
	halfTurn = 1 << 31
)

// FromTurns returns the phase nearest to an angle in turns, and 0 if the angle is not finite.
func FromTurns(turns float64) Phase {
	fraction := turns - math.Floor(turns)
	if math.IsNaN(fraction) {
		return 0
	}
	return Phase(int64(fraction*turn + 0.5))
}

// FromRadians returns the phase nearest to an angle in radians, and 0 if the angle is not finite.
func FromRadians(radians float64) Phase { return FromTurns(radians * (1 / (2 * math.Pi))) }

// Turns returns the angle in [0, 1).
func (p Phase) Turns() float64 { return float64(p) * (1.0 / turn) }

// Radians returns the angle in [0, 2π).
func (p Phase) Radians() float64 { return float64(p) * (2 * math.Pi / turn) }

const (
	tableBits = 10
	stepBits  = 32 - tableBits
)

var unitTable = func() (table [1 << tableBits]struct{ cos, sin float64 }) {
	for i := range table {
		table[i].sin, table[i].cos = math.Sincos(Phase(i << stepBits).Radians())
	}
	return table
}()

// Unit returns the cosine and sine of the angle, to within 1e-14.
func (p Phase) Unit() (cos, sin float64) {
	nearest := (p + 1<<(stepBits-1)) >> stepBits
	d := float64(int32(p-nearest<<stepBits)) * (2 * math.Pi / turn)
	dd := d * d
	c, s := 1-dd*(0.5-dd*(1.0/24)), d-d*dd*(1.0/6)
	u := &unitTable[nearest]
	return u.cos*c - u.sin*s, u.sin*c + u.cos*s
}

// Chord returns the distance in the plane from the angle's point on the unit circle to that of 0.
func (p Phase) Chord() float64 {
	// Halving drops the last bit, worth less than 2e-9.
	_, sin := (p / 2).Unit()
	return 2 * sin
}

// signedTurns returns the angle in [-1/2, 1/2).
func (p Phase) signedTurns() float64 { return float64(int32(p)) * (1.0 / turn) }
