package inspect

import (
	"slices"

	"seifert/engine/internal/member"
)

// sectors is the number of arcs in which the angles of a part are counted.
const sectors = 32

// Hole is an arc that is empty over a part of a set.
type Hole struct {
	// Width is its length in turns. Missing is the number of rows that it would hold, by the least of three estimates:
	// from the angles of the whole set, from an even spread, and from the density on its thinner side.
	Width, Missing float64
}

// WidestHole looks for angles that a chart reaches over some of its set and not over the rest, so that the
// rows are no product of the set and a circle. The set is divided by the neighbouring set that weighs each row
// most, and then by whether the row is nearer to that neighbour. Of the holes of at least minWidth, it returns
// the one that lacks the most rows.
func WidestHole(members *member.Table, entries []member.Entry, minWidth float64) (best Hole) {
	var (
		neighbours []int32
		parts      [][2][sectors]int
		all        [sectors]int
	)
	for _, e := range entries {
		sets, weights, _ := members.Row(int(e.Row))
		own, other, most := members.Sets[e.At], int32(-1), 0.0
		for k, set := range sets {
			if set != own && weights[k] > most {
				other, most = set, weights[k]
			}
		}
		part := slices.Index(neighbours, other)
		if part < 0 {
			part, neighbours, parts = len(parts), append(neighbours, other), append(parts, [2][sectors]int{})
		}
		half := 0
		if most > members.Weights[e.At] {
			half = 1
		}
		sector := int(members.Angles[e.At].Turns()*sectors) & (sectors - 1)
		parts[part][half][sector]++
		all[sector]++
	}
	for _, halves := range parts {
		whole := halves[0]
		for s, count := range halves[1] {
			whole[s] += count
		}
		for _, counts := range [...]*[sectors]int{&halves[0], &halves[1], &whole} {
			if h := emptyArc(counts, &all, minWidth); h.Missing > best.Missing {
				best = h
			}
		}
	}
	return best
}

// emptyArc returns the run of a part's empty sectors, of at least minWidth, that lacks the most rows.
func emptyArc(part, all *[sectors]int, minWidth float64) (best Hole) {
	var partRows, allRows int
	for s := range sectors {
		partRows, allRows = partRows+part[s], allRows+all[s]
	}
	for last, count := range part {
		length, others := 0, 0
		for ; count > 0 && part[(last+1+length)%sectors] == 0; length++ {
			others += all[(last+1+length)%sectors]
		}
		width := float64(length) / sectors
		if width < minWidth {
			continue
		}
		const side = sectors / 8
		var left, right int
		for s := range side {
			left, right = left+part[(last+sectors-s)%sectors], right+part[(last+1+length+s)%sectors]
		}
		missing := min(float64(partRows*others)/float64(allRows), float64(partRows)*width, float64(length*min(left, right))/side)
		if missing > best.Missing {
			best = Hole{width, missing}
		}
	}
	return best
}
