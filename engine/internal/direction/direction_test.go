package direction

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func TestEveryFormGivesTheImageOfZ(t *testing.T) {
	const degree = math.Pi / 180
	rapid.Check(t, func(t *rapid.T) {
		rot, tilt, psi := rapid.Float64Range(-180, 360).Draw(t, "rot"), rapid.Float64Range(0, 180).Draw(t, "tilt"), rapid.Float64Range(-180, 180).Draw(t, "psi")
		about := func(degrees float64, axis r3.Vec) quat.Number {
			return quat.Number(r3.NewRotation(degrees*degree, axis))
		}
		q := quat.Mul(quat.Mul(about(rot, r3.Vec{Z: 1}), about(tilt, r3.Vec{Y: 1})), about(psi, r3.Vec{Z: 1}))
		want := r3.Rotation(q).Rotate(r3.Vec{Z: 1})
		for form, values := range map[Form][]float64{
			LatLon: {90 - tilt, rot}, Polar: {tilt, rot}, EulerZYZ: {rot, tilt, psi}, Quaternion: {-3 * q.Real, -3 * q.Imag, -3 * q.Jmag, -3 * q.Kmag},
		} {
			if v, err := form.Vector(values, degree); err != nil || !(r3.Norm(r3.Sub(r3.Vec{X: v[0], Y: v[1], Z: v[2]}, want)) < 1e-12) {
				t.Errorf("%s %v gives %v, want %v: %v", form, values, v, want, err)
			}
		}
	})
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		form   Form
		values []float64
		unit   float64
		want   string
	}{
		{LatLon, []float64{2, 1}, 0, "past a pole in radians"},
		{LatLon, []float64{120, 40}, math.Pi / 180, "the latitude, which comes first"},
		{Polar, []float64{-1, 1}, 1, "past a pole"},
		{EulerZYZ, []float64{1, 1, 170}, 0, "--base-units degrees"},
		{Quaternion, []float64{0, 0, 0, 0}, 0, "no rotation"},
	} {
		if _, err := c.form.Vector(c.values, c.unit); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
