package witness

import (
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/internal/member"
)

// Match aligns the angles of pairs of rows, each pair in the first set that holds both. It reports false if no
// set does.
func Match(members *member.Table, pairs [][2]int) (cocycle.Estimate, bool) {
	var first, second []cocycle.Phase
	for _, pair := range pairs {
		sets, _, angles := members.Row(pair[0])
		others, _, otherAngles := members.Row(pair[1])
		for at, set := range sets {
			if other := slices.Index(others, set); other >= 0 {
				first, second = append(first, angles[at]), append(second, otherAngles[other])
				break
			}
		}
	}
	return cocycle.LeastSquares(first, second), len(first) > 0
}
