package orbit

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

const (
	// MinRows is the fewest images from which directions are sought.
	MinRows = 400

	// graphRows bounds the images among which neighbours are sought, which takes quadratic time.
	graphRows, neighbours = 1500, 20
	// A round of refinement locates batchRows images, and keeps this share of the earlier rounds' weight.
	batchRows, memory = 480, 0.4
	// The two halves are compared after each stage of so many rounds.
	roundsPerStage, maxStages = 5, 14
	// testRows bounds the images that are held out of both halves.
	testRows = 384
)

// Evidence is what images that were held out say of the directions.
type Evidence struct {
	// Disagreement is the median angle, in radians, between the directions that two independent halves of
	// the data give an image, after the best rotation or reflection.
	Disagreement float64
	// Lead is the mean log likelihood of the images over that of the same images with the phase of each
	// component drawn at random, and LeadError is its standard error. Noise, of any colour, has no lead.
	Lead, LeadError float64
	// Directions holds the direction of each image. Gains has a row for each, with its log likelihood at
	// every point of a [sphere.Grid] that has as many points as Gains has columns.
	Directions []r3.Vec
	Gains      kernel.Matrix
}

// Fit finds the map from the features of at least MinRows distinct images, which are in random order.
// It works on two halves of them independently, until the halves agree or make no more progress, and
// then refines the better one with all. The result is the same for any number of workers.
func Fit(ctx context.Context, s steerable.Spectrum, features kernel.Matrix, seed uint64, workers int) (*Map, *Evidence, error) {
	l := steerable.NewLikelihood(s, true)
	test := features.Slice(0, min(testRows, features.Rows/8))
	rest := features.Slice(test.Rows, features.Rows)
	scrambled := scramble(s, test, rand.New(rand.NewPCG(seed, 0)))
	// Each half has its share of the workers, and the steps that follow have them all.
	work := make([]Workspace, max(parallel.Workers(workers), 2))
	all := work[:parallel.Workers(workers)]
	var halves [2]*reconstruction
	for h := range halves {
		halves[h] = &reconstruction{spectrum: s, likelihood: l, polar: l.Polar(rays), features: rest.Slice(h*rest.Rows/2, (h+1)*rest.Rows/2)}
		halves[h].work = work[h*len(work)/2 : (h+1)*len(work)/2]
	}
	e := new(Evidence)
	var best *reconstruction
	for stage := 1; stage <= maxStages; stage++ {
		err := parallel.For(ctx, workers, len(halves), func(_, h int) error { return halves[h].stage(ctx, test) })
		if err != nil {
			return nil, nil, err
		}
		worst := halves[1]
		if best = halves[0]; worst.gain > best.gain {
			best, worst = worst, best
		}
		previous := e.Disagreement
		e.Disagreement = disagreement(halves[0].tested, halves[1].tested)
		chance, err := best.current.poses(ctx, scrambled, all, nil)
		if err != nil {
			return nil, nil, err
		}
		e.Lead, e.LeadError = lead(best.tested, chance)
		if settled(stage, e, previous, best, worst) {
			break
		}
		if worst.stalled >= 2 && worst.gain < 0.93*best.gain {
			worst.current = nil // it is caught in a local optimum, and starts again from other images
		}
	}
	best.features, best.work = rest, all
	if err := best.refine(ctx, 3, 3*batchRows, 0.6); err != nil {
		return nil, nil, err
	}
	e.Directions, e.Gains = best.current.gains(test)
	return best.current, e, nil
}

// settled reports whether more refinement is unlikely to change what the halves say.
func settled(stage int, e *Evidence, previous float64, best, worst *reconstruction) bool {
	const degree = math.Pi / 180
	switch {
	case e.Disagreement < 5*degree:
		return true
	case e.Disagreement < 20*degree:
		return stage > 1 && e.Disagreement > 0.92*previous
	case e.Lead < 3*e.LeadError:
		return stage >= 3
	}
	// Halves that explain the images equally well and still disagree have found a symmetric molecule.
	return min(best.stalled, worst.stalled) >= 3 && worst.gain > 0.97*best.gain
}

// reconstruction refines the poses of some images and a volume in turn.
type reconstruction struct {
	spectrum   steerable.Spectrum
	likelihood *steerable.Likelihood
	polar      steerable.Polar
	features   kernel.Matrix
	// next is the image with which the next batch starts.
	next int

	volume *volume
	// current is nil until the reconstruction has started.
	current *Map
	// tested holds the poses of the held-out images, and gain their mean gain. stalled counts the stages
	// since that last grew.
	tested  []pose
	gain    float64
	stalled int

	work []Workspace
}

// batch returns the next images, going round and round.
func (r *reconstruction) batch(count int) kernel.Matrix {
	rows := make([]int, min(count, r.features.Rows))
	for i := range rows {
		rows[i] = (r.next + i) % r.features.Rows
	}
	r.next += len(rows)
	return linear.Gather(r.features, rows)
}

// start makes the first volume from the frames that a graph of neighbours gives.
func (r *reconstruction) start(ctx context.Context) error {
	images := r.batch(graphRows)
	links, err := nearest(ctx, r.spectrum, images, min(neighbours, images.Rows/24))
	if err != nil {
		return err
	}
	frames := eigenframes(links)
	straighten(frames)
	poses := make([]pose, len(frames))
	for i, f := range frames {
		poses[i] = pose{frame: f.orthonormal(), confidence: 1 - f.defect()}
		r.likelihood.Scale(images.Row(i), images.Row(i))
	}
	r.volume = newVolume(r.polar)
	r.volume.add(images, poses)
	r.current, r.gain, r.stalled = newMap(r.likelihood, r.volume.templates()), math.Inf(-1), 0
	return nil
}

// refine locates batches of images and adds them to the volume, in which older ones fade.
func (r *reconstruction) refine(ctx context.Context, rounds, rows int, kept float64) error {
	for range rounds {
		images := r.batch(rows)
		poses, err := r.current.poses(ctx, images, r.work, func(i int, centred []float32) { copy(images.Row(i), centred) })
		if err != nil {
			return err
		}
		r.volume.fade(kept)
		r.volume.add(images, poses)
		r.current = newMap(r.likelihood, r.volume.templates())
	}
	return nil
}

// stage refines the volume for a few rounds, and tries it on the held-out images.
func (r *reconstruction) stage(ctx context.Context, test kernel.Matrix) error {
	if r.current == nil {
		if err := r.start(ctx); err != nil {
			return err
		}
	}
	if err := r.refine(ctx, roundsPerStage, batchRows, memory); err != nil {
		return err
	}
	previous := r.gain
	tested, err := r.current.poses(ctx, test, r.work, nil)
	if err != nil {
		return err
	}
	r.tested, r.gain = tested, 0
	for _, p := range r.tested {
		r.gain += p.gain / float64(test.Rows)
	}
	if r.stalled++; r.gain-previous > 0.03*math.Abs(r.gain) {
		r.stalled = 0
	}
	return nil
}

// scramble returns a copy of the features in which each component has a random phase.
func scramble(s steerable.Spectrum, features kernel.Matrix, random *rand.Rand) kernel.Matrix {
	out, n := kernel.NewMatrix(features.Rows, features.Cols), len(s.Frequencies)
	for i := range features.Rows {
		from, to := features.Row(i), out.Row(i)
		for c, m := range s.Frequencies {
			z := complex(float64(from[c]), float64(from[n+c]))
			if m > 0 {
				z *= cmplx.Rect(1, 2*math.Pi*random.Float64())
			}
			to[c], to[n+c] = float32(real(z)), float32(imag(z))
		}
	}
	return out
}

// lead returns the mean difference between two lists of gains, and its standard error.
func lead(genuine, scrambled []pose) (mean, standardError float64) {
	differences := make([]float64, len(genuine))
	for i := range genuine {
		differences[i] = genuine[i].gain - scrambled[i].gain
	}
	mean, deviation := stat.MeanStdDev(differences, nil)
	return mean, deviation / math.Sqrt(float64(len(differences)))
}

// disagreement returns the median angle between two lists of directions, after the orthogonal map that
// brings them closest.
func disagreement(first, second []pose) float64 {
	directions := func(poses []pose) *mat.Dense {
		m := mat.NewDense(len(poses), 3, nil)
		for i, p := range poses {
			d := p.frame.direction()
			m.SetRow(i, []float64{d.X, d.Y, d.Z})
		}
		return m
	}
	a, b := directions(first), directions(second)
	var moments, u, v, moved mat.Dense
	var svd mat.SVD
	if moments.Mul(a.T(), b); !svd.Factorize(&moments, mat.SVDFull) {
		return math.Pi / 2
	}
	svd.UTo(&u)
	svd.VTo(&v)
	moved.Product(a, &u, v.T())
	angles := make([]float64, len(first))
	for i := range angles {
		angles[i] = math.Acos(min(max(mat.Dot(moved.RowView(i), b.RowView(i)), -1), 1))
	}
	return linear.Quantile(angles, 0.5)
}
