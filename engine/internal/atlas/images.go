package atlas

import (
	"context"
	"slices"

	"seifert/engine/cocycle"
	"seifert/engine/internal/align"
	"seifert/engine/internal/fitter"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/nerve"
	"seifert/engine/internal/orbit"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/param"
	"seifert/engine/internal/sample"
	"seifert/engine/internal/source"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

// Images takes the place of an atlas's embedding and charts when the fibers are the turns of images.
type Images struct {
	Embedding  *steerable.Embedding
	Likelihood *steerable.Likelihood
	// Templates holds the chart of each set, or nil.
	Templates []*align.Template
	// Orbit is nil unless it is the base map.
	Orbit *orbit.Map
}

// Aligned is the charts of one cover of a sample of images, with the means to judge them.
type Aligned struct {
	// Fitted's Members holds the angle that each row gets from a template that leaves it out, until Settle.
	*Fitted
	// Trial and Agreements are as in align.Result.
	Trial      *align.Trial
	Agreements []float64

	features kernel.Matrix
}

// Align fits a template to each set. With shifted set, it allows the images to be off centre.
func Align(ctx context.Context, s *sample.Images, n *nerve.Nerve, shifted bool, seed uint64, workers int) (*Aligned, error) {
	f := &Fitted{Sample: s.Sample, Nerve: n, Fitter: fitter.Alignment, Members: n.Members.Clone()}
	f.All.Build(&f.Members, n.Vertices, nil)
	f.Evidence.Build(&f.Members, n.Vertices, s.Repeated)
	f.Images = &Images{Embedding: s.Embedding, Likelihood: steerable.NewLikelihood(s.Embedding.Spectrum, shifted), Orbit: s.Orbit}
	problem := align.Problem{Likelihood: f.Images.Likelihood, Features: s.Steerable, Edges: n.Edges, Seed: seed, Workers: workers}
	for set := range n.Vertices {
		var b setBuffer
		var rows []int
		for _, entry := range f.Evidence.Set(set) {
			rows = append(rows, int(entry.Row))
		}
		b.gather(n.Cover, set, f.Evidence.Set(set), linear.Columns(s.Steerable, 0, 0), &s.Points)
		problem.Sets = append(problem.Sets, align.Set{Rows: rows, Local: b.local})
	}
	result, err := align.Fit(ctx, problem)
	if err != nil {
		return nil, err
	}
	f.Images.Templates = result.Templates
	for set, turns := range result.Turns {
		setAngles(&f.Members, f.Evidence.Set(set), turns)
	}
	return &Aligned{f, result.Trial, result.Agreements, s.Steerable}, nil
}

func setAngles(t *member.Table, entries []member.Entry, turns []float32) {
	for i, turn := range turns {
		t.Angles[entries[i].At] = cocycle.FromTurns(float64(turn))
	}
}

// Settle returns the charts with the angles that they would give the rows if those were new.
func (a *Aligned) Settle(ctx context.Context, workers int) (*Fitted, error) {
	f := *a.Fitted
	f.Members = f.Members.Clone()
	buffers := make([]imageBuffer, parallel.Workers(workers))
	return &f, parallel.For(ctx, workers, f.Nerve.Vertices, func(worker, set int) error {
		if t := f.Images.Templates[set]; t != nil {
			b := &buffers[worker]
			b.gather(f.Nerve.Cover, set, f.All.Set(set), a.features, &f.Sample.Points)
			b.align(&f.Members, f.All.Set(set), t)
		}
		return nil
	})
}

// imageBuffer is the scratch memory with which one goroutine applies Images.
type imageBuffer struct {
	setBuffer
	embedding steerable.Workspace
	aligning  align.Workspace
	orbit     orbit.Workspace
}

// align gives their angles to the entries that were last gathered.
func (b *imageBuffer) align(t *member.Table, entries []member.Entry, template *align.Template) {
	b.turns = slices.Grow(b.turns[:0], len(entries))[:len(entries)]
	template.Turns(b.turns, b.rows, b.local, &b.aligning)
	setAngles(t, entries, b.turns)
}

// embedImages finds the features of the samples that were just read, and their base points.
func (e *Evaluator) embedImages(span source.Span) error {
	images := e.atlas.Images
	images.Embedding.Apply(linear.Resize(&e.features, span.Len(), images.Embedding.Columns()), e.samples, &e.images.embedding)
	if images.Orbit == nil {
		return e.atlas.Base.Locate(&e.Points, &e.reader, e.samples, span)
	}
	e.Points.Resize(span.Len(), e.atlas.Base.Columns)
	images.Orbit.Directions(e.Points.Values, e.features, &e.images.orbit)
	return nil
}

// alignImages gives the rows their angles, once they have their features and their sets.
func (e *Evaluator) alignImages() {
	e.index.Build(&e.Members, len(e.atlas.Charted), nil)
	for set, template := range e.atlas.Images.Templates {
		if entries := e.index.Set(set); len(entries) > 0 {
			e.images.gather(e.atlas.Cover, set, entries, e.features, &e.Points)
			e.images.align(&e.Members, entries, template)
		}
	}
}

func (im *Images) store(s param.Store) {
	im.Embedding.Store(s.In("features"))
	if im.Likelihood.Shifted() {
		s.PutInts("shifted", 1)
	}
	if im.Orbit != nil {
		im.Orbit.Store(s.In("orbit"))
	}
	for set, template := range im.Templates {
		if template != nil {
			template.Store(s.In("chart").In(set))
		}
	}
}

// loadImages reads what store wrote, into an atlas that has its cover and its base.
func (a *Atlas) loadImages(s param.Store) {
	im := &Images{Embedding: steerable.Load(s.In("features"), a.Width), Templates: make([]*align.Template, len(a.Charted))}
	if a.Images = im; s.Err() != nil {
		return
	}
	im.Likelihood = steerable.NewLikelihood(im.Embedding.Spectrum, s.Has("shifted"))
	if a.Base.IsOrbit() {
		im.Orbit = orbit.Load(s.In("orbit"), im.Embedding.Spectrum)
	}
	for set := range a.Charted {
		im.Templates[set] = align.Load(s.In("chart").In(set), im.Likelihood, localColumns(a.Cover))
		a.Charted[set] = im.Templates[set] != nil
	}
}
