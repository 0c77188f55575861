package atlas

import (
	"math"
	"slices"

	"seifert/engine/cover"
	"seifert/engine/internal/basepoint"
	"seifert/engine/internal/covering"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/geometry"
	"seifert/engine/internal/param"
)

// Store writes the atlas into a model's parameters.
func (a *Atlas) Store(s param.Store) {
	s.PutInts("sets", len(a.Charted))
	s.PutInts("width", a.Width)
	if a.Cover != nil {
		spec := a.Cover.Spec()
		s.PutInts("cover/space", int(spec.Space))
		s.PutInts("cover/columns", a.Base.Columns)
		s.PutFloats("cover/centres", slices.Concat(spec.Centres...)...)
		s.PutInts("cover/simplices", slices.Concat(spec.Simplices...)...)
		s.PutFloats("cover/radius", spec.Radius)
		a.Base.Store(s.In("base"))
	}
	if a.Embedding != nil {
		a.Embedding.Store(s.In("features"))
	}
	if a.Images != nil {
		a.Images.store(s.In("images"))
	}
	if a.Covering != nil {
		a.Covering.Store(s.In("covering"))
	}
	for set, c := range a.Charts {
		if c != nil {
			c.Store(s.In("chart").In(set))
		}
	}
	a.storeDecoder(s.In("decoder"))
}

// Load reads what Store wrote. Damage shows in the store's error.
func Load(s param.Store) *Atlas {
	a := &Atlas{Width: s.Int("width", 0, math.MaxInt32), Base: new(basepoint.Map), Charted: make([]bool, s.Int("sets", 1, cover.MaxSets))}
	if s.Has("cover/space") {
		space, columns := cover.Space(s.Int("cover/space", 1, len(geometry.All)-1)), s.Int("cover/columns", 1, math.MaxInt32)
		var err error
		a.Cover, err = cover.New(cover.Spec{
			Space: space, Radius: s.Float("cover/radius"),
			Centres: param.Rows(s.Floats("cover/centres"), columns), Simplices: param.Rows(s.Ints("cover/simplices"), space.Dim()+1),
		})
		if !s.Accept("cover", err) || !s.Check(len(a.Cover.Centre(0)) == columns && a.Width > 0, "cover", "has the wrong size") {
			return a
		}
		a.Base = basepoint.Load(s.In("base"), space, columns, a.Width)
	}
	turning := s.Has("images/features/side")
	s.Check(turning || !a.Base.IsOrbit(), "images", "are missing")
	if a.Width > 0 && !turning {
		a.Embedding, a.Charts = embed.Load(s.In("features"), a.Width), make([]*fitter.Chart, len(a.Charted))
		a.Covering = covering.Load(s.In("covering"), len(a.Charted), a.Embedding.Columns(), localColumns(a.Cover))
	}
	s.Check(a.Cover == nil || a.Cover.Len()*a.Covering.Degree() == len(a.Charted), "cover", "has the wrong size")
	for set := 0; set < len(a.Charted) && s.Err() == nil; set++ {
		if a.Embedding != nil {
			a.Charts[set] = fitter.Load(s.In("chart").In(set), a.Embedding.Columns(), localColumns(a.Cover))
		}
		a.Charted[set] = a.Embedding == nil || a.Charts[set] != nil
	}
	if turning {
		a.loadImages(s.In("images"))
	}
	a.loadDecoder(s.In("decoder"))
	return a
}
