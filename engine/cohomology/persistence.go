package cohomology

import (
	"context"

	"seifert/engine/internal/fault"
	"seifert/engine/internal/integer"
)

// Lifetime tells how long a class lasts as the heaviest edges are removed.
type Lifetime struct {
	// Cobirth is the largest stage on which the representative is a cocycle, and Codeath the largest
	// on which it is a coboundary.
	Cobirth, Codeath Stage
}

// Persistence holds the lifetimes of ω and ẽ. That of ẽ is taken within ω's cobirth stage.
type Persistence struct {
	Omega, Euler Lifetime
}

// Trivial returns the largest stage on which the bundle is trivial.
func (p *Persistence) Trivial() Stage {
	if p.Omega.Codeath.Removed > p.Euler.Codeath.Removed {
		return p.Omega.Codeath
	}
	return p.Euler.Codeath
}

// Persist computes, exactly over Z, the lifetimes of the classes that Classify returned for the
// filtration's nerve (Definition 5.3 and Construction 5.4).
func Persist(ctx context.Context, f *Filtration, classes *Classes) (*Persistence, error) {
	if f == nil || f.nerve == nil {
		return nil, fault.Field("weights", "a filtration must come from NewFiltration")
	}
	if classes == nil || len(classes.Euler) != len(f.nerve.Triangles) {
		return nil, fault.Field("classes", "they are not classes on the filtration's nerve")
	}
	if err := checkSigns(f.nerve, classes.Omega); err != nil {
		return nil, err
	}
	omega, euler := classes.Omega, classes.Euler

	omegaBirth := 0
	for t, last := range f.lastStage[1] {
		if jk, jl, kl := f.nerve.Sides(t); omega[jk]*omega[kl] != omega[jl] {
			omegaBirth = max(omegaBirth, last+1)
		}
	}
	eulerBirth := omegaBirth
	for q, last := range f.lastStage[2] {
		if last >= eulerBirth && !(twisted{Complex: f.nerve, omega: omega}).closedOn(f.nerve.Tetrahedra[q], euler) {
			eulerBirth = last + 1
		}
	}
	eulerDeath, err := firstStage(eulerBirth, len(f.order), func(removed int) (bool, error) {
		return f.bounds(ctx, removed, omega, euler)
	})
	if err != nil {
		return nil, err
	}
	return &Persistence{
		Omega: Lifetime{f.describe(omegaBirth), f.describe(f.omegaCodeath(omega))},
		Euler: Lifetime{f.describe(eulerBirth), f.describe(eulerDeath)},
	}, nil
}

// omegaCodeath adds edges until one closes a loop around which ω is -1. In the double cover that ω
// defines, that edge joins the two sheets over a vertex.
func (f *Filtration) omegaCodeath(omega []int8) int {
	parent := make([]int, 2*f.nerve.Vertices)
	for i := range parent {
		parent[i] = i
	}
	find := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for rank, e := range f.order {
		j, k := 2*f.nerve.Edges[e][0], 2*f.nerve.Edges[e][1]+int(1-omega[e])/2
		if find(j) == find(k^1) {
			return len(f.order) - rank
		}
		parent[find(j)] = find(k)
		parent[find(j^1)] = find(k ^ 1)
	}
	return 0
}

// bounds reports whether a 2-cochain is a twisted coboundary on a stage where ω is a cocycle.
func (f *Filtration) bounds(ctx context.Context, removed int, omega []int8, cochain []int64) (bool, error) {
	if err := ctx.Err(); err != nil {
		return false, err
	}
	stage := f.Stage(removed)
	delta, err := integer.Diagonalize(ctx, twisted{stage, newForest(stage), restrict(omega, f.lastStage[0], removed)}.delta1())
	if err != nil {
		return false, err
	}
	_, ok := delta.Solve(restrict(cochain, f.lastStage[1], removed))
	return ok, nil
}

// firstStage returns the least stage in [lo, hi] with a property that holds at hi and, once it holds,
// at every later stage. It gallops before it bisects, since a class on a surface dies at once.
func firstStage(lo, hi int, holds func(int) (bool, error)) (int, error) {
	for start := lo; lo < hi; {
		probe := min(lo+max(lo-start-1, 0), (lo+hi)/2)
		ok, err := holds(probe)
		switch {
		case err != nil:
			return 0, err
		case ok:
			hi = probe
		default:
			lo = probe + 1
		}
	}
	return lo, nil
}
