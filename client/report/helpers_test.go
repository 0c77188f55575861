package report

import (
	"context"
	"math"
	"strings"
	"sync"
	"testing"

	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/engine/synth"
	pb "seifert/gen/go/seifert/v1"
	"seifert/server"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// recording is a fit's stream, with the samples that it came from.
type recording struct {
	events  []*pb.FitResponse
	samples client.Rows
}

// sample returns a synthetic data set, and options that ask for its base points.
func sample(t testing.TB, name string, rows int) (*synth.Set, client.Input, *pb.FitOptions) {
	t.Helper()
	set, err := synth.Make(name, synth.Options{Rows: rows})
	must(t, err)
	in := client.Input{Samples: client.Slice(set.Float64, set.Shape...), Base: client.Slice(set.Base, set.BaseColumns)}
	space := pb.BaseSpace(pb.BaseSpace_value["BASE_SPACE_"+strings.ToUpper(set.Space.String())])
	return set, in, &pb.FitOptions{BaseSpace: space, Extras: &pb.Extras{Base: true}, OmitModel: true}
}

func record(t testing.TB, in client.Input, options *pb.FitOptions) recording {
	t.Helper()
	s, err := server.New(server.Config{})
	must(t, err)
	defer func() { must(t, s.Shutdown(context.Background())) }()
	r := recording{samples: in.Samples}
	must(t, client.New(s.Conn()).FitStream(t.Context(), in, options, func(event *pb.FitResponse) error {
		r.events = append(r.events, event)
		return nil
	}))
	return r
}

var recordings sync.Map

// recorded returns a copy of the fit of a data set, which is made once.
func recorded(t testing.TB, name string) recording {
	t.Helper()
	cached, ok := recordings.Load(name)
	if !ok {
		_, in, options := sample(t, name, 0)
		options.Coordinates = pb.CoordinateKind_COORDINATE_KIND_NONE
		if name == "disks" { // a search that cannot succeed is long
			options.Fitter, options.Sets = pb.Fitter_FITTER_PCA, 12
		}
		cached, _ = recordings.LoadOrStore(name, record(t, in, options))
	}
	r := cached.(recording)
	r.events = mapped(r.events, proto.CloneOf)
	return r
}

func (r recording) summary() *pb.Summary {
	for _, event := range r.events {
		if s := event.GetSummary(); s != nil {
			return s
		}
	}
	return nil
}

func (r recording) build(options Options) *Builder {
	options.Samples = r.samples
	b := New(options)
	for _, event := range r.events {
		b.Add(event)
	}
	return b
}

func (r recording) html(t testing.TB, options Options) string {
	t.Helper()
	var page strings.Builder
	must(t, r.build(options).Write(&page))
	return page.String()
}

// expect checks that a page has each phrase, or lacks it if it starts with "!".
func expect(t *testing.T, page string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if text, unwanted := strings.CutPrefix(phrase, "!"); strings.Contains(page, text) == unwanted {
			t.Errorf("the page fails %q", phrase)
		}
	}
}

// gridTorus is a made-up stream: the trivial bundle over a torus of side x side sets, with the given
// number of rows in each chart, and the summary of a fit of total rows. It has no coordinate chunks.
func gridTorus(side, chartRows int, total int64) recording {
	var (
		centres []float64
		edges   [][2]int32
		r       recording
	)
	for j := range side * side {
		x, y := j%side, j/side
		centres = append(centres, tau*float64(x)/float64(side), tau*float64(y)/float64(side))
		for k := j + 1; k < side*side; k++ {
			dx, dy := (k%side-x+side+1)%side-1, (k/side-y+side+1)%side-1
			if dx <= 1 && dy <= 1 && dx*dy >= 0 {
				edges = append(edges, [2]int32{int32(j), int32(k)})
			}
		}
	}
	var ends []int32
	for _, e := range edges {
		ends = append(ends, e[:]...)
	}
	r.events = append(r.events, &pb.FitResponse{Event: &pb.FitResponse_Cover{Cover: &pb.Cover{
		BaseSpace: pb.BaseSpace_BASE_SPACE_TORUS, Centres: client.Tensor(centres, side*side, 2),
		Nerve: &pb.Nerve{Vertices: int32(side * side), Edges: client.Tensor(ends, len(edges), 2)},
	}}})
	rows, angles, plane := make([]int64, chartRows), make([]float32, chartRows), make([]float32, 2*chartRows)
	for i := range rows {
		sin, cos := math.Sincos(float64(i))
		rows[i], angles[i], plane[2*i], plane[2*i+1] = int64(i), float32(math.Mod(float64(i), tau)), float32(cos), float32(sin)
	}
	chart := &pb.Trivialization{Rows: client.Tensor(rows), Angles: client.Tensor(angles), Plane: client.Tensor(plane, chartRows, 2)}
	for set := range int32(side * side) {
		own := &pb.Trivialization{Set: set, Rows: chart.Rows, Angles: chart.Angles, Plane: chart.Plane}
		r.events = append(r.events, &pb.FitResponse{Event: &pb.FitResponse_Trivialization{Trivialization: own}})
	}
	zeros := client.Tensor(make([]float64, len(edges)))
	r.events = append(r.events,
		&pb.FitResponse{Event: &pb.FitResponse_Witness{Witness: &pb.Witness{
			Transitions: &pb.O2Cochain{Turns: zeros, Determinants: client.Tensor(mapped(edges, func([2]int32) int8 { return 1 }))},
			Rows:        client.Tensor(mapped(edges, func([2]int32) int64 { return int64(chartRows) })),
			Weights:     zeros, Coherences: zeros, RivalCoherences: zeros,
		}}},
		&pb.FitResponse{Event: &pb.FitResponse_Summary{Summary: &pb.Summary{Rows: total, Conclusive: true, Orientable: new(true)}}},
	)
	return r
}
