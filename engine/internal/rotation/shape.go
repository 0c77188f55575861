package rotation

import (
	"math"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/source"
	"seifert/engine/internal/steerable"
)

// CheckShape reports samples that are not square images, flattened or not.
func CheckShape(given []int) error {
	shape := slices.DeleteFunc(slices.Clone(given), func(n int) bool { return n == 1 })
	side := int(math.Sqrt(float64(source.Width(shape))))
	if side < steerable.MinSide || !slices.Equal(shape, []int{side, side}) && !slices.Equal(shape, []int{side * side}) {
		return fault.Field("samples", "the rotation action needs square images of at least %d x %d pixels, but a sample has the shape %v",
			steerable.MinSide, steerable.MinSide, given)
	}
	return nil
}
