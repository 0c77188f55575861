package server_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func fitted(t testing.TB, s running, d data, options *pb.FitOptions) *client.Result {
	t.Helper()
	result, err := client.New(s.Conn()).Fit(patient(t), d.input(), options)
	must(t, err)
	return result
}

func overCircle() *pb.FitOptions {
	return &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 12}
}

func TestTransformReproducesTheFit(t *testing.T) {
	extras := &pb.Extras{Base: true, LocalAngles: true}
	for name, options := range map[string]*pb.FitOptions{
		"wavy-torus": {BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 12, Extras: extras},
		"hopf":       {BaseSpace: pb.BaseSpace_BASE_SPACE_SPHERE, Sets: 20, Extras: extras},
	} {
		d, s := sample(t, name, 3000), start(t, server.Config{})
		fit := fitted(t, s, d, options)
		s.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
			got, err := client.New(conn).Transform(patient(t), fit.Model, d.input(), client.TransformOptions{Extras: extras})
			must(t, err)
			if got.GetRows() != 3000 || !proto.Equal(got, fit.Coordinates) {
				t.Errorf("%s: the coordinates differ from the fit's", name)
			}
		})
	}
}

func valuesOf(responses []*pb.TransformResponse) (all []byte) {
	for _, response := range responses {
		all = append(all, response.GetCoordinates().GetValues().GetData()...)
	}
	return all
}

// repeated returns a data set with each of its arrays repeated.
func (d data) repeated(times int) data {
	set := *d.Set
	set.Float64, set.Base, set.Rows = slices.Repeat(d.Float64, times), slices.Repeat(d.Base, times), d.Rows*times
	return data{&set}
}

func TestAClientMayUploadEverythingBeforeItReads(t *testing.T) {
	const times = 24 // 1.5 MB up and 400 kB down, against windows of 64 kB
	d := sample(t, "wavy-torus", 2000)
	many := d.repeated(times)
	for _, memory := range []int64{0, 1 << 20} {
		s := start(t, server.Config{Memory: memory}, smallWindows()...)
		fit := fitted(t, s, d, overCircle())
		s.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
			responses, err := exchange(t, pb.NewSeifertServiceClient(conn).Transform, transformRequests(fit.Model, d.headers(), many.chunks(99_991)...))
			must(t, err)
			if !bytes.Equal(valuesOf(responses), bytes.Repeat(fit.Coordinates.GetValues().GetData(), times)) {
				t.Error("the coordinates differ from the fit's")
			}
		})
	}
}

// The status waits behind coordinates that the client will not read until its upload is over.
func TestAFaultReachesAClientThatIsStillUploading(t *testing.T) {
	d, s := sample(t, "wavy-torus", 2000), start(t, server.Config{}, smallWindows()...)
	model := fitted(t, s, d, overCircle()).Model
	const size, good = 12_000 * 3 * 8, 1 // a chunk's coordinates are more than the window, but fit in gRPC's queue
	many := d.repeated(400)
	many.Float64[good*size/8] = math.NaN()
	chunks := many.chunks(size)
	firstSample := slices.IndexFunc(chunks, func(c *pb.Chunk) bool { return c.GetArray() == pb.Array_ARRAY_SAMPLES })
	requests := transformRequests(model, d.headers(), chunks...)

	stream, err := pb.NewSeifertServiceClient(s.remote).Transform(patient(t))
	must(t, err)
	for i, request := range requests {
		if stream.Send(request) != nil {
			break
		}
		if i == len(requests)-len(chunks)+firstSample {
			_, err := stream.Header() // comes with the first coordinates
			must(t, err)
		}
	}
	must(t, stream.CloseSend())
	if _, err := drain(stream.Recv); !strings.HasPrefix(status.Convert(err).Message(), "samples, row 12000, column 0") {
		t.Errorf("got %v", err)
	}
}

func TestCoordinatesComeBackChunkByChunk(t *testing.T) {
	d, s := sample(t, "wavy-torus", 2000), start(t, server.Config{})
	fit := fitted(t, s, d, overCircle())
	samples, base := cut(pb.Array_ARRAY_SAMPLES, d.Float64, 3*8), cut(pb.Array_ARRAY_BASE, d.Base, 8)
	s.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
		stream, err := pb.NewSeifertServiceClient(conn).Transform(patient(t))
		must(t, err)
		send := func(chunk *pb.Chunk) {
			must(t, stream.Send(&pb.TransformRequest{Request: &pb.TransformRequest_Chunk{Chunk: chunk}}))
		}
		for _, request := range transformRequests(fit.Model, d.headers()) {
			must(t, stream.Send(request))
		}
		for row := range 20 {
			send(samples[row])
			send(base[row])
			response, err := stream.Recv()
			must(t, err)
			if c := response.GetCoordinates(); c.GetFirstRow() != int64(row) ||
				!bytes.Equal(c.GetValues().GetData(), fit.Coordinates.GetValues().GetData()[8*row:][:8]) {
				t.Fatalf("row %d: got %v", row, c)
			}
		}
		send(samples[0]) // a client that waits for an answer gets the fault without closing its side
		_, err = stream.Recv()
		wantInvalid(t, err, "chunk.offset_bytes: a chunk of samples is at offset 0, but the next is due at 480")
	})
}

func TestBadTransforms(t *testing.T) {
	d, s := sample(t, "wavy-torus", 1000), start(t, server.Config{})
	model := fitted(t, s, d, overCircle()).Model
	good := transformRequests(model, d.headers(), d.chunks(1<<20)...)
	changed := func(at int) []*pb.TransformRequest {
		file := slices.Clone(model)
		file[at]++
		return transformRequests(file, d.headers())
	}
	for message, requests := range map[string][]*pb.TransformRequest{
		"start: it must be the first message":                                                  good[1:],
		"start: a second one was sent":                                                         {good[0], good[0]},
		"model: the stream ended before its last part":                                         good[:2],
		"model: a chunk came before its last part":                                             {good[0], good[1], good[3]},
		"model: a second one was sent":                                                         append(good[:3:3], good[1]),
		"model: the file is damaged: its checksum does not match":                              changed(len(model) / 2),
		"model: it has format version 3, from a newer Seifert; this one reads up to version 2": changed(1),
		"samples: a row has 5 values, but the model was fitted to rows of 3":                   transformRequests(model, &pb.Arrays{Samples: doubles(5), Base: doubles()}),
		"base: it has 1000 rows, but samples has 0":                                            good[:4],
	} {
		s.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
			_, err := exchange(t, pb.NewSeifertServiceClient(conn).Transform, requests)
			wantInvalid(t, err, message)
		})
	}
}

// BenchmarkTransform sends rows of 18 values over loopback.
func BenchmarkTransform(b *testing.B) {
	d, s := sample(b, "flow-torus", 25_000), start(b, server.Config{})
	model := fitted(b, s, d, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_RP1}).Model
	c, err := client.Dial(s.address)
	must(b, err)
	defer c.Close()
	many := d.repeated(80)
	for b.Loop() {
		must(b, c.TransformStream(b.Context(), model, many.input(), client.TransformOptions{}, func(*pb.Coordinates) error { return nil }))
	}
	b.ReportMetric(float64(b.N*many.Rows)/b.Elapsed().Seconds(), "rows/s")
}
