package decoder

import (
	"context"
	"math"
	"slices"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/engine/internal/parallel"
	"seifert/internal/kernel"
)

// Training is the rows to learn from, in random order.
type Training struct {
	Samples embed.Sample
	Places  Places
	// Sets is the size of the cover, and LocalDim the number of coordinates that Places.Local writes.
	Sets, LocalDim int
	// Repeated marks rows to leave out. Background marks rows that are not learnt from, but that count in
	// the scores, which are shares of all the rows. Either may be nil.
	Repeated, Background []bool
	// MixedUnits gives each column a unit of its own, however wide the samples are.
	MixedUnits bool
	// Known, if set, takes the place of the decoder's own axes, and no row is read. See [Reusable].
	Known *embed.Projection
}

const (
	// One row in holdOutEvery is kept from the regression. A row that the surfaces were fitted to lies
	// nearer to them than a new row does, so only these can calibrate the scores.
	holdOutEvery = 5
	fewestRows   = 4 * holdOutEvery
)

// Fit returns nil if there are too few rows to learn from. It also returns the score of every row, if it has
// projected them all anyway. The result does not depend on the workers.
func Fit(ctx context.Context, t Training) (d *Decoder, scores []float64, err error) {
	var rows []int
	mostRows := max(10_000, 200*t.Sets)
	for i := 0; i < t.Samples.Rows && len(rows) < mostRows; i++ {
		if sets, _, _ := t.Places.Members.Row(i); len(sets) > 0 && (t.Repeated == nil || !t.Repeated[i]) {
			rows = append(rows, i)
		}
	}
	if t.Known != nil {
		slices.Reverse(rows) // the known axes lean towards the first rows, so the last ones are held out
	}
	heldOut, learnt := rows[:len(rows)/holdOutEvery], rows[len(rows)/holdOutEvery:]
	learnt = slices.DeleteFunc(learnt, func(i int) bool { return t.Background != nil && t.Background[i] })
	if len(heldOut)+len(learnt) < fewestRows || len(learnt) < len(heldOut)/2 {
		return nil, nil, nil
	}
	space, err := t.space(ctx, learnt)
	if err != nil {
		return nil, nil, err
	}
	if t.Known == nil && t.Samples.Rows <= mostRows {
		all, err := gather(ctx, t, space, linear.UpTo(t.Samples.Rows))
		if err != nil {
			return nil, nil, err
		}
		t.Known = &embed.Projection{Coordinates: all.coordinates, Energies: all.energies}
	}
	if d, err = fitCalibrated(ctx, t, space, learnt, heldOut); d == nil || err != nil || t.Known == nil {
		return d, nil, err
	}
	predicted, err := d.blendAll(ctx, t.Places, t.Samples.Workers)
	if err != nil {
		return nil, nil, err
	}
	scores = make([]float64, t.Samples.Rows)
	d.score(scores, t.Known.Coordinates, t.Known.Energies, predicted)
	return d, scores, nil
}

// fitCalibrated fits the surfaces to some rows, and the scale of the scores to others.
func fitCalibrated(ctx context.Context, t Training, s *space, learnt, heldOut []int) (*Decoder, error) {
	training, err := gather(ctx, t, s, learnt)
	if err != nil {
		return nil, err
	}
	d, err := fitRobustly(ctx, t, s, training)
	if d == nil || err != nil {
		return nil, err
	}
	calibration, err := gather(ctx, t, d.space, heldOut)
	if err != nil {
		return nil, err
	}
	predicted, err := d.blendAll(ctx, calibration.places, t.Samples.Workers)
	if err != nil {
		return nil, err
	}
	d.scale.calibrate(calibration, predicted)
	return d, nil
}

func (t Training) space(ctx context.Context, rows []int) (*space, error) {
	if k := t.Known; k != nil {
		return newSpace(k.Centre, []float64{k.Unit}, k.Axes), nil
	}
	return fitSpace(ctx, t.Samples, rows, t.MixedUnits || t.Samples.Width <= narrow)
}

// Reusable returns the projection of some features, if the decoder should take it over. For very wide samples
// that spares reading every row twice more, which would double the time of "seifert fit" on the sample prism.
func Reusable(features *embed.Fitted) *embed.Projection {
	const wide = 4096
	k := features.Projection(narrow / 2)
	if k == nil || k.Axes.Rows == 0 || len(k.Centre) < wide || 2*k.Used > len(k.Energies) {
		return nil
	}
	return k
}

// projection is some rows in the coordinates of a space.
type projection struct {
	places      Places
	coordinates kernel.Matrix
	// energies holds the rows' whole squared lengths.
	energies []float64
}

func gather(ctx context.Context, t Training, s *space, rows []int) (projection, error) {
	p := projection{
		places:      Places{new(member.Table), func(dst []float64, set, i int) { t.Places.Local(dst, set, rows[i]) }},
		coordinates: kernel.NewMatrix(len(rows), s.rank()), energies: make([]float64, len(rows)),
	}
	for _, row := range rows {
		p.places.Members.AppendRow(t.Places.Members, row)
	}
	if k := t.Known; k != nil {
		for i, row := range rows {
			copy(p.coordinates.Row(i), k.Coordinates.Row(row))
			p.energies[i] = k.Energies[row]
		}
		return p, nil
	}
	step, order, work := s.batchRows(), t.Samples.ReadingOrder(rows), make([]Workspace, parallel.Workers(t.Samples.Workers))
	return p, parallel.Ranges(ctx, t.Samples.Workers, len(rows), step, func(worker, from, to int) error {
		w, part := &work[worker], order[from:to]
		err := s.projectEach(len(part), w, func(i int) (embed.Row, error) { return t.Samples.Row(worker, rows[part[i]]) })
		for i, place := range part {
			copy(p.coordinates.Row(place), w.projected.Row(i))
			p.energies[place] = w.energies[i]
		}
		return err
	})
}

// fitRobustly fits the surfaces, and fits them again without the rows that lie far from them.
func fitRobustly(ctx context.Context, t Training, s *space, p projection) (d *Decoder, err error) {
	const rounds, settled, fewChanges = 4, 0.005, 0.02
	r := &regression{places: p.places, targets: p.coordinates, localDim: t.LocalDim, workers: t.Samples.Workers}
	outlier := slices.Repeat([]bool{true}, len(p.energies))
	for _, i := range ordinaryRows(p.energies) {
		outlier[i] = false
	}
	var b *basis
	for range rounds {
		r.index.Build(p.places.Members, t.Sets, outlier)
		if d, err = r.fit(ctx, t.Sets, s, b); d == nil || err != nil {
			return nil, err
		}
		predicted, err := d.blendAll(ctx, p.places, r.workers)
		if err != nil {
			return nil, err
		}
		changed := 0
		for i, far := range findOutliers(p, predicted) {
			if far != outlier[i] {
				outlier[i], changed = far, changed+1
			}
		}
		if float64(changed) <= settled*float64(len(outlier)) {
			break
		}
		if b = nil; float64(changed) <= fewChanges*float64(len(outlier)) {
			b = d.basis
		}
	}
	d.space = newSpace(s.centre, s.units, d.space.axes)
	return d, nil
}

// fit returns a decoder whose space has only its axes, and whose scores are not yet calibrated. It
// chooses a basis if it is given none.
func (r *regression) fit(ctx context.Context, sets int, s *space, b *basis) (*Decoder, error) {
	var filled []int
	for set := range sets {
		if len(r.index.Set(set)) > 0 {
			filled = append(filled, set)
		}
	}
	if filled == nil {
		return nil, nil
	}
	if b == nil {
		var err error
		if b, err = r.chooseBasis(ctx, filled); err != nil {
			return nil, err
		}
	}
	expansions, err := r.expand(ctx, b, filled, mostSetRows)
	if err != nil {
		return nil, err
	}
	power := newSpectrum(b, expansions, s.rank())
	_, axes := power.needs(len(b.degrees))
	d := &Decoder{space: &space{axes: s.axes.Slice(0, axes)}, basis: b, sets: make([]*surface, sets)}
	d.scale.noise = power.noise[:axes]
	return d, parallel.For(ctx, r.workers, len(filled), func(_, i int) error {
		if e := expansions[i]; e != nil {
			d.sets[filled[i]] = newSurface(e.solve(b, power, axes), b)
		}
		return nil
	})
}

// findOutliers marks the rows whose distance from the surfaces is far above the median.
func findOutliers(p projection, predicted kernel.Matrix) []bool {
	const deviations, closeEnough = 6, 0.15 // median absolute deviations, and radii of the fiber
	axes := predicted.Cols / 2
	distances, radii := make([]float64, predicted.Rows), make([]float64, predicted.Rows)
	for i := range distances {
		typical, centre := predicted.Row(i)[:axes], predicted.Row(i)[axes:]
		distances[i] = math.Sqrt(float64(kernel.SquaredDistance(p.coordinates.Row(i)[:axes], typical)))
		radii[i] = math.Sqrt(float64(kernel.SquaredDistance(typical, centre)))
		if math.IsNaN(distances[i]) || math.IsInf(p.energies[i], 0) {
			distances[i], radii[i] = math.MaxFloat32, 0
		}
	}
	median, spread := linear.Quantile(distances, 0.5), make([]float64, len(distances))
	for i, distance := range distances {
		spread[i] = math.Abs(distance - median)
	}
	bound := max(median+deviations*linear.Quantile(spread, 0.5), closeEnough*linear.Quantile(radii, 0.5))
	far := make([]bool, len(distances))
	for i, distance := range distances {
		far[i] = distance > bound
	}
	return far
}
