package server_test

import (
	"math"
	"slices"
	"testing"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func TestBadUploads(t *testing.T) {
	circle := &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE}
	samples := func(offset int64, bytes int) *pb.Chunk {
		return &pb.Chunk{Array: pb.Array_ARRAY_SAMPLES, OffsetBytes: offset, Data: make([]byte, bytes)}
	}
	base := &pb.Chunk{Array: pb.Array_ARRAY_BASE, Data: make([]byte, 8)}
	with := func(header *pb.ArrayHeader, chunks ...*pb.Chunk) []*pb.FitRequest {
		return fitRequests(circle, &pb.Arrays{Samples: header, Base: doubles()}, chunks...)
	}
	counted := func(rows int64) *pb.ArrayHeader {
		return &pb.ArrayHeader{Dtype: pb.DType_D_TYPE_FLOAT64, RowShape: []int64{2}, Rows: &rows}
	}
	options := func(o *pb.FitOptions) []*pb.FitRequest { return fitRequests(o, &pb.Arrays{Samples: doubles(2)}) }

	for _, c := range []struct {
		requests []*pb.FitRequest
		message  string
	}{
		{nil, "start: the stream ended without one"},
		{with(doubles(2), base)[1:], "start: it must be the first message"},
		{slices.Repeat(with(doubles(2)), 2), "start: a second one was sent"},
		{append(with(doubles(2)), new(pb.FitRequest)), "request: it is empty, or of a kind that this server does not know"},
		{fitRequests(nil, nil), "arrays: no array is announced; give samples, or member_sets with local_angles"},
		{with(doubles(2), samples(0, 16), samples(32, 16)), "chunk.offset_bytes: a chunk of samples is at offset 32, but the next is due at 16"},
		{with(doubles(2), samples(0, 16), samples(0, 16)), "chunk.offset_bytes: a chunk of samples is at offset 0, but the next is due at 16"},
		{with(doubles(2), &pb.Chunk{Array: 99}), "chunk.array: 99 names no array"},
		{with(doubles(2), &pb.Chunk{Array: pb.Array_ARRAY_LOCAL_ANGLES}), "chunk.array: the start did not announce local_angles"},
		{with(doubles(2), samples(0, 19), base), "samples, row 1: the upload ended after 3 of the row's 16 bytes"},
		{with(doubles(2), samples(0, 32), base), "base: it has 1 rows, but samples has 2"},
		{with(counted(1), samples(0, 17)), "samples: more than the 1 announced rows were sent"},
		{with(counted(1<<50), samples(0, 32)), "samples: 1125899906842624 rows were announced, but the upload ended after 2"},
		{fitRequests(circle, &pb.Arrays{Samples: counted(3), Base: counted(4)}), "base: it has 4 rows, but samples has 3"},
		{with(counted(-1)), "samples: it cannot have -1 rows of 16 bytes"},
		{with(counted(math.MaxInt64)), "samples: it cannot have 9223372036854775807 rows of 16 bytes"},
		{with(doubles(3, 0)), "samples: its row shape [3 0] has an axis that is not positive"},
		{with(doubles(4, 1<<62)), "samples: its row shape [4 4611686018427387904] has more than 134217728 values"},
		{with(doubles(slices.Repeat([]int64{1}, 33)...)), "samples: its row shape has 33 axes, and at most 32 are allowed"},
		{with(&pb.ArrayHeader{Dtype: pb.DType_D_TYPE_INT32}), "samples: its dtype must be FLOAT32 or FLOAT64, not D_TYPE_INT32"},
		{options(&pb.FitOptions{Fitter: 9}), "fitter: this server knows no value 9"},
		{options(&pb.FitOptions{Landmarks: client.Tensor([]float64{1, 2, 3}, 2, 2)}), "landmarks: 24 bytes do not fill its shape [2 2]"},
		{
			options(&pb.FitOptions{Coordinates: pb.CoordinateKind_COORDINATE_KIND_ANGLE, Extras: &pb.Extras{Frames: true}}),
			"coordinates: frames and the classifying map need bundle-map, not angle",
		},
	} {
		t.Run(c.message, func(t *testing.T) {
			start(t, server.Config{}).bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
				_, err := exchange(t, pb.NewSeifertServiceClient(conn).Fit, c.requests)
				wantInvalid(t, err, c.message)
			})
		})
	}
}

func TestBadOptionsFailBeforeTheUpload(t *testing.T) {
	start(t, server.Config{}).bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
		for sets, want := range map[int32]codes.Code{-1: codes.InvalidArgument, math.MaxInt32: codes.ResourceExhausted} {
			stream, err := pb.NewSeifertServiceClient(conn).Fit(patient(t))
			must(t, err)
			must(t, stream.Send(fitRequests(&pb.FitOptions{Sets: sets}, &pb.Arrays{Samples: doubles(2)})[0]))
			if _, err := stream.Recv(); status.Code(err) != want {
				t.Errorf("%d sets: got %v, want %v", sets, err, want)
			}
		}
	})
}

func TestAFaultCarriesItsPlace(t *testing.T) {
	d := sample(t, "hopf", 500)
	d.Float64[7*4+2] = math.NaN()
	service := pb.NewSeifertServiceClient(start(t, server.Config{}).remote)
	_, err := exchange(t, service.Fit, fitRequests(&pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE}, d.headers(), d.chunks(1000)...))
	details := status.Convert(err).Details()
	if len(details) != 1 {
		t.Fatalf("got %v with details %v", err, details)
	}
	if field := details[0].(*errdetails.BadRequest).GetFieldViolations()[0].GetField(); field != "samples[7][2]" {
		t.Errorf("the field is %q", field)
	}
}
