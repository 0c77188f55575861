package engine

import (
	"seifert/engine/cohomology"
	"seifert/engine/internal/atlas"
	"seifert/engine/internal/handoff"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/param"
	"seifert/engine/internal/survey"
	"seifert/engine/internal/witness"
)

// MarshalBinary encodes the survey for another process of the same version.
func (s *Survey) MarshalBinary() ([]byte, error) { return handoff.Marshal(s.sample) }

// UnmarshalBinary is the inverse of MarshalBinary. It trusts the data, so check a file's integrity first.
func (s *Survey) UnmarshalBinary(data []byte) error {
	s.sample = new(survey.Sample)
	return handoff.Unmarshal("survey", data, s.sample)
}

// MarshalBinary encodes the tally for another process of the same version.
func (t *Tally) MarshalBinary() ([]byte, error) { return handoff.Marshal(t.counts) }

// UnmarshalBinary is the inverse of MarshalBinary. It trusts the data, so check a file's integrity first.
func (t *Tally) UnmarshalBinary(data []byte) error {
	*t = Tally{}
	return handoff.Unmarshal("tally", data, &t.counts)
}

type storedAtlas struct {
	Record     record
	Overlaps   []witness.Overlap
	Classes    *cohomology.Classes
	Background bool
	// HasCut is needed because gob drops a pointer to zero.
	HasCut bool
	// Cover lacks its nerve, which is among the parameters with the charts.
	Cover      Cover
	Parameters map[string]Parameter
}

// MarshalBinary encodes the atlas for another process of the same version.
func (a *Atlas) MarshalBinary() ([]byte, error) {
	stored := storedAtlas{Record: a.record, Overlaps: a.overlaps, Classes: a.classes, Background: a.background, HasCut: a.Options.Cut != nil, Parameters: map[string]Parameter{}}
	if a.charts != nil {
		s := param.New(stored.Parameters)
		a.charts.Store(s)
		nerve.Store(s.In("nerve"), a.cover.Nerve)
		stored.Cover = *a.cover
		stored.Cover.Nerve = nil
	}
	return handoff.Marshal(stored)
}

// UnmarshalBinary is the inverse of MarshalBinary. It trusts the data, so check a file's integrity first.
func (a *Atlas) UnmarshalBinary(data []byte) error {
	var stored storedAtlas
	if err := handoff.Unmarshal("atlas", data, &stored); err != nil {
		return err
	}
	*a = Atlas{record: stored.Record, overlaps: stored.Overlaps, classes: stored.Classes, background: stored.Background}
	if stored.HasCut && a.Options.Cut == nil {
		a.Options.Cut = new(0)
	}
	if len(stored.Parameters) == 0 {
		return nil
	}
	s := param.New(stored.Parameters)
	a.charts, a.cover = atlas.Load(s), &stored.Cover
	a.cover.Nerve = nerve.Load(s.In("nerve"), len(a.charts.Charted))
	return s.Err()
}
