package client

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/raw"
)

// collector gathers a fit's events.
type collector struct {
	result Result
	chunks []*pb.Coordinates
}

func (c *collector) add(event *pb.FitResponse) error {
	if chunk := event.GetCoordinates(); chunk != nil {
		c.chunks = append(c.chunks, chunk)
	}
	c.result.Add(event)
	return nil
}

// Add keeps an event of [Client.FitStream] in its field of the result. It ignores progress, and the
// coordinates, which grow with the rows. Trivializations stay in the order of their arrival.
func (r *Result) Add(event *pb.FitResponse) {
	switch e := event.GetEvent().(type) {
	case *pb.FitResponse_Cover:
		r.Cover = e.Cover
	case *pb.FitResponse_Trivialization:
		r.Trivializations = append(r.Trivializations, e.Trivialization)
	case *pb.FitResponse_Witness:
		r.Witness = e.Witness
	case *pb.FitResponse_Quality:
		r.Quality = e.Quality
	case *pb.FitResponse_Classes:
		r.Classes = e.Classes
	case *pb.FitResponse_Persistence:
		r.Persistence = e.Persistence
	case *pb.FitResponse_Reduction:
		r.Reduction = e.Reduction
	case *pb.FitResponse_BaseDiagram:
		r.BaseDiagram = e.BaseDiagram
	case *pb.FitResponse_Summary:
		r.Summary = e.Summary
	case *pb.FitResponse_Model:
		r.Model = e.Model.GetData()
	}
}

func (c *collector) finish() (_ *Result, err error) {
	result := c.result
	slices.SortFunc(result.Trivializations, func(a, b *pb.Trivialization) int { return cmp.Compare(a.GetSet(), b.GetSet()) })
	if len(c.chunks) > 0 {
		if result.Coordinates, err = joinCoordinates(c.chunks); err != nil {
			return nil, err
		}
	}
	return &result, nil
}

// joinCoordinates makes one chunk of consecutive ones.
func joinCoordinates(chunks []*pb.Coordinates) (*pb.Coordinates, error) {
	whole := new(pb.Coordinates)
	for _, chunk := range chunks {
		whole.Rows += chunk.GetRows()
	}
	noSet, noWeight, noAngle := raw.Bytes([]int32{-1}), raw.Bytes([]float64{0}), raw.Bytes([]float64{math.NaN()})
	for _, field := range []struct {
		joined  **pb.Tensor
		piece   func(*pb.Coordinates) *pb.Tensor
		padding []byte
	}{
		{&whole.Values, (*pb.Coordinates).GetValues, nil},
		{&whole.UncoveredRows, (*pb.Coordinates).GetUncoveredRows, nil},
		{&whole.Base, (*pb.Coordinates).GetBase, nil},
		{&whole.MemberSets, (*pb.Coordinates).GetMemberSets, noSet},
		{&whole.MemberWeights, (*pb.Coordinates).GetMemberWeights, noWeight},
		{&whole.LocalAngles, (*pb.Coordinates).GetLocalAngles, noAngle},
		{&whole.Frames, (*pb.Coordinates).GetFrames, nil},
		{&whole.ClassifyingMap, (*pb.Coordinates).GetClassifyingMap, nil},
		{&whole.Scores, (*pb.Coordinates).GetScores, nil},
		{&whole.FiberAngles, (*pb.Coordinates).GetFiberAngles, nil},
		{&whole.CutRows, (*pb.Coordinates).GetCutRows, nil},
	} {
		var pieces []*pb.Tensor
		for _, chunk := range chunks {
			if piece := field.piece(chunk); len(piece.GetShape()) > 0 {
				pieces = append(pieces, piece)
			}
		}
		if field.padding != nil {
			if err := widen(pieces, field.padding); err != nil {
				return nil, err
			}
		}
		*field.joined = stack(pieces)
	}
	return whole, nil
}

// widen pads the rows of matrices to the width of the widest.
func widen(pieces []*pb.Tensor, padding []byte) error {
	var widest int64
	for _, piece := range pieces {
		if s := piece.GetShape(); len(s) != 2 || s[1] < 1 || s[0]*s[1]*int64(len(padding)) != int64(len(piece.GetData())) {
			return status.Errorf(codes.Internal, "the server sent %d bytes for a matrix of shape %v", len(piece.GetData()), s)
		}
		widest = max(widest, piece.Shape[1])
	}
	for _, piece := range pieces {
		if columns := piece.Shape[1]; columns < widest {
			var wider []byte
			tail := bytes.Repeat(padding, int(widest-columns))
			for row := range slices.Chunk(piece.Data, int(columns)*len(padding)) {
				wider = append(append(wider, row...), tail...)
			}
			piece.Data, piece.Shape[1] = wider, widest
		}
	}
	return nil
}

// stack joins tensors along their first axis.
func stack(pieces []*pb.Tensor) *pb.Tensor {
	if len(pieces) == 0 {
		return nil
	}
	whole := &pb.Tensor{Dtype: pieces[0].GetDtype(), Shape: append([]int64{0}, pieces[0].Shape[1:]...)}
	var data [][]byte
	for _, piece := range pieces {
		whole.Shape[0] += piece.Shape[0]
		data = append(data, piece.GetData())
	}
	whole.Data = bytes.Join(data, nil)
	return whole
}
