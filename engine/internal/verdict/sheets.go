package verdict

import (
	"fmt"
	"slices"
	"strings"

	"seifert/engine/cohomology"
	"seifert/engine/cover"
	"seifert/engine/internal/covering"
)

// This file judges fibers of several circles, and names bundles over coverings and over parts of a space.

// SeveralCircles is the finding for a fit that failed, and would pass over a covering of its base.
func SeveralCircles(sheets, pieces int) Finding {
	joined := "which change places around the base"
	switch {
	case pieces == sheets:
		joined = "which never change places"
	case pieces > 1:
		joined = fmt.Sprintf("which join up around the base into %d separate pieces", pieces)
	}
	return Finding{Check: Sheets, Reason: fmt.Sprintf(
		"Each fiber is %d separate circles, %s. Use --lift to fit the bundle over the covering of the base that has a sheet for each circle.",
		sheets, joined)}
}

// NoCovering is the finding for fibers in several pieces that do not make a covering.
func NoCovering(m *covering.Mismatch) Finding {
	return Finding{Check: Sheets, Sets: m.Sets, Reason: fmt.Sprintf(
		"Many fibers are in %d pieces, but these make no covering of the base: %s (%s). The circles may touch there, or need more rows to be told apart.",
		m.Sheets, m.Reason, list(m.Sets))}
}

// SamePieces compares the bundles over the pieces of two coverings, in any order.
func SamePieces(a, b []covering.Piece) bool {
	b = slices.Clone(b)
	for _, piece := range a {
		i := slices.IndexFunc(b, func(other covering.Piece) bool {
			return piece.Sheets == other.Sheets && SameBundle(piece.Classes, other.Classes)
		})
		if i < 0 {
			return false
		}
		b = slices.Delete(b, i, i+1)
	}
	return len(b) == 0
}

// Names returns the names of a bundle's base and total space, or "" for either that has none. lifted says
// that the nerve is that of a connected covering of the space.
func Names(space cover.Space, lifted bool, nerve *cohomology.Complex, c *cohomology.Classes) (base, total string) {
	// A covering of a closed curve or surface is one too, so its homology names it.
	if ModelsBase(space, nerve, c) || lifted && space.Dim() > 0 {
		if total = cohomology.TotalSpace(c); c.Nerve.Homology != cohomology.OtherSpace {
			base = c.Nerve.Homology.String()
		}
	}
	trivial := c.OmegaIsCoboundary && c.EulerIsCocycle && c.EulerIsCoboundary && c.Nerve.Components == 1
	switch {
	case total != "" || space != cover.Euclidean || !trivial:
	case nerve.Vertices == 1:
		return "point", "circle"
	case c.Nerve.Betti == [3]int{1, 0, 0} && isChain(nerve):
		return "interval", "cylinder"
	default:
		total = "trivial bundle"
	}
	return base, total
}

// isChain reports whether the sets of a connected nerve lie in a row, as those that cover an arc do: the
// sets that are any one number of steps from an end all overlap each other.
func isChain(nerve *cohomology.Complex) bool {
	levels := levelsFrom(nerve, 0)
	for _, end := range levels[len(levels)-1] {
		if !slices.ContainsFunc(levelsFrom(nerve, end), func(level []int) bool { return !allOverlap(nerve, level) }) {
			return len(levels) > 2
		}
	}
	return false
}

func levelsFrom(nerve *cohomology.Complex, first int) [][]int {
	neighbours := make([][]int, nerve.Vertices)
	for _, e := range nerve.Edges {
		neighbours[e[0]], neighbours[e[1]] = append(neighbours[e[0]], e[1]), append(neighbours[e[1]], e[0])
	}
	var levels [][]int
	seen := map[int]bool{first: true}
	for level := []int{first}; len(level) > 0; {
		levels, level = append(levels, level), nil
		for _, set := range levels[len(levels)-1] {
			for _, next := range neighbours[set] {
				if !seen[next] {
					seen[next], level = true, append(level, next)
				}
			}
		}
	}
	return levels
}

func allOverlap(nerve *cohomology.Complex, sets []int) bool {
	for i, j := range sets {
		for _, k := range sets[:i] {
			if _, ok := nerve.Edge(j, k); !ok {
				return false
			}
		}
	}
	return true
}

// UnionName names a total space in several pieces, from the names of the pieces.
func UnionName(names []string) string {
	if slices.Contains(names, "") {
		return ""
	}
	return fmt.Sprintf("%d pieces (%s)", len(names), strings.Join(slices.Sorted(slices.Values(names)), "; "))
}

// partialBaseAdvice gives the flags that fit base points as the part of a space that they fill.
func partialBaseAdvice(space cover.Space, computed bool) string {
	part, points := "a part", ""
	switch space {
	case cover.Circle:
		part, points = "an arc", ", giving each angle as its cosine and sine"
	case cover.RP1:
		part, points = "an arc", ", giving each angle as the cosine and sine of its double"
	case cover.Sphere:
		part, points = "a band or a cap", ", giving unit vectors"
	case cover.RP2:
		points = ", giving each axis v as the nine entries of v vᵀ"
	case cover.Torus:
		points = ", giving each angle as its cosine and sine"
	case cover.Klein:
		points = ", giving angles that do not wrap around within that part"
	}
	if computed {
		return fmt.Sprintf("If the base is truly only %s of that space, pass this fit's base points as --base with --base-space euclidean%s.", part, points)
	}
	return fmt.Sprintf("If the base is truly only %s of that space, fit it as it is with --base-space euclidean%s.", part, points)
}
