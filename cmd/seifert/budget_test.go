//go:build linux

package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client"
	"seifert/client/input"
	"seifert/client/npy"
	pb "seifert/gen/go/seifert/v1"
)

// margin is what docs/server.md allows the process beyond its --memory.
const margin = 128 << 20

// randomComplex is a complete graph with random triangles, and the trivial cochain.
func randomComplex(vertices, triangles int, seed uint64) *pb.ClassifyRequest {
	random := rand.New(rand.NewPCG(seed, 0))
	var edges, corners []int32
	for k := range int32(vertices) {
		for j := range k {
			edges = append(edges, j, k)
		}
	}
	for range triangles {
		for _, v := range slices.Sorted(slices.Values(random.Perm(vertices)[:3])) {
			corners = append(corners, int32(v))
		}
	}
	n := len(edges) / 2
	return &pb.ClassifyRequest{
		Nerve:       &pb.Nerve{Vertices: int32(vertices), Edges: client.Tensor(edges, n, 2), Triangles: client.Tensor(corners, triangles, 3)},
		Transitions: &pb.O2Cochain{Turns: client.Tensor(make([]float64, n)), Determinants: client.Tensor(slices.Repeat([]int8{1}, n))},
	}
}

// torusRows returns points of a torus, padded with noise to a width, and the angle of each about the first circle.
func torusRows(random *rand.Rand, rows, width int) (samples, angles []float64) {
	for range rows {
		base, fiber := 2*math.Pi*random.Float64(), 2*math.Pi*random.Float64()
		samples, angles = append(samples, math.Cos(fiber), math.Sin(fiber), math.Cos(base)/4, math.Sin(base)/4), append(angles, base)
		for range width - 4 {
			samples = append(samples, 0.05*random.NormFloat64())
		}
	}
	return samples, angles
}

// arcs covers a circle by sets, and puts each angle in several that follow one another.
func arcs(angles []float64, sets, perRow int) (members []float64) {
	for _, angle := range angles {
		for j := range perRow {
			members = append(members, float64((int(angle/(2*math.Pi)*float64(sets))+j)%sets))
		}
	}
	return members
}

func gaussian(random *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return values
}

// underRace tells whether the server runs under the race detector, which maps much memory of its own.
func underRace() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// capMemory makes the server die if it maps more than this, in place of filling the machine.
func (p *process) capMemory(bytes uint64) {
	if !underRace() {
		must(p.t, unix.Prlimit(p.pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: bytes, Max: bytes}, nil))
	}
}

// wantWithin wants the server to have kept to its budget.
func (p *process) wantWithin(budget int64) (peak float64) {
	p.t.Helper()
	if peak = p.peakResident(); underRace() {
		peak = p.scrape()["go_memstats_sys_bytes"] // all that Go's runtime has ever mapped
	}
	if peak == 0 || peak > float64(budget+margin) {
		p.t.Fatalf("the server has used %.0f MiB, with a budget of %d MiB", peak/(1<<20), budget>>20)
	}
	return peak
}

func (p *process) peakResident() (bytes float64) {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.pid))
	must(p.t, err)
	_, rest, _ := strings.Cut(string(text), "VmHWM:")
	_, err = fmt.Sscan(rest, &bytes)
	must(p.t, err)
	return bytes * 1024
}

func wantKleinBottle(ctx context.Context, t *testing.T, c *client.Client, each func(*pb.FitResponse)) {
	t.Helper()
	var result client.Result
	must(t, c.FitStream(ctx, sample(t, "klein", 1000), &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_CIRCLE, Sets: 8, Workers: 1},
		func(event *pb.FitResponse) error {
			if result.Add(event); each != nil {
				each(event)
			}
			return nil
		}))
	if !result.Summary.GetConclusive() || result.Summary.GetTotalSpace() != "Klein bottle" {
		t.Errorf("a Klein bottle reads as %v", result.Summary)
	}
}

func TestWorkThatWouldEscapeTheBudgetIsRefused(t *testing.T) {
	const budget = 256 << 20
	p := serve(t, fmt.Sprint("--memory ", budget))
	p.capMemory(1 << 30)
	c, random := client.New(p.dial()), rand.New(rand.NewPCG(1, 2))
	fit := func(in client.Input, options *pb.FitOptions) error {
		_, err := c.Fit(patient(t), in, options)
		return err
	}
	samples, angles := torusRows(random, 20_000, 4)
	plane := gaussian(random, 2*20_000)
	wantStatus(t, fit(client.Input{Samples: client.Slice(samples, 4), Base: client.Slice(plane, 2)},
		&pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_EUCLIDEAN, Landmarks: client.Tensor(plane, 20_000, 2), Radius: 30}),
		codes.ResourceExhausted, "20000 sets for one row are needed and the limit is 32; use a smaller --radius")

	wantStatus(t, fit(client.Input{Samples: client.Slice(samples[:4*2000], 4), Base: client.Slice(plane[:2*2000], 2)},
		&pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_EUCLIDEAN, Sets: 2000, Radius: 30}), codes.ResourceExhausted, "at least 512 sets for one row")

	given := func(rows, sets, perRow int) client.Input {
		return client.Input{Samples: client.Slice(samples[:4*rows], 4), MemberSets: client.Slice(arcs(angles[:rows], sets, perRow), perRow)}
	}
	wantStatus(t, fit(given(2000, 100, 40), nil), codes.ResourceExhausted, "40 sets for one row are needed and the limit is 32")
	wantStatus(t, fit(given(100, 2000, 1000), nil), codes.ResourceExhausted, "--member-sets")
	wantStatus(t, fit(given(100, 5000, 30), nil), codes.ResourceExhausted, "the server's --memory")

	_, err := c.Classify(patient(t), randomComplex(141, 9870, 1))
	wantStatus(t, err, codes.ResourceExhausted, "integer algebra")

	wantKleinBottle(patient(t), t, c, nil)
	p.wantWithin(budget)
}

func TestTheCommandRefusesWhatWouldNotFit(t *testing.T) {
	t.Chdir(t.TempDir())
	samples, angles := torusRows(rand.New(rand.NewPCG(1, 2)), 100, 4)
	for name, rows := range map[string]client.Rows{"x.npy": client.Slice(samples, 4), "sets.npy": client.Slice(arcs(angles, 5000, 30), 30)} {
		var file bytes.Buffer
		w, err := npy.NewWriter(&file, input.Float64, rows.Rows(), rows.Shape()...)
		must(t, err)
		_, err = w.Write(bytesOf(t, rows, 0, rows.Rows()))
		must(t, errors.Join(err, w.Close(), os.WriteFile(name, file.Bytes(), 0o600)))
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1)) // the command sets one for this whole process
	run(t, "fit x.npy --member-sets sets.npy --memory 256MiB", 1, "the limit is 268435456. The limit follows from --memory")
}

// drawFit draws sizes evenly on a logarithmic scale, up to the server's default limits.
func drawFit(random *rand.Rand) (client.Input, *pb.FitOptions, string) {
	between := func(low, high int) int {
		return int(math.Round(float64(low) * math.Pow(float64(high)/float64(low), random.Float64())))
	}
	sometimes := func() bool { return random.IntN(3) == 0 }
	rows := between(50, scaled(2000, 100_000))
	width := between(4, max(min(2000, 4_000_000/rows), 4))
	samples, angles := torusRows(random, rows, width)
	in, options := client.Input{Samples: client.Slice(samples, width)}, &pb.FitOptions{Seed: random.Uint64()}
	var cover string
	switch random.IntN(5) {
	case 0:
		in.Base, options.BaseSpace, options.Sets = client.Slice(angles, 1), pb.BaseSpace_BASE_SPACE_CIRCLE, int32(between(5, 50_000))
	case 1:
		in.Base, options.BaseSpace, options.Sets = client.Slice(gaussian(random, 3*rows), 3), pb.BaseSpace_BASE_SPACE_SPHERE, int32(between(12, 50_000))
	case 2:
		columns := between(1, 12)
		in.Base, options.BaseSpace = client.Slice(gaussian(random, columns*rows), columns), pb.BaseSpace_BASE_SPACE_EUCLIDEAN
		options.Sets, cover = int32(between(2, min(rows-1, 20_000))), fmt.Sprint(" over ", columns, " columns")
		if sometimes() {
			options.Radius = float64(between(1, 3000)) / 100
		}
	case 3:
		perRow := between(1, min(1000, 4_000_000/rows))
		sets := between(perRow+1, 50_000)
		in.MemberSets, cover = client.Slice(arcs(angles, sets, perRow), perRow), fmt.Sprint(" in ", perRow, " of ", sets, " arcs")
	default: // sets at random, perhaps with one that holds every row
		perRow, hub := between(2, 12), sometimes()
		part := between(1, 50_000/perRow)
		members := make([]float64, rows*perRow)
		for i := range members {
			if j := i % perRow; j > 0 || !hub {
				members[i] = float64(j*part + random.IntN(part))
			}
		}
		in.MemberSets, cover = client.Slice(members, perRow), fmt.Sprint(" in ", perRow, " of ", perRow*part, " random sets, hub ", hub)
	}
	options.Fitter = []pb.Fitter{0, pb.Fitter_FITTER_PCA, pb.Fitter_FITTER_PCA, pb.Fitter_FITTER_COHOMOLOGY, pb.Fitter_FITTER_GRAPH}[random.IntN(5)]
	if sometimes() {
		options.Components = int32(between(2, 512))
	}
	if sometimes() {
		options.Dim = int32(between(2, 256))
	}
	if options.Extras = (&pb.Extras{LocalAngles: sometimes(), Scores: sometimes()}); sometimes() {
		options.Coordinates, options.Extras.Frames, options.Extras.ClassifyingMap = pb.CoordinateKind_COORDINATE_KIND_BUNDLE_MAP, true, sometimes()
	}
	switch random.IntN(8) {
	case 0:
		options.Lift = true
	case 1: // the engine must find a base
		in, options = client.Input{Samples: in.Samples}, &pb.FitOptions{Seed: options.Seed, Extras: options.Extras}
		cover = " and no base"
	case 2: // images of noise, with or without their directions
		side := between(8, 128)
		rows, width = min(rows, 8_000_000/(side*side)), side*side
		in, cover = client.Input{Samples: client.Slice(gaussian(random, rows*width), side, side)}, " pixels"
		options = &pb.FitOptions{Seed: options.Seed, Action: pb.Action_ACTION_ROTATION, BaseMap: pb.BaseMap_BASE_MAP_ORBIT}
		if !sometimes() {
			in.Base, options.BaseMap = client.Slice(gaussian(random, 3*rows), 3), 0
			options.BaseSpace, options.Sets = pb.BaseSpace_BASE_SPACE_SPHERE, int32(between(12, 50_000))
		}
	}
	return in, options, fmt.Sprint(rows, " rows of ", width, cover, ", ", options)
}

// Legal work may take long, so each fit is cancelled after a while.
func TestRandomFitsKeepToTheBudget(t *testing.T) {
	const budget = 256 << 20
	p := serve(t, fmt.Sprint("--log-level error --memory ", budget, " --scratch ", t.TempDir()))
	p.capMemory(1 << 30)
	c, outcomes, peak := client.New(p.dial()), map[codes.Code]int{}, 0.0
	for seed := range scaled(6, 150) {
		in, options, text := drawFit(rand.New(rand.NewPCG(uint64(seed), 18)))
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(scaled(500, 10_000))*time.Millisecond)
		err := c.FitStream(ctx, in, options, func(*pb.FitResponse) error { return nil })
		cancel()
		code := status.Code(err)
		if outcomes[code]++; !slices.Contains([]codes.Code{codes.OK, codes.InvalidArgument, codes.ResourceExhausted, codes.DeadlineExceeded}, code) {
			t.Errorf("seed %d, %s: %v", seed, text, err)
		}
		eventually(t, "the fit has let go of its memory", func() bool { return p.scrape()["seifert_streams_open"] == 0 })
		t.Logf("seed %d, %s: %v", seed, text, err)
		peak = p.wantWithin(budget)
	}
	t.Logf("the outcomes were %v, and the peak %.0f MiB", outcomes, peak/(1<<20))
	wantKleinBottle(patient(t), t, c, nil)
}
