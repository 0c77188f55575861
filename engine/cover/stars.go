package cover

import (
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/fault"
)

// Stars returns a good cover, as Definition 3.8 of Turow and Perea asks for.
//
// It covers a curve or surface by the open stars of an even triangulation with exactly the given
// number of vertices, from [Space.MinSets] to [MaxSets]. The weights are barycentric coordinates.
// A seed of 0 gives the standard position, and any other seeds a random isometry of it.
func Stars(space Space, sets int, seed uint64) (*Cover, error) {
	switch {
	case space.Dim() == 0:
		return nil, fault.Field("cover", "the %s base has no triangulation: cover it by balls", space)
	case sets < space.MinSets():
		return nil, fault.Field("sets", "the %s base needs at least %d sets, not %d", space, space.MinSets(), sets)
	case sets > MaxSets:
		return nil, &fault.Limit{Name: "sets", Need: int64(sets), Max: MaxSets}
	}
	spec := Spec{Space: space, Centres: table[float64](sets, space.traits().Width)}
	corners := space.geometry().Triangulate(spec.Centres)
	for simplex := range slices.Chunk(corners, space.Dim()+1) {
		slices.Sort(simplex)
		spec.Simplices = append(spec.Simplices, simplex)
	}
	slices.SortFunc(spec.Simplices, slices.Compare)
	move := space.isometry(seed)
	for _, centre := range spec.Centres {
		move(centre)
		if err := space.Normalize(centre, centre); err != nil {
			return nil, err
		}
	}
	return build(spec)
}

// isometry returns a function that moves a point in place, leaving it to be normalized.
func (s Space) isometry(seed uint64) func(p []float64) {
	if seed == 0 {
		return func([]float64) {}
	}
	return s.geometry().Isometry(rand.New(rand.NewPCG(seed, 0)))
}
