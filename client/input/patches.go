package input

import (
	"context"
	"fmt"
	"math/rand/v2"

	"seifert/client/internal/format/flo"
	"seifert/client/internal/format/picture"
	"seifert/client/internal/patch"
)

// cutPatches makes the rows of flow fields or pictures. Each file has a random stream of its own, so
// the order in which they are decoded does not matter.
func (s *fileSet) cutPatches(ctx context.Context) (*Source, error) {
	opts := s.opts.Patches
	samples := make([]*patch.Sample, len(s.inputs))
	err := s.eachInput(ctx, func(i int, f *file) error {
		field, err := readField(f, opts)
		if err != nil {
			return err
		}
		share := opts.Draw / len(s.inputs)
		if i < opts.Draw%len(s.inputs) {
			share++
		}
		samples[i], err = patch.Draw(ctx, field, opts.Size, share, rand.New(rand.NewPCG(opts.Seed, uint64(i+1))))
		return err
	})
	if err != nil {
		return nil, err
	}
	rule := patch.Rule{Contrast: opts.Contrast, Max: opts.Max, KeepMean: opts.KeepMean, KeepContrast: opts.KeepContrast}
	kept := patch.Keep(samples, rule, rand.New(rand.NewPCG(opts.Seed, 0)))
	s.patches = PatchCounts{LowContrast: kept.LowContrast, Surplus: kept.Surplus}
	for _, sample := range samples {
		s.patches.Drawn += sample.Drawn
		s.patches.Unknown += sample.Unknown
		s.patches.Flat += sample.Flat
	}
	if len(kept.Fields) == 0 {
		return nil, &Error{File: s.inputs[0].path, Err: fmt.Errorf("no patch has any contrast: of %d drawn from all files, %d are flat and %d hold unknown values",
			s.patches.Drawn, s.patches.Flat, s.patches.Unknown)}
	}
	if s.patches.Unknown > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("%d of the %d patches drawn hold unknown flow, NaN or transparent pixels, and were dropped", s.patches.Unknown, s.patches.Drawn))
	}
	shape := []int{opts.Size, opts.Size}
	s.implied = Implied{BaseMap: "gradient-axis"}
	if s.inputs[0].kind == kindFlow {
		shape = []int{2, opts.Size, opts.Size}
		s.implied = Implied{BaseMap: "flow-axis", DensityFilter: true}
	}
	return &Source{reader: patchRows{kept, s.inputs}, rows: int64(len(kept.Fields)), shape: shape, dtype: Float32, set: s}, nil
}

func readField(f *file, opts PatchOptions) (patch.Field, error) {
	if f.field != nil {
		return f.field, nil
	}
	if f.kind == kindFlow {
		return flo.Read(f.data, &f.Remarks)
	}
	return picture.Read(f.data, !opts.Linear, &f.Remarks)
}

// patchRows are patches in memory.
type patchRows struct {
	kept  patch.Kept
	files []*file
}

func (p patchRows) read(dst []byte, as DType, first int64) error {
	width, number := len(p.kept.Values)/len(p.kept.Fields), as.number()
	for i, v := range p.kept.Values[int(first)*width:][:len(dst)/as.Size()] {
		number.Put(dst, i, float64(v))
	}
	return nil
}

func (p patchRows) origin(row int64) Origin {
	at := p.kept.Positions[row]
	return Origin{File: p.files[p.kept.Fields[row]].path, X: int(at.X), Y: int(at.Y)}
}
