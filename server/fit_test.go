package server_test

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"os"
	"slices"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func eventNumber(event *pb.FitResponse) int {
	m := event.ProtoReflect()
	return int(m.WhichOneof(m.Descriptor().Oneofs().Get(0)).Number())
}

// canonical checks the order of events, and returns the bytes of all that the API fixes.
func canonical(t *testing.T, events []*pb.FitResponse) (all []byte) {
	t.Helper()
	events = slices.DeleteFunc(events, func(e *pb.FitResponse) bool { return e.GetProgress() != nil })
	byKind := func(a, b *pb.FitResponse) int { return eventNumber(a) - eventNumber(b) }
	if !slices.IsSortedFunc(events, byKind) {
		t.Error("the events are out of order")
	}
	slices.SortStableFunc(events, func(a, b *pb.FitResponse) int {
		return cmp.Or(byKind(a, b), int(a.GetTrivialization().GetSet()-b.GetTrivialization().GetSet()))
	})
	for _, event := range events {
		var err error
		all, err = proto.MarshalOptions{Deterministic: true}.MarshalAppend(all, event)
		must(t, err)
	}
	return all
}

func TestOutputIsTheSameHoweverItIsComputed(t *testing.T) {
	d, scratch := sample(t, "hopf", 1500), t.TempDir()
	inMemory, spilling := start(t, server.Config{}), start(t, server.Config{Memory: 1, ScratchDir: scratch})
	var want []byte
	for _, c := range []struct {
		name      string
		conn      grpc.ClientConnInterface
		workers   int32
		chunkSize int
	}{
		{"first", inMemory.remote, 2, 1 << 20},
		{"one worker", inMemory.remote, 1, 1 << 20},
		{"chunks that split values", inMemory.remote, 2, 101},
		{"in process", inMemory.Conn(), 2, 4099},
		{"spilled", spilling.remote, 2, 4099},
	} {
		options := &pb.FitOptions{
			BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: 20, Workers: c.workers, Extras: &pb.Extras{Base: true, LocalAngles: true},
		}
		events, err := exchange(t, pb.NewSeifertServiceClient(c.conn).Fit, fitRequests(options, d.headers(), d.chunks(c.chunkSize)...))
		must(t, err)
		if got := canonical(t, events); want == nil {
			want = got
		} else if !bytes.Equal(got, want) {
			t.Errorf("%s: the output differs", c.name)
		}
	}
	if len(want) < 1500*8 {
		t.Errorf("%d bytes cannot hold the coordinates", len(want))
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("scratch files are left: %v", left)
	}
}

func TestFitSendsEveryPartOfTheAnswer(t *testing.T) {
	const rows, sets, dim = 1500, 20, 5
	c, in := client.New(start(t, server.Config{}).remote), sample(t, "so3", rows).input()
	options := &pb.FitOptions{
		BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: sets, Dim: dim, Extras: &pb.Extras{Base: true, Frames: true, ClassifyingMap: true},
	}
	r, err := c.Fit(patient(t), in, options)
	must(t, err)
	if s := r.Summary; !s.GetConclusive() || !s.GetOrientable() || s.GetEulerNumber() != 2 || r.Classes.GetEulerNumber() != 2 {
		t.Errorf("SO(3) reads as %v", s)
	}
	const edges, triangles = 3*sets - 6, 2*sets - 4 // by Euler's formula
	for name, c := range map[string]struct {
		tensor *pb.Tensor
		shape  []int64
	}{
		"centres":           {r.Cover.GetCentres(), []int64{sets, 3}},
		"edges":             {r.Cover.GetNerve().GetEdges(), []int64{edges, 2}},
		"turns":             {r.Witness.GetTransitions().GetTurns(), []int64{edges}},
		"omega's potential": {r.Classes.GetOmegaPotential().GetValues(), []int64{sets}},
		"euler":             {r.Classes.GetEuler().GetValues(), []int64{triangles}},
		"values":            {r.Coordinates.GetValues(), []int64{rows, dim}},
		"base":              {r.Coordinates.GetBase(), []int64{rows, 3}},
		"frames":            {r.Coordinates.GetFrames(), []int64{rows, dim, 2}},
		"classifying map":   {r.Coordinates.GetClassifyingMap(), []int64{rows, dim, dim}},
	} {
		if !slices.Equal(c.tensor.GetShape(), c.shape) {
			t.Errorf("%s: shape %v, want %v", name, c.tensor.GetShape(), c.shape)
		}
	}
	if len(r.Trivializations) != sets || r.Quality == nil || r.Persistence == nil || r.Reduction == nil || r.Model == nil {
		t.Error("an event is missing")
	}

	options.OmitCoordinates, options.OmitModel, options.OmitTrivializations = true, true, true
	bare, err := c.Fit(patient(t), in, options)
	must(t, err)
	if bare.Coordinates != nil || bare.Model != nil || bare.Trivializations != nil || !proto.Equal(bare.Summary, r.Summary) {
		t.Error("omitting must drop those events, and leave the summary as it is")
	}
}

func TestOwnCoverInEveryDType(t *testing.T) {
	c := client.New(start(t, server.Config{}).Conn())
	options := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 8, Extras: &pb.Extras{LocalAngles: true}}
	first, err := c.Fit(patient(t), sample(t, "klein", 1500).input(), options)
	must(t, err)
	sets, err := client.Values[int32](first.Coordinates.GetMemberSets())
	must(t, err)
	angles, err := client.Values[float64](first.Coordinates.GetLocalAngles())
	must(t, err)
	var wide []int64
	var floats []float32
	for _, set := range sets {
		wide, floats = append(wide, int64(set)), append(floats, float32(set))
	}
	service, shape := pb.NewSeifertServiceClient(start(t, server.Config{}).remote), first.Coordinates.GetMemberSets().GetShape()[1:]
	for dtype, chunks := range map[pb.DType][]*pb.Chunk{
		pb.DType_D_TYPE_INT32:   cut(pb.Array_ARRAY_MEMBER_SETS, sets, 999),
		pb.DType_D_TYPE_INT64:   cut(pb.Array_ARRAY_MEMBER_SETS, wide, 999),
		pb.DType_D_TYPE_FLOAT32: cut(pb.Array_ARRAY_MEMBER_SETS, floats, 999),
	} {
		arrays := &pb.Arrays{MemberSets: &pb.ArrayHeader{Dtype: dtype, RowShape: shape}, LocalAngles: doubles(shape...)}
		events, err := exchange(t, service.Fit, fitRequests(nil, arrays, append(chunks, cut(pb.Array_ARRAY_LOCAL_ANGLES, angles, 999)...)...))
		must(t, err)
		s := events[slices.IndexFunc(events, func(e *pb.FitResponse) bool { return e.GetSummary() != nil })].GetSummary()
		if s.Orientable == nil || s.GetOrientable() || s.GetSets() != 8 {
			t.Errorf("%v: a Klein bottle on 8 sets reads as %v", dtype, s)
		}
	}
}

func TestNoRowsAreInconclusive(t *testing.T) {
	result, err := client.New(start(t, server.Config{}).remote).Fit(patient(t), client.Input{Samples: client.Slice([]float32{}, 4)}, nil)
	must(t, err)
	if s := result.Summary; s.GetConclusive() || len(s.GetReasons()) == 0 || result.Model != nil {
		t.Errorf("got %+v", result)
	}
}

func TestARowWiderThanAChunk(t *testing.T) {
	const rows, width = 3, 1_200_000 // 4.8 MB a row, which is also past gRPC's default limit
	values := make([]float32, rows*width)
	values[2*width-1] = float32(math.Inf(1))
	in := client.Input{Samples: client.Slice(values, width), Base: client.Slice([]float64{0, 1, 2})}
	for _, memory := range []int64{0, 1} {
		start(t, server.Config{Memory: memory}).bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
			_, err := client.New(conn).Fit(patient(t), in, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE})
			if fault, ok := err.(*client.InputError); !ok || fault.Row != 1 || fault.Column != width-1 { //nolint:errorlint // never wrapped
				t.Errorf("the last value of row 1 did not arrive in its place: %v", err)
			}
		})
	}
}

// BenchmarkUpload streams float32 rows over loopback, and stops before the fit.
func BenchmarkUpload(b *testing.B) {
	const rows, width = 5000, 15408
	values := slices.Repeat([]float32{1}, rows*width)
	c, err := client.Dial(start(b, server.Config{}).address)
	must(b, err)
	defer c.Close()
	b.SetBytes(4 * rows * width)
	for b.Loop() {
		_ = c.FitStream(b.Context(), client.Input{Samples: client.Slice(values, width)}, nil, func(event *pb.FitResponse) error {
			if event.GetProgress().GetDone() == rows {
				return context.Canceled
			}
			return nil
		})
	}
}
