package cloud

import (
	"math"
	"slices"

	"seifert/engine/internal/linear"
)

// Picture returns three values for each landmark: its place along the landmarks' leading principal axes,
// times a unit. It also returns each landmark's angle around each loop, in radians.
func (s *Shape) Picture(unit float64) (places, angles []float64) {
	centred := s.Vectors
	centred.Data = slices.Clone(centred.Data)
	linear.SubtractMean(centred)
	_, axes := linear.Principal(centred, 3)
	places = linear.Widen(linear.Project(centred, axes))
	for i := range places {
		places[i] *= unit
	}
	for i := range s.Landmarks {
		for _, m := range s.Maps {
			angles = append(angles, 2*math.Pi*m.Angles[i])
		}
	}
	return places, angles
}
