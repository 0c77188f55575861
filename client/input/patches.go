package input

import (
	"context"
	"fmt"
	"image"
	"math"
	"math/rand/v2"

	"seifert/client/internal/patch"
	"seifert/internal/machine"
)

// cutPatches makes the rows of flow fields or pictures. Each picture has a random stream of its own, so
// the order in which they are decoded does not matter.
func (s *fileSet) cutPatches(ctx context.Context) (*Source, error) {
	opts := s.opts.Patches
	sets := make([]fields, len(s.inputs))
	err := s.eachInput(ctx, func(i int, f *file) (err error) {
		sets[i], err = s.fieldsOf(f, !opts.Linear)
		return err
	})
	if err != nil {
		return nil, err
	}
	var pages []page
	firsts := make([]int, len(s.inputs)) // the first page of each file
	for i, f := range s.inputs {
		firsts[i] = len(pages)
		for index, size := range sets[i].sizes {
			pages = append(pages, page{file: f, index: index, alone: len(sets[i].sizes) == 1, size: size})
		}
		if count := len(sets[i].sizes); count > 1 {
			f.Warnf("patches are cut from all its %d pictures; to make each picture one sample, give --whole-pictures", count)
		}
	}
	s.pictures = len(pages)
	if err := s.sharePatches(pages); err != nil {
		return nil, err
	}
	samples := make([]*patch.Sample, len(pages))
	err = s.eachInput(ctx, func(i int, _ *file) error {
		return sets[i].each(ctx, func(index int, field patch.Field) (err error) {
			n := firsts[i] + index
			samples[n], err = patch.Draw(ctx, field, opts.Size, pages[n].share, rand.New(rand.NewPCG(opts.Seed, uint64(n+1))))
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	rule := patch.Rule{Contrast: opts.Contrast, Max: opts.Max, KeepMean: opts.KeepMean, KeepContrast: opts.KeepContrast}
	kept := patch.Keep(samples, rule, rand.New(rand.NewPCG(opts.Seed, 0)), s.opts.Workers)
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
		s.implied = Implied{BaseMap: "flow-axis"}
	}
	return &Source{reader: patchRows{kept, pages}, rows: int64(len(kept.Fields)), shape: shape, dtype: Float32, set: s}, nil
}

// page is one picture or flow field of a file.
type page struct {
	file  *file
	index int
	alone bool // in its file
	size  image.Point
	share int // of the patches to draw
}

// sharePatches gives each page an equal share of the patches, and checks that they fit in memory.
func (s *fileSet) sharePatches(pages []page) error {
	opts := s.opts.Patches
	drawn := 0
	for i := range pages {
		p := &pages[i]
		if p.share = opts.Draw / len(pages); i < opts.Draw%len(pages) {
			p.share++
		}
		drawn += min(p.share, max(p.size.X-opts.Size+1, 0)*max(p.size.Y-opts.Size+1, 0))
	}
	patchBytes := 4 * float64(opts.Size) * float64(opts.Size)
	if s.inputs[0].kind == kindFlow {
		patchBytes *= 2
	}
	kept := min(float64(opts.Max), opts.Contrast*float64(drawn))
	if need := (float64(drawn) + kept) * patchBytes; need > float64(s.opts.Memory) {
		return &Error{Err: fmt.Errorf("%d patches of %d x %d pixels need %s, but the limit is %s: lower --patch-size, lower --patch-draw to %.0f, or raise --memory",
			drawn, opts.Size, opts.Size, machine.Size(int64(min(need, 1<<62))), machine.Size(s.opts.Memory), math.Floor(float64(s.opts.Memory)/patchBytes/(1+opts.Contrast)))}
	}
	return nil
}

// patchRows are patches in memory.
type patchRows struct {
	kept  patch.Kept
	pages []page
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
	from := p.pages[p.kept.Fields[row]]
	name := from.file.path
	if !from.alone {
		name = fmt.Sprintf("%s[%d]", name, from.index)
	}
	return Origin{File: name, Index: int64(from.index), X: int(at.X), Y: int(at.Y)}
}
