package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

const tau = 2 * math.Pi

// fit is the stream, decoded and checked, so that drawing can trust every index. Angles are in turns.
type fit struct {
	summary *pb.Summary
	nerve
	// space is nil if the fit ended before it had a cover.
	space     *space
	witnessed bool
	// fundamental says that the triangles have their signs in the fundamental class.
	fundamental bool
	baseBars    [][2]float64
	outline     landmarks
	reduction   *pb.Reduction

	// subject is nil unless the samples can be drawn.
	subject *subject
	// kept holds the few rows whose coordinates the pictures need, ascending.
	kept []keptRow
	// centres holds the sets' base points, and is nil for a given cover.
	centres [][]float64
	// model is nil unless samples are to be decoded. scored says that the rows had scores, and so that the
	// model can decode.
	model  []byte
	scored bool
}

// set is one vertex of the nerve.
type set struct {
	centre r3.Vec
	// sent says that the rest was sent. A set that could not be fitted has a failure and no angles.
	sent                      bool
	rows                      []int64
	angles, plane             []float32
	coreShare, gap, thickness float64
	failure                   string
	// average is a PNG file, and is nil unless the fibers are the turns of images.
	average []byte
	// bars is nil if no diagram was computed.
	bars [][2]float64
}

func (s *set) turns(i int) float64 { return float64(s.angles[i]) / tau }

// decoder reads tensors, and remembers the first fault.
type decoder struct{ err error }

func (d *decoder) require(ok bool, format string, args ...any) bool {
	if !ok && d.err == nil {
		d.err = fmt.Errorf(format, args...)
	}
	return ok
}

// values returns the whole rows of a tensor.
func values[T client.Number](d *decoder, name string, t *pb.Tensor, columns int) []T {
	v, err := client.Values[T](t)
	if !d.require(err == nil, "%s: %w", name, err) || !d.require(len(v)%columns == 0, "%s: %d values are not rows of %d", name, len(v), columns) {
		return nil
	}
	return v
}

// exactly returns n values, which are zeros after a fault.
func exactly[T client.Number](d *decoder, name string, t *pb.Tensor, n int) []T {
	if v := values[T](d, name, t, 1); d.require(len(v) == n, "%s: %d values where %d belong", name, len(v), n) {
		return v
	}
	return make([]T, n)
}

func decode(r *client.Result, samples client.Rows) (*fit, error) {
	var d decoder
	f := &fit{summary: r.Summary, reduction: r.Reduction, baseBars: d.bars(r.BaseDiagram), outline: d.landmarks(r.BaseDiagram)}
	d.require(len(r.Reduction.GetDimensions()) == len(r.Reduction.GetErrors()), "reduction: the dimensions and the errors differ in number")
	if r.Cover == nil {
		return f, d.err
	}
	if f.nerve = d.nerve(r.Cover.GetNerve()); d.err != nil {
		return nil, d.err
	}
	d.cover(f, r.Cover)
	f.spreadSheets()
	for _, t := range r.Trivializations {
		d.chart(f, t)
	}
	if f.witnessed = r.Witness != nil; f.witnessed {
		d.witness(f, r.Witness)
	}
	if r.Classes.GetEuler() != nil {
		d.classes(f, r.Classes)
	}
	f.subject = subjectOf(samples, r.Summary)
	f.kept = f.rowsToKeep()
	return f, d.err
}

func (d *decoder) nerve(message *pb.Nerve) (n nerve) {
	const mostSets = 1 << 24
	if sets := message.GetVertices(); !d.require(sets > 0 && sets <= mostSets, "nerve: %d vertices", sets) {
		return n
	}
	n.sets, n.star = make([]set, message.GetVertices()), make([][]int, message.GetVertices())
	for ends := range slices.Chunk(values[int32](d, "edges", message.GetEdges(), 2), 2) {
		j, k := int(ends[0]), int(ends[1])
		if !d.require(0 <= j && j < k && k < len(n.sets), "nerve: %v is not an edge", ends) {
			return n
		}
		n.star[j], n.star[k] = append(n.star[j], len(n.edges)), append(n.star[k], len(n.edges))
		n.edges = append(n.edges, edge{j: j, k: k, transition: identity})
	}
	for corners := range slices.Chunk(values[int32](d, "triangles", message.GetTriangles(), 3), 3) {
		j, k, l := int(corners[0]), int(corners[1]), int(corners[2])
		t := triangle{corners: [3]int{j, k, l}, jk: n.find(j, k), jl: n.find(j, l), kl: n.find(k, l)}
		if !d.require(min(t.jk, t.jl, t.kl) >= 0, "nerve: triangle %v lacks a side", corners) {
			return n
		}
		n.triangles = append(n.triangles, t)
	}
	return n
}

func (d *decoder) cover(f *fit, c *pb.Cover) {
	var centres [][]float64
	if all := values[float64](d, "centres", c.GetCentres(), len(f.sets)); len(all) > 0 {
		centres = slices.Collect(slices.Chunk(all, len(all)/len(f.sets)))
		if !d.require(!slices.ContainsFunc(all, func(x float64) bool { return !finite(x) }), "centres: one is not finite") {
			return
		}
		f.space, f.centres = spaceOf(c.GetBaseSpace(), centres), centres
	} else {
		centres = f.hops()
		f.space = diagram(centres)
	}
	if d.require(f.space.columns == len(centres[0]), "centres: %d columns on %v", len(centres[0]), c.GetBaseSpace()) {
		for i, centre := range centres {
			f.sets[i].centre = f.space.place(centre)
		}
	}
}

func (d *decoder) chart(f *fit, t *pb.Trivialization) {
	if !d.require(t.GetSet() >= 0 && int(t.GetSet()) < len(f.sets), "trivialization: there is no set %d", t.GetSet()) {
		return
	}
	s := &f.sets[t.GetSet()]
	s.rows, s.bars = values[int64](d, "rows", t.GetRows(), 1), d.bars(t.GetDiagram())
	d.require(slices.IsSorted(s.rows), "trivialization: the rows of set %d are not ascending", t.GetSet())
	s.angles, s.plane, s.average = nil, nil, d.average(t.GetAverage())
	if len(t.GetAngles().GetData()) > 0 {
		s.angles = exactly[float32](d, "angles", t.GetAngles(), len(s.rows))
	}
	if len(t.GetPlane().GetData()) > 0 {
		s.plane = exactly[float32](d, "plane", t.GetPlane(), 2*len(s.rows))
	}
	s.sent, s.coreShare, s.gap, s.thickness, s.failure = true, t.GetCoreShare(), t.GetGap()/tau, t.GetThickness(), t.GetFailure()
}

func (d *decoder) witness(f *fit, w *pb.Witness) {
	n := len(f.edges)
	turns := exactly[float64](d, "turns", w.GetTransitions().GetTurns(), n)
	determinants := exactly[int8](d, "determinants", w.GetTransitions().GetDeterminants(), n)
	rows, weights := exactly[int64](d, "overlap rows", w.GetRows(), n), exactly[float64](d, "weights", w.GetWeights(), n)
	coherences, rivals := exactly[float64](d, "coherences", w.GetCoherences(), n), exactly[float64](d, "rival coherences", w.GetRivalCoherences(), n)
	for i := range f.edges {
		e := &f.edges[i]
		e.transition = o2{turns[i], determinants[i] < 0}
		e.rows, e.weight, e.coherence, e.rival = rows[i], weights[i], coherences[i], rivals[i]
	}
}

func (d *decoder) classes(f *fit, c *pb.Classes) {
	for i, value := range exactly[int64](d, "euler", c.GetEuler().GetValues(), len(f.triangles)) {
		f.triangles[i].euler = value
	}
	if f.fundamental = len(c.GetFundamentalClass().GetData()) > 0; f.fundamental {
		for i, sign := range exactly[int64](d, "fundamental class", c.GetFundamentalClass(), len(f.triangles)) {
			f.triangles[i].sign = sign
		}
	}
}

func (d *decoder) bars(diagram *pb.Diagram) [][2]float64 {
	if diagram == nil {
		return nil
	}
	bars := [][2]float64{}
	for bar := range slices.Chunk(values[float64](d, "bars", diagram.GetBars(), 2), 2) {
		bars = append(bars, [2]float64(bar))
	}
	return bars
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
