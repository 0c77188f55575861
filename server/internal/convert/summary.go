package convert

import (
	"math"

	"seifert/engine"
	"seifert/engine/cocycle"
	pb "seifert/gen/go/seifert/v1"
)

// Summary gathers a fit's answer.
func Summary(r *engine.Result) *pb.Summary {
	s := r.Summary
	out := &pb.Summary{
		Rows:          int64(s.Rows),
		Dimension:     int64(s.Dimension),
		Sets:          int32(s.Settings.Sets * max(s.Sheets, 1)),
		Conclusive:    s.Conclusive,
		Reasons:       mapped(s.Findings, func(f engine.Finding) string { return f.Reason }),
		Orientable:    s.Orientable,
		TotalSpace:    s.TotalSpace,
		Findings:      mapped(s.Findings, finding),
		Settings:      settings(s.Settings),
		Attempts:      mapped(s.Attempts, attempt),
		Quality:       quality(r.Quality),
		Persistence:   persistence(r.Persistence),
		UncoveredRows: int64(s.UncoveredRows),
		Notes:         s.Notes,
		CoreFraction:  s.CoreFraction,
		Stability:     s.Stability,
	}
	out.ColumnNames, out.BaseColumnNames = s.ColumnNames, s.BaseColumnNames
	if r.Model != nil {
		out.ModelVersion = new(uint32(modelVersion))
	}
	out.EulerNumber, out.EulerModulus = eulerNumber(s.Euler)
	if c := s.Cloud; c != nil {
		out.Cloud = &pb.Cloud{Dimension: int32(c.Dimension), Clusters: int32(c.Clusters), Loops: int32(c.Loops), Description: c.Description}
	}
	out.DirectionCoverage = s.DirectionCoverage
	out.SymmetryAxes = mapped(s.SymmetryAxes, func(a engine.SymmetryAxis) *pb.SymmetryAxis {
		return &pb.SymmetryAxis{Direction: a.Direction[:], Order: int32(a.Order)}
	})
	if s.Sheets > 0 {
		out.Sheets, out.Pieces = new(int32(s.Sheets)), mapped(s.Pieces, piece)
	}
	if r.Cover != nil && r.Cover.Nerve != nil {
		n := r.Cover.Nerve
		out.Edges, out.Triangles, out.Tetrahedra = int32(len(n.Edges)), int32(len(n.Triangles)), int32(len(n.Tetrahedra))
	}
	if c := r.Classes; c != nil {
		out.InvariantFactors, out.EulerCoordinates, out.W2IsZero = c.InvariantFactors, c.EulerCoordinates, w2IsZero(c)
	}
	return out
}

func piece(p engine.Piece) *pb.Piece {
	out := &pb.Piece{Sheets: int32(p.Sheets), Base: p.Base, Sets: integers[int32](p.Sets), Orientable: p.Orientable, TotalSpace: p.TotalSpace}
	out.EulerNumber, out.EulerModulus = eulerNumber(p.Euler)
	return out
}

func finding(f engine.Finding) *pb.Finding {
	return &pb.Finding{Check: f.Check, Reason: f.Reason, Sets: integers[int32](f.Sets)}
}

func settings(s engine.Settings) *pb.Settings {
	out := &pb.Settings{
		BaseMap:      string(s.BaseMap),
		Cover:        string(s.Cover),
		Sets:         int32(s.Sets),
		Fitter:       string(s.Fitter),
		Components:   int32(s.Components),
		Witness:      string(s.Witness),
		Seed:         s.Seed,
		Coordinates:  string(s.Coordinates),
		Dim:          int32(s.Dim),
		Cut:          int32(s.Cut),
		BaseUnits:    string(s.BaseUnits),
		BaseForm:     string(s.BaseForm),
		Scale:        string(s.Scale),
		Metric:       string(s.Metric),
		Lift:         s.Lift,
		Action:       string(s.Action),
		PhaseFlipped: s.PhaseFlipped,
	}
	if s.BaseSpace != 0 {
		out.BaseSpace = s.BaseSpace.String()
	}
	return out
}

func attempt(a engine.Attempt) *pb.Attempt {
	return &pb.Attempt{
		Sets:         int32(a.Sets),
		Fitter:       string(a.Fitter),
		Components:   int32(a.Components),
		Confirmation: a.Confirmation,
		Core:         a.Core,
		Failed:       a.Failed,
	}
}

func quality(q *engine.Quality) *pb.Quality {
	if q == nil {
		return nil
	}
	out := &pb.Quality{
		Epsilon:            q.Epsilon,
		Delta:              q.Delta,
		EdgeDelta:          q.EdgeDelta,
		CocycleDefect:      q.CocycleDefect,
		ProjectionDistance: q.ProjectionDistance,
		Guarantees: mapped(q.Guarantees, func(g cocycle.Guarantee) *pb.Guarantee {
			return &pb.Guarantee{Name: g.Name, Statement: g.Statement, Met: g.Met}
		}),
	}
	if !math.IsInf(q.Roughness, 0) {
		out.Roughness = new(q.Roughness)
	}
	return out
}
