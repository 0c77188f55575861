package model

import (
	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/param"
)

// version is that of the parameters' names and layout. Version 1 stored no such number.
const version = 2

// Parameters returns the model as named arrays, for [Load].
func (m *Model) Parameters() map[string]param.Array {
	parameters := map[string]param.Array{}
	s := param.New(parameters)
	m.Atlas.Store(s)
	nerve.Store(s.In("stage"), m.Stage)
	if !m.Version1 {
		s.PutInts("version", version)
	}
	if m.Angle != nil {
		storeAngle(s.In("angle"), m.Angle.Spec())
	} else if m.Fiber != nil {
		nerve.Store(s.In("fiber/stage"), m.Fiber.stage)
		storeAngle(s.In("fiber"), m.Fiber.spec)
	}
	if m.Bundle != nil {
		spec := m.Bundle.Spec()
		storeCochain(s.In("bundle"), spec.Cochain)
		s.PutInts("bundle/dim", spec.Dim)
		if spec.Basis != nil {
			s.PutFloats("bundle/basis", spec.Basis...)
		} else {
			s.PutInts("bundle/colours", member.Convert[int](spec.Colours)...)
		}
	}
	return parameters
}

// Load rebuilds a model, which keeps the arrays.
func Load(parameters map[string]param.Array) (*Model, error) {
	s := param.New(parameters)
	m := &Model{Atlas: atlas.Load(s)}
	m.Stage = nerve.Load(s.In("stage"), len(m.Atlas.Charted))
	var err error
	switch {
	case s.Err() != nil:
	case s.Has("angle/turns"):
		if m.Fiber = loadFiber(s.In("angle"), m.Stage); m.Fiber != nil {
			m.Angle = m.Fiber.angle
		}
	case s.Has("bundle/turns"):
		spec := coords.BundleMapSpec{Cochain: loadCochain(s.In("bundle")), Dim: s.Int("bundle/dim", 2, 2*m.Stage.Vertices)}
		if s.Has("bundle/basis") {
			spec.Basis = s.Floats("bundle/basis")
		} else {
			spec.Colours = member.Convert[int32](s.Ints("bundle/colours"))
		}
		m.Bundle, err = coords.LoadBundleMap(m.Stage, spec)
	}
	if m.Version1 = !s.Has("version"); !m.Version1 {
		s.Int("version", version, version)
	}
	if m.Bundle != nil && s.Has("fiber/turns") {
		m.Fiber = loadFiber(s.In("fiber"), nerve.Load(s.In("fiber/stage"), len(m.Atlas.Charted)))
	}
	if !s.Accept("the coordinate map", err) {
		return nil, s.Err()
	}
	return m, nil
}

func storeAngle(s param.Store, spec coords.TrivializationSpec) {
	storeCochain(s, spec.Gauge)
	s.PutFloats("shifts", spec.Shifts...)
}

func loadFiber(s param.Store, stage *cohomology.Complex) *Fiber {
	spec := coords.TrivializationSpec{Gauge: loadCochain(s), Shifts: s.Floats("shifts")}
	if s.Err() != nil {
		return nil
	}
	angle, err := coords.LoadTrivialization(stage, spec)
	if !s.Accept("turns", err) {
		return nil
	}
	return newFiber(stage, angle)
}

func storeCochain(s param.Store, cochain []cocycle.O2) {
	turns, dets := make([]float64, len(cochain)), make([]int, len(cochain))
	for i, m := range cochain {
		turns[i], dets[i] = m.Turns, int(m.Det)
	}
	s.PutFloats("turns", turns...)
	s.PutInts("determinants", dets...)
}

func loadCochain(s param.Store) []cocycle.O2 {
	turns, dets := s.Floats("turns"), s.Ints("determinants")
	if !s.Check(len(turns) == len(dets), "determinants", "has the wrong size") {
		return nil
	}
	cochain := make([]cocycle.O2, len(turns))
	for i := range cochain {
		s.Check(dets[i] == 1 || dets[i] == -1, "determinants", "is not a sign")
		cochain[i] = cocycle.O2{Turns: turns[i], Det: int8(dets[i])}
	}
	return cochain
}
