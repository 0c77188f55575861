package server

import (
	"math/rand/v2"

	"seifert/engine"
)

// drawnRows is the size of a reservoir, and that of the engine's own survey.
const drawnRows = 32768

// reservoir is a uniform sample of the rows so far. A watch of the caller's own cover needs one, since
// the engine's survey then holds every row.
type reservoir struct {
	random *rand.Rand
	rows   []int
}

// draw offers the rows that follow the last ones offered, and returns the sample as an input.
func (r *reservoir) draw(in engine.Input, fresh engine.Span, seed uint64) engine.Input {
	if r.random == nil {
		r.random = rand.New(rand.NewPCG(seed, 0))
	}
	for row := fresh.First; row < fresh.End; row++ {
		if row < drawnRows {
			r.rows = append(r.rows, row)
		} else if place := r.random.IntN(row + 1); place < drawnRows {
			r.rows[place] = row
		}
	}
	for _, array := range []*engine.Rows{&in.Samples, &in.MemberSets, &in.MemberWeights, &in.LocalAngles} {
		if *array != nil {
			*array = selection{*array, r.rows}
		}
	}
	return in
}

// selection is some rows of an array.
type selection struct {
	engine.Rows
	rows []int
}

func (s selection) Len() int { return len(s.rows) }

func (s selection) Read(first, count int, buffer *engine.Block) (engine.Block, error) {
	if count == 1 {
		return s.Rows.Read(s.rows[first], 1, buffer)
	}
	var all engine.Block
	for _, row := range s.rows[first : first+count] {
		one, err := s.Rows.Read(row, 1, buffer)
		if err != nil {
			return engine.Block{}, err
		}
		all.Float32, all.Float64 = append(all.Float32, one.Float32...), append(all.Float64, one.Float64...)
	}
	return all, nil
}
