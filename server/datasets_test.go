package server_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

const onCircle = pb.BaseSpace_BASE_SPACE_CIRCLE

// torusRows is rows from first to end of a torus, evenly spread in any long stretch.
func torusRows(first, end int) client.Input {
	var samples, base []float64
	for row := first; row < end; row++ {
		t, s := 2*math.Pi*0.7548776662466927*float64(row), 2*math.Pi*0.5698402909980532*float64(row)
		samples, base = append(samples, math.Cos(s), math.Sin(s)), append(base, t)
	}
	return client.Input{Samples: client.Slice(samples, 2), Base: client.Slice(base)}
}

func quickFit() *pb.FitOptions {
	return &pb.FitOptions{BaseSpace: onCircle, Sets: 4, Fitter: pb.Fitter_FITTER_PCA}
}

// withScan returns a client of a server whose dataset "scan" has the first rows of the torus.
func withScan(t *testing.T, config server.Config, rows int) (*client.Client, running) {
	if config.DataDir == "" {
		config.DataDir = t.TempDir()
	}
	r := start(t, config, smallWindows()...)
	c := client.New(r.remote)
	_, err := c.CreateDataset(patient(t), "scan", torusRows(0, 0), onCircle, 0)
	must(t, err)
	must(t, appendTorus(t, c, 0, rows))
	return c, r
}

func appendTorus(t *testing.T, c *client.Client, first, end int) error {
	_, err := c.Append(patient(t), "scan", "camera", torusRows(first, end), client.AppendOptions{FirstRow: int64(first)})
	return err
}

func wantFailure(t *testing.T, err error, code codes.Code, part string) {
	t.Helper()
	if s := status.Convert(err); s.Code() != code || !strings.Contains(s.Message(), part) {
		t.Errorf("got %v, want %v with %q", err, code, part)
	}
}

func appendRequests(producer string, chunks ...*pb.RowChunk) []*pb.AppendRequest {
	requests := []*pb.AppendRequest{{Request: &pb.AppendRequest_Start{Start: &pb.AppendStart{Dataset: "scan", Producer: producer}}}}
	for _, chunk := range chunks {
		requests = append(requests, &pb.AppendRequest{Request: &pb.AppendRequest_Chunk{Chunk: chunk}})
	}
	return requests
}

// rowsAt is a chunk of "scan" with three values a row: two of the sample, and the base point.
func rowsAt(first int64, values ...float64) *pb.RowChunk {
	chunk := &pb.RowChunk{FirstRow: first}
	for row := range slices.Chunk(values, 3) {
		chunk.Samples, chunk.Base = append(chunk.Samples, client.Tensor(row[:2]).GetData()...), append(chunk.Base, client.Tensor(row[2:]).GetData()...)
	}
	return chunk
}

func TestBadChunksKeepTheRowsBeforeThem(t *testing.T) {
	_, r := withScan(t, server.Config{}, 0)
	r.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
		for message, bad := range map[string][]*pb.RowChunk{
			"starts at row 3, but the producer's next row is 2": {rowsAt(3, 0, 0, 0)},
			"-1 is no row's number":                             {rowsAt(-1, 0, 0, 0)},
			"base, row 1: it differs":                           {rowsAt(0, 1, 2, 3, 4, 5, 7, 8, 8, 8)},
			"samples, row 3, column 1: NaN":                     {rowsAt(2, 0, 0, 0, 0, math.NaN(), 0)},
			"15 bytes are not whole rows of 16":                 {{FirstRow: 2, Samples: make([]byte, 15)}},
			"base: it has 0 rows, but samples has 1":            {{FirstRow: 2, Samples: make([]byte, 16)}},
			"local_angles: the dataset has no such array":       {{FirstRow: 2, LocalAngles: make([]byte, 8)}},
			"ended inside row 2":                                {{FirstRow: 2, Samples: make([]byte, 8), More: true}},
			"more of row 2 is due":                              {{FirstRow: 2, More: true}, rowsAt(3, 0, 0, 0)},
			"more than the row's 16 bytes":                      {{FirstRow: 2, Samples: make([]byte, 8), More: true}, rowsAt(2, 0, 0, 0)},
		} {
			producer := t.Name() + message
			chunks := slices.Concat([]*pb.RowChunk{rowsAt(0, 1, 2, 3), {FirstRow: 1}, rowsAt(0, 1, 2, 3, 4, 5, 6)}, bad)
			acks, err := exchange(t, pb.NewSeifertServiceClient(conn).Append, appendRequests(producer, chunks...))
			wantFailure(t, err, codes.InvalidArgument, message)
			kept, err := client.New(conn).Producer(patient(t), "scan", producer)
			if err != nil || kept.GetRows() != 2 || acks[len(acks)-1].GetProducerRows() != 2 {
				t.Errorf("%s: got %v, %v after %v, want 2 rows", message, kept, err, acks)
			}
		}
	})
}

func TestDatasetCallsRefuseWhatIsWrong(t *testing.T) {
	c, r := withScan(t, server.Config{}, 5)
	ctx, in, none := patient(t), torusRows(0, 5), client.Input{}
	second := func(_ any, err error) error { return err }
	watch := func(options client.WatchOptions) error {
		return c.Watch(ctx, "scan", options, func(*pb.WatchUpdate) error { return errors.New("an update came") })
	}
	floats := client.Input{Samples: client.Slice([]float32{0, 0}, 2), Base: client.Slice([]float64{0})}
	for _, test := range []struct {
		err  error
		code codes.Code
		part string
	}{
		{second(c.CreateDataset(ctx, "../up", in, onCircle, 0)), codes.InvalidArgument, `name: "../up" is not`},
		{second(c.CreateDataset(ctx, "a/b", in, onCircle, 0)), codes.InvalidArgument, "name: "},
		{second(c.CreateDataset(ctx, strings.Repeat("a", 129), in, onCircle, 0)), codes.InvalidArgument, "name: "},
		{second(c.CreateDataset(ctx, "new", in, 0, 0)), codes.InvalidArgument, "base_space: "},
		{second(c.CreateDataset(ctx, "scan", in, pb.BaseSpace_BASE_SPACE_RP1, 0)), codes.AlreadyExists, "CIRCLE; this asks for"},
		{second(c.Append(ctx, "scan", "p", floats, client.AppendOptions{})), codes.InvalidArgument, "samples of float32 [2]"},
		{second(c.Append(ctx, "scan", "", in, client.AppendOptions{})), codes.InvalidArgument, "producer: "},
		{second(c.Append(ctx, "scan", "camera", torusRows(1, 9), client.AppendOptions{})), codes.InvalidArgument, "row 0: it differs"},
		{second(c.Append(ctx, "scan", "camera", torusRows(1, 3), client.AppendOptions{})), codes.InvalidArgument, "row 0: it differs"},
		{second(c.Append(ctx, "other", "p", in, client.AppendOptions{})), codes.NotFound, `no dataset named "other"`},
		{second(c.Fit(ctx, in, nil, client.FromDataset("scan"))), codes.InvalidArgument, "not both"},
		{second(c.Fit(ctx, none, nil, client.FromDataset("scan"), client.FirstRows(6))), codes.InvalidArgument, "the dataset has 5 rows"},
		{second(c.Fit(ctx, in, quickFit(), client.FirstRows(1))), codes.InvalidArgument, "it needs a dataset"},
		{second(c.Fit(ctx, in, quickFit(), client.StoreModel(".m"))), codes.InvalidArgument, "store_model: "},
		{second(c.Transform(ctx, nil, in, client.TransformOptions{ModelName: "m"})), codes.NotFound, `no model named "m"`},
		{c.DeleteModel(ctx, "m"), codes.NotFound, "no model"},
		{watch(client.WatchOptions{Interval: -1}), codes.InvalidArgument, "interval_seconds: "},
		{watch(client.WatchOptions{Fit: &pb.FitOptions{Sets: 1}}), codes.InvalidArgument, "sets: "},
	} {
		wantFailure(t, test.err, test.code, test.part)
	}
	column := client.Input{Samples: in.Samples, Base: client.Slice(make([]float64, 5), 1)}
	if d, err := client.New(r.Conn()).CreateDataset(ctx, "scan", column, onCircle, 0); err != nil || d.GetRows() != 5 {
		t.Errorf("creating it again gave %v, %v", d, err)
	}

	bare := client.New(start(t, server.Config{}).remote)
	for _, err := range []error{
		second(bare.CreateDataset(ctx, "scan", in, onCircle, 0)), second(bare.Datasets(ctx)), bare.DeleteDataset(ctx, "scan"),
		second(bare.Models(ctx)), second(bare.Model(ctx, "m")), bare.DeleteModel(ctx, "m"),
		second(bare.Fit(ctx, in, quickFit(), client.StoreModel("m"))), second(bare.Transform(ctx, nil, in, client.TransformOptions{ModelName: "m"})),
	} {
		wantFailure(t, err, codes.FailedPrecondition, "--data-dir")
	}
}

func TestProducersAppendAtOnce(t *testing.T) {
	const producers, rows = 4, 300
	c, r := withScan(t, server.Config{}, 0)
	var all sync.WaitGroup
	for p := range 2 * producers { // each has a twin that sends the same rows
		all.Go(func() {
			var chunks []*pb.RowChunk
			for row := range rows {
				chunks = append(chunks, rowsAt(int64(row), float64(p/2), float64(row), 0))
			}
			acks, err := exchange(t, pb.NewSeifertServiceClient(r.remote).Append, appendRequests(fmt.Sprint(p/2), chunks...))
			if err != nil || acks[len(acks)-1].GetProducerRows() != rows {
				t.Errorf("got %v after %v", err, acks)
			}
		})
	}
	all.Wait()
	if d, err := c.VerifyDataset(patient(t), "scan"); err != nil || d.GetRows() != producers*rows || d.GetProducers() != producers {
		t.Errorf("got %v, %v", d, err)
	}
}

func TestRowWiderThanAMessage(t *testing.T) {
	const width = 300_000
	_, r := withScan(t, server.Config{}, 0)
	r.bothWays(t, func(t *testing.T, conn grpc.ClientConnInterface) {
		c, name, values := client.New(conn), filepath.Base(t.Name()), make([]float64, 2*width)
		in := client.Input{Samples: client.Slice(values, width), Base: client.Slice([]float64{1, 2})}
		_, err := c.CreateDataset(patient(t), name, in, onCircle, 0)
		must(t, err)
		_, err = c.Append(patient(t), name, "p", in, client.AppendOptions{})
		must(t, err)
		values[2*width-1] = 1
		_, err = c.Append(patient(t), name, "p", in, client.AppendOptions{})
		wantFailure(t, err, codes.InvalidArgument, "samples, row 1: it differs")
	})
}

func TestFitReadsASnapshot(t *testing.T) {
	c, r := withScan(t, server.Config{}, 1000)
	want, err := c.Fit(patient(t), torusRows(0, 1000), quickFit())
	must(t, err)
	var model []byte
	// In process, a fit can get only a few events ahead of its reader.
	disturb := sync.OnceValue(func() error { return errors.Join(appendTorus(t, c, 1000, 1500), c.DeleteDataset(patient(t), "scan")) })
	must(t, client.New(r.Conn()).FitStream(patient(t), client.Input{}, quickFit(), func(event *pb.FitResponse) error {
		model = append(model, event.GetModel().GetData()...)
		return disturb()
	}, client.FromDataset("scan")))
	if len(model) == 0 || !bytes.Equal(model, want.Model) {
		t.Error("the fit differs from that of the rows that the dataset had")
	}
}

func TestStoredModel(t *testing.T) {
	dir := t.TempDir()
	c, _ := withScan(t, server.Config{DataDir: dir}, 600)
	ctx, fresh, stored := patient(t), torusRows(600, 650), client.TransformOptions{ModelName: "m"}
	fit, err := c.Fit(ctx, client.Input{}, quickFit(), client.FromDataset("scan"), client.StoreModel("m"))
	must(t, err)
	failed, err := c.Fit(ctx, torusRows(0, 2), quickFit(), client.StoreModel("m"))
	if err != nil || !strings.Contains(fmt.Sprint(failed.Summary.GetNotes()), "nothing was stored") {
		t.Errorf("a fit with no model gave %v, %v", failed, err)
	}
	want, err := c.Transform(ctx, fit.Model, fresh, client.TransformOptions{})
	must(t, err)
	if got, err := c.Transform(ctx, nil, fresh, stored); err != nil || !proto.Equal(got, want) {
		t.Errorf("the stored model gives other coordinates than its file: %v", err)
	}
	if info, err := c.Model(ctx, "m"); err != nil || info.GetDataset() != "scan" || !proto.Equal(info.GetSummary(), fit.Summary) {
		t.Errorf("got %v, %v", info, err)
	}
	fit.Model[len(fit.Model)/2] ^= 1
	must(t, os.WriteFile(filepath.Join(dir, "files", "2.model"), fit.Model, 0o600))
	_, err = c.Transform(ctx, nil, fresh, stored)
	wantFailure(t, err, codes.DataLoss, `the stored model "m"`)
}

func TestDiskLimit(t *testing.T) {
	const rows, bytes = 600, 2*32 + 600*(16+4+8+4)
	c, _ := withScan(t, server.Config{MaxDisk: bytes}, rows)
	wantFailure(t, appendTorus(t, c, rows, rows+1), codes.ResourceExhausted, fmt.Sprintf("the limit is %d; delete a dataset or a model, or raise the server's --max-disk", bytes))
	must(t, appendTorus(t, c, 10, rows)) // rows that it has need no room
	_, err := c.Fit(patient(t), torusRows(0, rows), quickFit(), client.StoreModel("m"))
	wantFailure(t, err, codes.ResourceExhausted, "--max-disk")
	must(t, c.DeleteDataset(patient(t), "scan"))
	_, err = c.Fit(patient(t), torusRows(0, rows), quickFit(), client.StoreModel("m"))
	must(t, err)
}

func TestDeletingEndsAnIdleAppend(t *testing.T) {
	c, r := withScan(t, server.Config{}, 0)
	stream, err := pb.NewSeifertServiceClient(r.remote).Append(patient(t))
	must(t, err)
	must(t, stream.Send(appendRequests("p")[0]))
	_, err = stream.Recv()
	must(t, err)
	must(t, c.DeleteDataset(patient(t), "scan"))
	_, err = stream.Recv()
	wantFailure(t, err, codes.NotFound, "has been deleted")
}

// watchWhile returns a dataset's first update, and the one that follows each step.
func watchWhile(t *testing.T, c *client.Client, dataset string, options *pb.FitOptions, steps ...func() error) (updates []*pb.WatchUpdate) {
	done := errors.New("done")
	err := c.Watch(patient(t), dataset, client.WatchOptions{Fit: options, Interval: time.Millisecond}, func(update *pb.WatchUpdate) error {
		if updates = append(updates, update); len(updates) > len(steps) {
			return done
		}
		return steps[len(updates)-1]()
	})
	if !errors.Is(err, done) {
		t.Fatal(err)
	}
	return updates
}

func TestWatchShowsWhereTheBaseLacksRows(t *testing.T) {
	c, _ := withScan(t, server.Config{}, 0)
	arc := func(producer string, from, to float64) func() error {
		return func() error {
			in, base := torusRows(0, 1500), make([]float64, 1500)
			for i := range base {
				base[i] = from + (to-from)*float64(i)/1500
			}
			in.Base = client.Slice(base)
			_, err := c.Append(patient(t), "scan", producer, in, client.AppendOptions{})
			return err
		}
	}
	updates := watchWhile(t, c, "scan", &pb.FitOptions{Sets: 8, Fitter: pb.Fitter_FITTER_PCA}, arc("upper", 0, math.Pi), arc("lower", math.Pi, 2*math.Pi))
	empty, half, whole := updates[0], updates[1], updates[2]
	if empty.GetSummary().GetConclusive() || empty.GetCover() != nil || half.GetSummary().GetConclusive() || whole.GetSummary().GetTotalSpace() != "torus" {
		t.Fatalf("got %v", updates)
	}
	centres, err := client.Values[float64](half.GetCover().GetCentres())
	must(t, err)
	for set, centre := range centres { // a star reaches an eighth of a turn from its centre
		if rows := half.GetSetRows()[set]; math.Sin(centre) < -0.8 && rows != 0 || math.Sin(centre) > 0.8 && math.Abs(float64(rows)-750) > 2 {
			t.Errorf("the set at %.2f has %d rows", centre, rows)
		}
	}
	if len(centres) != 8 || !whole.GetSummary().GetConclusive() {
		t.Errorf("got %d sets, and in the end %v", len(centres), whole.GetSummary())
	}
}

// watchAppends returns the update that follows the second of two appends to a new dataset.
func watchAppends(t *testing.T, space pb.BaseSpace, first, second client.Input) *pb.WatchUpdate {
	c := client.New(start(t, server.Config{DataDir: t.TempDir()}).Conn())
	_, err := c.CreateDataset(patient(t), "d", first, space, 0)
	must(t, err)
	_, err = c.Append(patient(t), "d", "first", first, client.AppendOptions{})
	must(t, err)
	return watchWhile(t, c, "d", nil, func() error {
		_, err := c.Append(patient(t), "d", "second", second, client.AppendOptions{})
		return err
	})[1]
}

func TestWatchOfAGivenCover(t *testing.T) {
	var sets, angles []float32
	for row := range 600 { // three sets in a ring, one of whose overlaps is a reflection
		angle := float32(math.Mod(2.39996*float64(row), 2*math.Pi))
		sets, angles = append(sets, float32(row%3), float32((row+1)%3)), append(angles, angle, []float32{1, 1, -1}[row%3]*angle)
	}
	rows := func(first, end int) client.Input {
		return client.Input{MemberSets: client.Slice(sets[2*first:2*end], 2), LocalAngles: client.Slice(angles[2*first:2*end], 2)}
	}
	update := watchAppends(t, 0, rows(0, 3), rows(3, 600))
	if s := update.GetSummary(); !s.GetConclusive() || s.GetOrientable() || !slices.Equal(update.GetSetRows(), []int64{400, 400, 400}) {
		t.Errorf("got %v", update)
	}
}

// An update reads its new rows and the survey, and not the rest. Equal samples spare the test a search.
func TestWatchCostDoesNotGrowWithTheRows(t *testing.T) {
	const before = 70_000
	zeros := func(rows int) client.Rows { return client.Slice(make([]float32, rows)) }
	for space, rows := range map[pb.BaseSpace]func(int) client.Input{
		onCircle: func(n int) client.Input { return client.Input{Samples: zeros(n), Base: torusRows(0, n).Base} },
		0:        func(n int) client.Input { return client.Input{Samples: zeros(n), MemberSets: zeros(n)} },
	} {
		update := watchAppends(t, space, rows(before), rows(10))
		t.Logf("%v: %d rows were read for 10 new ones after %d", space, update.GetRowsRead(), before)
		if read := update.GetRowsRead(); read <= 10 || read >= before || update.GetSummary().GetRows() != before+10 {
			t.Errorf("%v: got %v", space, update)
		}
	}
}
