package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// tour is a trip through the base that carries one fiber angle along, from chart to chart.
type tour struct {
	stops []stop
	path  []r3.Vec
	// closed says that the last stop is the first again, with no break on the way. If the angle then
	// comes back mirrored, it comes back negated; otherwise it comes back the same.
	closed, mirrored bool
	// broken says that somewhere the angle could not be carried on, and was started afresh.
	broken bool
	// global says that the fit's own angle is used, and no chart's.
	global bool
	// stride is the distance between stops, or 0 where the base has no known shape.
	stride float64
}

type stop struct {
	set int
	at  r3.Vec
	// carry takes the set's angles to the tour's.
	carry o2
}

// tour takes so many steps around a loop of the base, preferring one that mirrors the fiber. Where no
// loop is known, it crosses the nerve from end to end.
func (f *fit) tour(steps int) *tour {
	var chosen *tour
	for _, l := range f.space.loops {
		if f.sheets() > 1 {
			break // a loop of the base need not close up on a covering
		}
		if t := f.goAround(l, steps); chosen == nil || t.mirrored && !chosen.mirrored {
			chosen = t
		}
	}
	if chosen == nil {
		chosen = f.goAcross(steps)
	}
	chosen.global = !chosen.mirrored && slices.ContainsFunc(f.kept, func(k keptRow) bool { return k.hasAngle })
	return chosen
}

func (f *fit) goAround(l loop, steps int) *tour {
	t := &tour{stride: f.space.distance(l(0), l(1/float64(steps)))}
	for i := range steps {
		at, nearest := l(float64(i)/float64(steps)), 0
		for set := range f.sets {
			if f.space.distance(f.sets[set].centre, at) < f.space.distance(f.sets[nearest].centre, at) {
				nearest = set
			}
		}
		t.stops = append(t.stops, stop{set: nearest, at: at})
	}
	t.stops = append(t.stops, t.stops[0])
	t.path = mapped(t.stops, func(s stop) r3.Vec { return s.at })
	if f.chain(t); t.broken {
		return t
	}
	// A rotation is spread along the way, and a reflection is moved so that it fixes the angle 0.
	holonomy := t.stops[steps].carry
	t.closed, t.mirrored = true, holonomy.flips
	for i := range t.stops {
		shift := -signed(holonomy.turns) * float64(i) / float64(steps)
		if t.mirrored {
			shift = -holonomy.turns / 2
		}
		t.stops[i].carry.turns += shift
	}
	return t
}

func (f *fit) goAcross(steps int) *tour {
	const nowhere = -1
	out := f.route(descending(len(f.sets), func(i int) float64 { return float64(len(f.sets[i].angles)) })[0], nowhere)
	across := f.route(out[len(out)-1], nowhere)
	t := &tour{path: mapped(across, func(set int) r3.Vec { return f.sets[set].centre })}
	for _, i := range spread(len(across), steps+1) {
		t.stops = append(t.stops, stop{set: across[i]})
	}
	f.chain(t)
	return t
}

// chain composes the transitions from each stop to the next.
func (f *fit) chain(t *tour) {
	for i := 1; i < len(t.stops); i++ {
		step, ok := f.transport(t.stops[i-1].set, t.stops[i].set)
		t.stops[i].carry, t.broken = t.stops[i-1].carry.after(step), t.broken || !ok
	}
}

// transport returns the map from the angles of one set to those of another that is near it. It fails
// if the way there meets a set with no chart or an empty overlap, or is a detour around the base.
func (f *fit) transport(to, from int) (m o2, ok bool) {
	path := f.route(to, from)
	if path[len(path)-1] != from {
		return identity, false
	}
	away := func(set int) float64 { return f.space.distance(f.sets[to].centre, f.sets[set].centre) }
	for i, set := range path {
		if f.sets[set].angles == nil || f.space.distance != nil && away(set) > 2*away(from) {
			return identity, false
		}
		if i > 0 {
			e := f.edges[f.find(min(path[i-1], set), max(path[i-1], set))]
			if e.rows < 2 {
				return identity, false
			}
			_, step := e.from(path[i-1])
			m = m.after(step)
		}
	}
	return m, true
}

// noRow marks a cell of the sheet that no sample falls in.
const noRow = -1

// pick returns, for each of so many equal arcs of the fiber from the angle 0 up, the row that lies
// nearest to the stop and to the middle of the arc.
func (f *fit) pick(t *tour, s stop, arcs int) []int64 {
	rows, best := slices.Repeat([]int64{noRow}, arcs), slices.Repeat([]float64{math.Inf(1)}, arcs)
	set, kept := &f.sets[s.set], f.kept
	for i := range set.angles {
		for len(kept) > 1 && kept[0].row < set.rows[i] { // both are ascending, and every row of a set is kept
			kept = kept[1:]
		}
		known, angle := &kept[0], s.carry.apply(set.turns(i))
		if t.global {
			angle = known.angle
		}
		place := wrap(angle) * float64(arcs)
		arc := min(int(place), arcs-1)
		miss := (place - float64(arc) - 0.5) * (place - float64(arc) - 0.5)
		if miss < best[arc] && known.placed && t.stride > 0 {
			away := f.space.distance(known.base, s.at) / t.stride
			miss += away * away
		}
		if miss < best[arc] && finite(angle) {
			rows[arc], best[arc] = set.rows[i], miss
		}
	}
	return rows
}
