package orbit

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/parallel"
	"seifert/engine/internal/param"
	"seifert/engine/internal/sphere"
	"seifert/engine/internal/steerable"
	"seifert/internal/kernel"
)

const (
	// views is the number of directions that have a template. They lie about 10° apart.
	views = 384
	// steps is the number of turns at which an image is compared with each template.
	steps = 36
)

// viewFrames holds the frame of each template, and stepTurns the turn of each step.
var viewFrames, stepTurns = func() (frames []frame, turns []complex128) {
	for _, direction := range sphere.Points(views) {
		frames = append(frames, frameAt(direction))
	}
	for step := range steps {
		turns = append(turns, cmplx.Rect(1, 2*math.Pi*float64(step)/steps))
	}
	return frames, turns
}()

// Map gives an image its viewing direction. It is safe for concurrent use.
type Map struct {
	likelihood *steerable.Likelihood
	// templates has a row of scaled features for each view. The log likelihood of an image at a view is
	// their inner product less the view's penalty.
	templates kernel.Matrix
	penalties []float32
	bank      *steerable.Bank
}

func newMap(l *steerable.Likelihood, templates kernel.Matrix) *Map {
	m := &Map{likelihood: l, templates: templates, bank: steerable.NewBank(l.Spectrum, templates, steps)}
	for _, norm := range linear.SquaredNorms(templates) {
		m.penalties = append(m.penalties, float32(norm/2))
	}
	return m
}

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct {
	batch   steerable.Batch
	scratch steerable.Scratch
	// scores holds the log likelihood of each view at its best angle.
	scores, totals [views]float32
	candidates     kernel.Matrix
}

// blockRows is the number of images that are shifted at a time.
const blockRows = 96

// Directions writes the viewing direction of each row of features to dst, as three numbers that make a
// unit vector. A direction depends on its own row alone.
func (m *Map) Directions(dst []float64, features kernel.Matrix, w *Workspace) {
	m.each(features, w, func(i int, _ []float32, products kernel.Matrix) {
		d := m.pose(products, w).frame.direction()
		dst[3*i], dst[3*i+1], dst[3*i+2] = d.X, d.Y, d.Z
	})
}

// pose is what the templates say of one image.
type pose struct {
	frame frame
	// confidence is the posterior probability of the directions near that of frame.
	confidence float64
	// gain is the log likelihood of the centred image, over all poses, less that of noise.
	gain float64
}

// poses locates each row, with a goroutine for each workspace. If centred is not nil, it is given the row's
// scaled features under the shift that centres it, and may then overwrite the row.
func (m *Map) poses(ctx context.Context, features kernel.Matrix, work []Workspace, centred func(i int, features []float32)) ([]pose, error) {
	poses := make([]pose, features.Rows)
	return poses, parallel.Ranges(ctx, len(work), features.Rows, blockRows, func(worker, first, end int) error {
		m.each(features.Slice(first, end), &work[worker], func(i int, image []float32, products kernel.Matrix) {
			if poses[first+i] = m.pose(products, &work[worker]); centred != nil {
				centred(first+i, image)
			}
		})
		return nil
	})
}

// gains returns the direction of each row, and its log likelihood at the best angle of every view.
func (m *Map) gains(features kernel.Matrix) (directions []r3.Vec, gains kernel.Matrix) {
	w, gains := new(Workspace), kernel.NewMatrix(features.Rows, views)
	m.each(features, w, func(i int, _ []float32, products kernel.Matrix) {
		copy(gains.Row(i), w.scores[:])
		directions = append(directions, m.pose(products, w).frame.direction())
	})
	return directions, gains
}

// each centres every row and compares it with the templates.
func (m *Map) each(features kernel.Matrix, w *Workspace, visit func(i int, centred []float32, products kernel.Matrix)) {
	for first := 0; first < features.Rows; first += blockRows {
		block := features.Slice(first, min(first+blockRows, features.Rows))
		m.likelihood.Prepare(&w.batch, block.Rows, block.Row)
		images := w.batch.Images()
		for i := range block.Rows {
			shifted := kernel.Matrix{Rows: w.batch.Offsets.Rows, Cols: block.Cols, Stride: block.Cols, Data: images.Row(i)}
			products := m.compare(shifted.Row(0), w)
			shift := m.bestShift(shifted, i, products, w)
			if shift != 0 {
				products = m.compare(shifted.Row(shift), w)
			}
			visit(first+i, shifted.Row(shift), products)
		}
	}
}

// compare returns the image's products with the templates, and fills in the workspace's scores.
func (m *Map) compare(image []float32, w *Workspace) kernel.Matrix {
	products := m.bank.Products(image, &w.scratch)
	copy(w.scores[:], w.scratch.Greatest(products))
	kernel.Axpy(-1, m.penalties, w.scores[:])
	return products
}

// bestStep returns the angle at which a view fits best.
func bestStep(products kernel.Matrix, view int) (best int) {
	for step := range steps {
		if products.Row(step)[view] > products.Row(best)[view] {
			best = step
		}
	}
	return best
}

// bestShift tries every shift of image i of the batch on the poses that suit it best without one.
func (m *Map) bestShift(shifted kernel.Matrix, i int, products kernel.Matrix, w *Workspace) (best int) {
	const candidates = 12
	bound, bestScore := kthGreatest(w.scores[:], candidates), float32(math.Inf(-1))
	template := linear.Resize(&w.candidates, 1, shifted.Cols).Data
	for view, score := range w.scores {
		if score < bound {
			continue
		}
		m.likelihood.TurnBy(template, m.templates.Row(view), stepTurns[bestStep(products, view)])
		for shift := range shifted.Rows {
			if s := kernel.Dot(shifted.Row(shift), template) - m.penalties[view] + w.batch.Offsets.Row(shift)[i]; s > bestScore {
				best, bestScore = shift, s
			}
		}
	}
	return best
}

// pose averages the frames near the best one, weighted by their likelihood. It overwrites the products.
func (m *Map) pose(products kernel.Matrix, w *Workspace) pose {
	const (
		// near is the least inner product with the best frame. It stands for about 30° of direction or 21° of turn.
		near = 0.93
		// A clear image fits one template far better than the next. Its likelihood is flattened to this
		// peak, so that the average can fall between the templates.
		sharpest = 16
	)
	bestView := 0
	for view, score := range w.scores {
		if score > w.scores[bestView] {
			bestView = view
		}
	}
	peak, best := w.scores[bestView], viewFrames[bestView].times(stepTurns[bestStep(products, bestView)])
	flatten := sharpest / max(m.penalties[bestView], peak, sharpest)
	var mean frame
	var nearby []int
	for view, standard := range viewFrames {
		w.scores[view] = m.penalties[view] + peak
		toBest := standard.inner(best)
		if real(toBest)*real(toBest)+imag(toBest)*imag(toBest) < near*near {
			continue
		}
		var sum complex128
		for step, turn := range stepTurns {
			if real(toBest*turn) > near {
				sum += turn * complex(math.Exp(float64((products.Row(step)[view]-w.scores[view])*flatten)), 0)
			}
		}
		mean, nearby = mean.plus(standard.times(sum)), append(nearby, view)
	}
	clear(w.totals[:])
	for step := range steps {
		kernel.Odds(products.Row(step), w.scores[:])
		kernel.Axpy(1, products.Row(step), w.totals[:])
	}
	var total, share float64
	for _, odds := range w.totals {
		total += float64(odds)
	}
	for _, view := range nearby {
		share += float64(w.totals[view]) / total
	}
	return pose{mean.orthonormal(), share, float64(peak) + math.Log(total/(views*steps))}
}

// Store writes the map into a model's parameters.
func (m *Map) Store(s param.Store) { s.PutMatrix("templates", m.templates) }

// Load reads what Store wrote, for features with the given spectrum. Damage shows in the store's error.
func Load(s param.Store, spectrum steerable.Spectrum) *Map {
	templates := s.Matrix("templates", spectrum.Columns())
	if !s.Check(templates.Rows == views && slices.Max(linear.SquaredNorms(templates)) < 1e15, "templates", "has the wrong size or range") {
		return nil
	}
	return newMap(steerable.NewLikelihood(spectrum, true), templates)
}
