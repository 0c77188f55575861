package cloud

import (
	"slices"

	"seifert/engine/internal/circular"
)

// Base is a space over which a cloud may be a circle bundle, given by the angles that map to it: none for
// a point, one for a circle and two for a torus.
type Base []*circular.Map

// Bases proposes bases for the cloud, the likeliest first.
func (s *Shape) Bases() []Base {
	switch {
	case len(s.Maps) == 1 && s.Dimension == 1:
		return []Base{{}}
	case len(s.Maps) == 1:
		// Noise can make a circle look thick, but a thin torus must not be taken for a noisy circle.
		return append(s.Circles(), Base{})
	case s.Dimension == 1:
		return nil
	case s.Dimension == 2:
		return s.Circles()
	}
	// Each failed fit takes long, and a third choice of loops seldom does better than the first two.
	tori, circles := s.Tori(), s.Circles()
	return slices.Concat(tori[:min(len(tori), 2)], circles[:min(len(circles), 2)])
}

// Circles proposes circles as bases, the smoothest first.
func (s *Shape) Circles() []Base {
	if len(s.Maps) > maxBundleLoops {
		return nil
	}
	var bases []Base
	for k, m := range s.Maps {
		// A second loop on a torus crosses the first. A short one that does not may be a hole in the sample.
		crosses := slices.ContainsFunc(s.crossing, func(pair [2]int) bool { return pair[0] == k || pair[1] == k })
		if crosses || k == 0 && (len(s.Maps) == 1 || s.Diagram[0].Persistence() >= dominance*s.Diagram[1].Persistence()) {
			bases = append(bases, Base{m})
		}
	}
	return bases
}

// Tori proposes tori as bases, the smoothest first.
func (s *Shape) Tori() []Base {
	if len(s.Maps) > maxBundleLoops {
		return nil
	}
	var bases []Base
	for _, pair := range s.crossing {
		bases = append(bases, Base{s.Maps[pair[0]], s.Maps[pair[1]]})
	}
	return bases
}

// Suits reports whether the cloud's dimension and loops are those of a bundle over a base. If they are
// not, a failed fit over that base says nothing about the cloud.
func (s *Shape) Suits(base Base) bool {
	switch len(base) {
	case 0:
		return s.Dimension == 1
	case 1:
		return len(s.Maps) == 1 || s.Dimension <= 2 && len(s.Maps) == 2 && len(s.crossing) == 1
	}
	return true
}
