package covering

import (
	"slices"

	"seifert/engine/cohomology"
	"seifert/engine/internal/param"
)

// Store writes the covering into a model's parameters. Of the base's nerve, Lift needs only the edges.
func (c *Covering) Store(s param.Store) {
	var edges []int
	for _, edge := range c.base.Edges {
		edges = append(edges, edge[:]...)
	}
	s.PutInts("sheets", c.Sheets)
	s.PutInts("edges", edges...)
	s.PutInts("monodromy", convert[int](slices.Concat(c.monodromy...))...)
	for set, splitter := range c.splitters {
		own := s.In("splitter").In(set)
		own.PutMatrix("affine", splitter.affine)
		own.PutMatrix("prototypes", splitter.prototypes)
		own.PutInts("sheets", convert[int](splitter.sheets)...)
	}
}

// Load reads what Store wrote, or returns nil if it wrote nothing. The covering has the given number of
// sets of its own, and its rows the given numbers of features and local coordinates. Damage shows in the
// store's error.
func Load(s param.Store, sets, features, local int) *Covering {
	if !s.Has("sheets") {
		return nil
	}
	c := &Covering{Sheets: s.Int("sheets", 2, MaxSheets)}
	if !s.Check(c.Sheets >= 2 && sets%c.Sheets == 0, "sheets", "does not divide the number of sets") {
		return nil
	}
	edges := slices.Collect(slices.Chunk(s.Ints("edges"), 2))
	var err error
	if c.base, err = cohomology.NewComplex(sets/c.Sheets, edges); !s.Accept("edges", err) {
		return nil
	}
	c.monodromy = slices.Collect(slices.Chunk(convert[int32](s.Ints("monodromy")), c.Sheets))
	s.Check(len(c.monodromy) == len(c.base.Edges), "monodromy", "has the wrong size")
	for _, matching := range c.monodromy {
		s.Check(len(matching) == c.Sheets && isPermutation(matching), "monodromy", "is not a list of permutations")
	}
	for set := 0; set < c.base.Vertices && s.Err() == nil; set++ {
		own := s.In("splitter").In(set)
		affine := own.Matrix("affine", features+1+local)
		if s.Err() != nil {
			break
		}
		splitter := &splitter{affine, own.Matrix("prototypes", affine.Rows), convert[int32](own.Ints("sheets"))}
		stray := slices.ContainsFunc(splitter.sheets, func(sheet int32) bool { return sheet < 0 || int(sheet) >= c.Sheets })
		own.Check(len(splitter.sheets) == splitter.prototypes.Rows && !stray, "sheets", "does not give each prototype a sheet")
		c.splitters = append(c.splitters, splitter)
	}
	return c
}

func convert[To, From int | int32](values []From) []To {
	out := make([]To, len(values))
	for i, v := range values {
		out[i] = To(v)
	}
	return out
}
