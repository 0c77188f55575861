package cohomology

import (
	"fmt"

	"seifert/engine/internal/integer"
)

// Shape is what a complex looks like.
type Shape struct {
	Components int
	// Betti holds the Betti numbers over Z/2. It stops at dimension 2, the last that a complex cut off
	// above dimension 3 determines.
	Betti [3]int
	// Homology is the space whose homology the complex has, up to dimension 2. That does not make the
	// complex a model of the space: CP² passes for a sphere.
	Homology Space
}

// Space is a base space known by its homology.
type Space int

// The spaces that a Shape tells apart.
const (
	OtherSpace Space = iota
	Circle
	Sphere
	ProjectivePlane
	Torus
	KleinBottle
)

func (s Space) String() string {
	names := [...]string{"other", "circle", "sphere", "RP^2", "torus", "Klein bottle"}
	if s < 0 || int(s) >= len(names) {
		return fmt.Sprintf("Space(%d)", int(s))
	}
	return names[s]
}

func (s Space) isSurface() bool { return s > Circle }

// newShape reads the shape from the complex's untwisted H².
func newShape(c *Complex, f *forest, h2 *integer.Homology) Shape {
	rank1, rank2 := h2.A.RankMod2(), h2.B.RankMod2()
	s := Shape{
		Components: f.components,
		Betti:      [3]int{f.components, len(c.Edges) - len(f.steps) - rank1, len(c.Triangles) - rank1 - rank2},
	}
	// Once the Betti numbers are right, these two groups H² are all that is left to check.
	torsion := h2.A.Torsion()
	free := len(torsion) == 0
	orientable := free && h2.Rank() == 1
	oneSided := len(torsion) == 1 && h2.Rank() == 0 && (torsion[0] == integer.New(2) || torsion[0] == integer.New(-2))
	switch b := s.Betti; {
	case b == [3]int{1, 1, 0} && free:
		s.Homology = Circle
	case b == [3]int{1, 0, 1} && orientable:
		s.Homology = Sphere
	case b == [3]int{1, 2, 1} && orientable:
		s.Homology = Torus
	case b == [3]int{1, 1, 1} && oneSided:
		s.Homology = ProjectivePlane
	case b == [3]int{1, 2, 1} && oneSided:
		s.Homology = KleinBottle
	}
	return s
}
