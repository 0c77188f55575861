package report

import (
	"math"
	"slices"
)

// tidied returns the same bundle with each chart turned and mirrored to suit its neighbours. A chart's
// zero and direction are arbitrary, so ω and ẽ as fitted are mostly noise; what is left of them here is
// the twist itself. ω must be a cocycle.
func (n nerve) tidied() nerve {
	mirror := n.synchronize(func(m o2) o2 {
		if m.flips {
			return o2{turns: 0.5}
		}
		return identity
	})
	zero := n.synchronize(func(m o2) o2 { return m })
	change := make([]o2, len(n.sets)) // from the new angles to the old
	for i := range change {
		change[i] = o2{zero[i], math.Abs(mirror[i]) > 0.25}
	}
	n.edges, n.triangles = slices.Clone(n.edges), slices.Clone(n.triangles)
	for i, e := range n.edges {
		m := change[e.j].inverse().after(e.transition).after(change[e.k])
		n.edges[i].transition = o2{signed(m.turns), m.flips}
	}
	for i := range n.triangles {
		t := &n.triangles[i]
		around := n.edges[t.jk].transition.after(n.edges[t.kl].transition)
		if t.euler = int64(math.Round(around.turns - n.edges[t.jl].transition.turns)); change[t.corners[0]].flips {
			t.sign = -t.sign
		}
	}
	return n
}

// synchronize returns an angle for each set, such that the given reading of the transitions nearly takes
// each to its neighbours'. It spreads an angle along a tree, and then lets every set average its
// neighbours. The averages are not normalized, which frees whirlpools to drift together and cancel.
func (n nerve) synchronize(read func(o2) o2) []float64 {
	const work, mostSweeps = 3_000_000, 400
	type link struct {
		set      int
		rotation complex128
		flips    bool
	}
	unit := func(turns float64) complex128 {
		sin, cos := math.Sincos(tau * turns)
		return complex(cos, sin)
	}
	links, angles, seen := make([][]link, len(n.sets)), make([]float64, len(n.sets)), make([]bool, len(n.sets))
	for root := range n.sets {
		for _, e := range n.star[root] {
			other, m := n.edges[e].from(root)
			links[root] = append(links[root], link{other, unit(read(m).turns), read(m).flips})
		}
		if seen[root] {
			continue
		}
		n.walk(root, seen, func(set, via int) bool {
			if via >= 0 {
				before, m := n.edges[via].from(set)
				angles[set] = read(m).apply(angles[before])
			}
			return true
		})
	}
	field := make([]complex128, len(n.sets))
	for set, angle := range angles {
		field[set] = unit(angle)
	}
	for range min(work/(len(n.edges)+len(n.sets)), mostSweeps) {
		for set, around := range links {
			sum := field[set]
			for _, l := range around {
				z := field[l.set]
				if l.flips {
					z = complex(real(z), -imag(z))
				}
				sum += l.rotation * z
			}
			share := 1 / float64(1+len(around))
			field[set] = complex(share*real(sum), share*imag(sum))
		}
	}
	for set, z := range field {
		angles[set] = math.Atan2(imag(z), real(z)) / tau
	}
	return angles
}
