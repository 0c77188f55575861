package convert

import (
	"math"
	"slices"

	"seifert/engine"
	pb "seifert/gen/go/seifert/v1"
)

// ResultEvents returns the events that a finished fit sends before its coordinates, in the API's
// order. The last is the summary.
func ResultEvents(r *engine.Result, summary *pb.Summary) []*pb.FitResponse {
	var events []*pb.FitResponse
	if r.Witness != nil {
		events = append(events, &pb.FitResponse{Event: &pb.FitResponse_Witness{Witness: witness(r.Witness)}})
	}
	if r.Quality != nil {
		events = append(events, &pb.FitResponse{Event: &pb.FitResponse_Quality{Quality: quality(r.Quality)}})
	}
	if r.Classes != nil {
		events = append(events, &pb.FitResponse{Event: &pb.FitResponse_Classes{Classes: classes(r.Classes, r.Summary.Reading)}})
	}
	if r.Persistence != nil {
		events = append(events, &pb.FitResponse{Event: &pb.FitResponse_Persistence{Persistence: persistence(r.Persistence)}})
	}
	if len(r.ReductionDims) > 0 {
		reduction := &pb.Reduction{Dimensions: integers[int32](r.ReductionDims), Errors: r.ReductionErrors}
		events = append(events, &pb.FitResponse{Event: &pb.FitResponse_Reduction{Reduction: reduction}})
	}
	if r.BaseDiagram != nil {
		events = append(events, &pb.FitResponse{Event: &pb.FitResponse_BaseDiagram{BaseDiagram: diagram(r.BaseDiagram)}})
	}
	return append(events, &pb.FitResponse{Event: &pb.FitResponse_Summary{Summary: summary}})
}

// Cover describes a fit's cover.
func Cover(c *engine.Cover) *pb.Cover {
	out := &pb.Cover{
		BaseSpace:    baseSpaces.encode(c.Space),
		Kind:         coverKinds.encode(c.Kind),
		Radius:       c.Radius,
		LandmarkRows: optionalTensor(integers[int64](c.LandmarkRows)),
		Nerve:        nerve(c.Nerve),
	}
	if len(c.Centres) > 0 {
		out.Centres = tensor(slices.Concat(c.Centres...), len(c.Centres[0]))
	}
	return out
}

// Trivialization describes one chart. It copies, since the engine is still at work.
func Trivialization(t *engine.LocalTrivialization) *pb.Trivialization {
	return &pb.Trivialization{
		Set:       int32(t.Set),
		Fitter:    fitters.encode(t.Fitter),
		Rows:      tensor(integers[int64](t.Rows)),
		Angles:    tensor(slices.Clone(t.Angles)),
		Plane:     optionalTensor(slices.Clone(t.Plane), 2),
		CoreShare: t.CoreShare,
		Gap:       t.Gap,
		Thickness: t.Thickness,
		Diagram:   diagram(t.Diagram),
		Failure:   t.Failure,
		Average:   optionalTensor(slices.Clone(t.Average), int(math.Sqrt(float64(len(t.Average))))),
	}
}

func diagram(d *engine.Diagram) *pb.Diagram {
	if d == nil {
		return nil
	}
	var bars []float64
	for _, bar := range d.Bars {
		bars = append(bars, bar[:]...)
	}
	out := &pb.Diagram{Bars: tensor(bars, 2), Prime: int32(d.Prime), LandmarkRows: tensor(integers[int64](d.LandmarkRows))}
	if len(d.Places) > 0 {
		out.Places = tensor(d.Places, 3)
	}
	if len(d.Angles) > 0 {
		out.Angles = tensor(d.Angles, len(d.Angles)/len(d.LandmarkRows))
	}
	return out
}

func witness(edges []engine.Transition) *pb.Witness {
	type edge = engine.Transition
	return &pb.Witness{
		Transitions: &pb.O2Cochain{
			Turns:        tensor(mapped(edges, func(e edge) float64 { return e.Map.Turns })),
			Determinants: tensor(mapped(edges, func(e edge) int8 { return e.Map.Det })),
		},
		Rows:            tensor(mapped(edges, func(e edge) int64 { return int64(e.Rows) })),
		Weights:         tensor(mapped(edges, func(e edge) float64 { return e.Weight })),
		MaxErrors:       tensor(mapped(edges, func(e edge) float64 { return e.MaxError })),
		Coherences:      tensor(mapped(edges, func(e edge) float64 { return e.Coherence })),
		RivalCoherences: tensor(mapped(edges, func(e edge) float64 { return e.Rival })),
		Gaps:            tensor(mapped(edges, func(e edge) float64 { return e.Gap })),
	}
}

// Coordinates copies a chunk of results, which the engine is about to overwrite.
func Coordinates(c *engine.Coordinates) *pb.Coordinates {
	rows := max(c.Rows, 1)
	dim, members := len(c.Values)/rows, len(c.MemberSets)/rows
	var valueShape []int
	if dim > 1 { // a bundle map has at least two
		valueShape = []int{dim}
	}
	var cutRows *pb.Tensor
	if len(c.FiberAngles) > 0 {
		cutRows = tensor(integers[int64](c.CutRows))
	}
	return &pb.Coordinates{
		FirstRow:       int64(c.First),
		Rows:           int64(c.Rows),
		Values:         optionalTensor(slices.Clone(c.Values), valueShape...),
		UncoveredRows:  tensor(integers[int64](c.Uncovered)),
		Base:           optionalTensor(slices.Clone(c.Base), len(c.Base)/rows),
		MemberSets:     optionalTensor(slices.Clone(c.MemberSets), members),
		MemberWeights:  optionalTensor(slices.Clone(c.MemberWeights), members),
		LocalAngles:    optionalTensor(slices.Clone(c.LocalAngles), members),
		Frames:         optionalTensor(slices.Clone(c.Frames), dim, 2),
		ClassifyingMap: optionalTensor(slices.Clone(c.ClassifyingMap), dim, dim),
		Scores:         optionalTensor(slices.Clone(c.Scores)),
		FiberAngles:    optionalTensor(slices.Clone(c.FiberAngles)),
		CutRows:        cutRows,
	}
}

// Samples copies a chunk of decoded samples.
func Samples(s *engine.Samples) *pb.Samples {
	return &pb.Samples{FirstRow: int64(s.First), Rows: int64(s.Rows), Values: tensor(slices.Clone(s.Values), s.Shape...)}
}
