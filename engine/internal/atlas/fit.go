package atlas

import (
	"context"
	"slices"

	"seifert/engine/internal/budget"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/sample"
)

// chartRows bounds the rows that one chart is fitted to. More would hardly change its angles.
const chartRows = 768

// ChartBytes estimates the memory of one set's chart, in the attempts that are alive together.
func ChartBytes(features int) int64 { return 4096 + 2*4*64*int64(features) }

// Fitted is the charts of one cover, with the angles that they give the rows of a sample. Nothing
// changes it once it is returned.
type Fitted struct {
	Sample *sample.Sample
	Nerve  *nerve.Nerve
	// Fitter, Features and Fits are nil if the caller supplies the angles.
	Fitter   *fitter.Fitter
	Features *embed.Fitted
	Fits     []*fitter.Fitted
	// Images takes the place of Features and Fits if the fibers are the turns of images.
	Images *Images
	// Members is the nerve's table with the angles filled in. All lists its entries by set, and Evidence
	// lists only those of the rows that count, which leaves out repeats and background.
	Members       member.Table
	All, Evidence member.Index
}

// Options steers Fit.
type Options struct {
	Fitter   *fitter.Fitter
	Features *embed.Fitted
	Seed     uint64
	Workers  int
	// GiveUp, if set, sees the charts of the first few sets. If it returns true, Fit returns nil.
	GiveUp func(few []*fitter.Fitted) bool
}

// Sets lists the rows of each set, and fits no chart yet.
func Sets(s *sample.Sample, n *nerve.Nerve, features *embed.Fitted) *Fitted {
	f := &Fitted{Sample: s, Nerve: n, Features: features, Members: n.Members}
	f.Members.Angles = slices.Clone(n.Members.Angles)
	f.All.Build(&f.Members, n.Vertices, nil)
	if f.Evidence = f.All; slices.Contains(s.Ignored, true) {
		f.Evidence = member.Index{} // Build would otherwise reuse the memory of All
		f.Evidence.Build(&f.Members, n.Vertices, s.Ignored)
	}
	return f
}

// Fit fits a chart to each set, in parallel. It calls advance as each set is finished.
func Fit(ctx context.Context, s *sample.Sample, n *nerve.Nerve, o Options, advance func(int)) (*Fitted, error) {
	if n.Cover == nil && o.Features != nil { // engine.Footprint does not know the size of the caller's own cover
		if err := budget.Need(ctx, "charts", int64(n.Vertices)*ChartBytes(o.Features.Components())); err != nil {
			return nil, err
		}
	}
	f := Sets(s, n, o.Features)
	f.Fitter = o.Fitter
	if f.Features != nil {
		f.Fits = make([]*fitter.Fitted, n.Vertices)
	}
	buffers := make([]setBuffer, parallel.Workers(o.Workers))
	fitSets := func(sets []int) error {
		return parallel.For(ctx, o.Workers, len(sets), func(worker, at int) error {
			defer advance(1)
			return f.fitSet(ctx, &buffers[worker], sets[at], o.Seed)
		})
	}
	first, rest := n.FirstFew()
	if o.GiveUp == nil || f.Fits == nil {
		return f, fitSets(slices.Concat(first, rest))
	}
	if err := fitSets(first); err != nil {
		return nil, err
	}
	var few []*fitter.Fitted
	for _, set := range first {
		few = append(few, f.Fits[set])
	}
	if o.GiveUp(few) {
		advance(len(rest))
		return nil, nil
	}
	return f, fitSets(rest)
}

func (f *Fitted) fitSet(ctx context.Context, b *setBuffer, set int, seed uint64) (err error) {
	if f.Features == nil {
		return nil
	}
	training, entries := f.Training(set), f.All.Set(set)
	rows := f.gather(b, set, training)
	if f.Fits[set], err = f.Fitter.Fit(ctx, rows, seed); err != nil || !f.Charted(set) {
		return err
	}
	if len(entries) > len(training) {
		rows = f.gather(b, set, entries)
	}
	b.assign(&f.Members, entries, f.Fits[set].Chart, rows)
	return nil
}

func (f *Fitted) gather(b *setBuffer, set int, entries []member.Entry) fitter.Points {
	return b.gather(f.Nerve.Cover, set/f.Nerve.Covering.Degree(), entries, f.Features.Features, &f.Sample.Points)
}

// Points returns the features and the local base coordinates of some entries of a set.
func (f *Fitted) Points(set int, entries []member.Entry) fitter.Points {
	return f.gather(new(setBuffer), set, entries)
}

// Training returns the entries that a set's chart is fitted to. They are a random choice, since the
// sample's order is random.
func (f *Fitted) Training(set int) []member.Entry {
	entries := f.Evidence.Set(set)
	return entries[:min(len(entries), chartRows)]
}

// Charted reports whether a set has angles.
func (f *Fitted) Charted(set int) bool {
	if f.Images != nil {
		return f.Images.Templates[set] != nil
	}
	return f.Fits == nil || f.Fits[set].Chart != nil
}

// Atlas returns the charts alone, without the sample. width is the number of values in a sample.
func (f *Fitted) Atlas(width int) *Atlas {
	a := &Atlas{Base: f.Sample.Map, Cover: f.Nerve.Cover, Covering: f.Nerve.Covering, Charted: make([]bool, f.Nerve.Vertices)}
	for set := range a.Charted {
		a.Charted[set] = f.Charted(set)
	}
	if f.Images != nil {
		a.Width, a.Images = width, f.Images
	}
	if f.Features != nil {
		a.Width, a.Embedding = width, f.Features.Embedding
		for _, fit := range f.Fits {
			a.Charts = append(a.Charts, fit.Chart)
		}
	}
	return a
}
