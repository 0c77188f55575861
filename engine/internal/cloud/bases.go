package cloud

import "seifert/engine/internal/circular"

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
	tori := s.Tori()
	return append(tori[:min(len(tori), 2)], s.Circles()...)
}

// crossesAll reports whether every two of the loops cross, as in any bundle over a circle or a torus. If
// they do not, a base made from some loops would squeeze the others into a few fibers, where they could
// pass for thickness.
func (s *Shape) crossesAll() bool { return len(s.crossing) == len(s.Maps)*(len(s.Maps)-1)/2 }

// Circles proposes circles as bases, the smoothest first. A bundle over a circle has at most two loops.
func (s *Shape) Circles() []Base {
	if len(s.Maps) > 2 || !s.crossesAll() {
		return nil
	}
	var bases []Base
	for _, m := range s.Maps {
		bases = append(bases, Base{m})
	}
	return bases
}

// Tori proposes tori as bases, the smoothest first. A bundle over a torus has at most three loops.
func (s *Shape) Tori() []Base {
	if len(s.Maps) > 3 || !s.crossesAll() {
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
		return len(s.Maps) == 1 || s.Dimension <= 2
	}
	return true
}
