// Package direction turns the ways in which people write a direction into unit vectors.
package direction

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Form is one way to write a direction. The empty form stands for a vector.
type Form string

// The forms. A rotation stands for the image of the z axis under it.
const (
	LatLon     Form = "lat-lon"    // latitude from the equator, and longitude from the x axis towards y
	Polar      Form = "polar"      // the angle from the z axis, and the longitude
	EulerZYZ   Form = "euler-zyz"  // turns about z, the new y and the new z; the last may be left out
	Quaternion Form = "quaternion" // w, x, y, z
)

// Forms lists them. Stored models refer to a form by its position here.
var Forms = []Form{LatLon, Polar, EulerZYZ, Quaternion}

var widths = map[Form][]int{LatLon: {2}, Polar: {2}, EulerZYZ: {2, 3}, Quaternion: {4}}

// Fits reports whether a direction in this form can have that many values.
func (f Form) Fits(columns int) bool { return slices.Contains(widths[f], columns) }

// Columns is the usual number of values.
func (f Form) Columns() int { return slices.Max(widths[f]) }

// HasAngles reports whether the values are angles.
func (f Form) HasAngles() bool { return f != "" && f != Quaternion }

// Vector returns the direction that some values stand for. unit is the radians in a unit of their angles,
// or 0 if that was not declared: then they must be plausible as radians.
func (f Form) Vector(values []float64, unit float64) ([3]float64, error) {
	if f == Quaternion {
		return turnedZ(values)
	}
	const slack = 1e-3 // for a right angle that was rounded, as to 1.571
	hint := ""
	if unit == 0 {
		unit, hint = 1, " in radians; if these are degrees, give --base-units degrees"
		if i := slices.IndexFunc(values, func(v float64) bool { return math.Abs(v) > 2*math.Pi+slack }); i >= 0 {
			return [3]float64{}, fmt.Errorf("the angle %.6g is more than a turn in radians; give --base-units degrees, or --base-units radians if that is meant", values[i])
		}
	}
	polar, longitude := values[0]*unit, values[1]*unit
	switch {
	case f == EulerZYZ:
		polar, longitude = longitude, polar
	case f == LatLon && math.Abs(polar) > math.Pi/2+slack:
		return [3]float64{}, fmt.Errorf("the latitude, which comes first, is %.6g, and that is past a pole%s", values[0], hint)
	case f == LatLon:
		polar = math.Pi/2 - polar
	case polar < -slack || polar > math.Pi+slack:
		return [3]float64{}, fmt.Errorf("the angle from the z axis, which comes first, is %.6g, and that is past a pole%s", values[0], hint)
	}
	sinPolar, cosPolar := math.Sincos(polar)
	sin, cos := math.Sincos(longitude)
	return [3]float64{sinPolar * cos, sinPolar * sin, cosPolar}, nil
}

// turnedZ returns q k q⁻¹, which is the Hopf map. The quaternion need not have length 1.
func turnedZ(q []float64) ([3]float64, error) {
	length := math.Hypot(math.Hypot(q[0], q[1]), math.Hypot(q[2], q[3]))
	if length == 0 {
		return [3]float64{}, errors.New("the quaternion is zero, so it is no rotation")
	}
	w, x, y, z := q[0]/length, q[1]/length, q[2]/length, q[3]/length
	return [3]float64{2 * (x*z + w*y), 2 * (y*z - w*x), w*w + z*z - x*x - y*y}, nil
}
