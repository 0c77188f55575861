package report

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protopath"
	"google.golang.org/protobuf/reflect/protorange"
	"pgregory.net/rapid"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

func TestThePageSaysWhatTheFitFound(t *testing.T) {
	for name, phrases := range map[string][]string{
		"gradient-klein": {"<h1>Klein bottle</h1>", "One of the", "comes back upside down", "data:image/png", "!Not a finding"},
		"wavy-torus":     {"<h1>torus</h1>", "None of the", "the bundle is untwisted", `!id="samples"`},
		"so3":            {"with Euler number 2.", "The whirlpools add up to 2: that is", "from below"},
		"rp2-twisted1":   {"with twisted Euler number 1.", "so the bundle is non-orientable", "The whirlpools add up to 1: that is"},
		"rp2-torsion":    {"Euler number 1 (mod 2)", "leaves 1: that is"},
		"heisenberg":     {"over the torus, with Euler number 1.", "The whirlpools add up to 1: that is"},
		"klein-twisted":  {"over the Klein bottle", "The whirlpools add up to 1: that is"},
		"disks":          {"Inconclusive", "Not a finding", "its middle is not empty", `href="#charts"`, "tile failed", "!The samples fill", "!so the bundle is"},
	} {
		t.Run(name, func(t *testing.T) {
			page := recorded(t, name).html(t, Options{})
			expect(t, page, append(phrases, "Base points", "Charts, worst first", "Angle against angle", "Class persistence", "Attempts", "Measures")...)
			ids := map[string]bool{}
			for _, m := range regexp.MustCompile(` id="([^"]*)"`).FindAllStringSubmatch(page, -1) {
				if ids[m[1]] {
					t.Errorf("the id %q is used twice", m[1])
				}
				ids[m[1]] = true
			}
			for _, m := range regexp.MustCompile(`(?:href="|url\()#([a-z0-9]*)`).FindAllStringSubmatch(page, -1) {
				if !ids[m[1]] {
					t.Errorf("nothing has the id %q", m[1])
				}
			}
		})
	}
}

func TestOtherKindsOfFit(t *testing.T) {
	const rows, sets = 1500, 8
	set, _, _ := sample(t, "klein", rows)
	var plane, members, angles []float64
	for i, angle := range set.Base {
		plane = append(plane, math.Cos(angle), math.Sin(angle), 0)
		row, below := set.Float64[5*i:], math.Floor(angle*sets/tau)
		for _, set := range []float64{below, math.Mod(below+1, sets)} {
			sin, cos := math.Sincos(math.Pi * set / sets)
			members, angles = append(members, set), append(angles, math.Atan2(row[3]*cos+row[4]*sin, row[2]))
		}
	}
	samples, base, extras := client.Slice(set.Float64, 5), client.Slice(set.Base), &pb.Extras{Base: true}
	const circle = pb.BaseSpace_BASE_SPACE_CIRCLE
	for name, c := range map[string]struct {
		in      client.Input
		options *pb.FitOptions
		phrases []string
	}{
		"too few rows": {
			client.Input{Samples: client.Slice(set.Float64[:15], 5), Base: client.Slice(set.Base[:3])}, &pb.FitOptions{BaseSpace: circle},
			[]string{"too few different samples", "The fit ended before this", "!<svg", "!Not a finding", `!href="#`},
		},
		"sets with no chart": {
			client.Input{Samples: samples, Base: client.Slice(mapped(set.Base, func(a float64) float64 { return a / 2 }))},
			&pb.FitOptions{BaseSpace: circle, Sets: 12, Extras: extras}, []string{"Inconclusive", "0 rows, no chart: "},
		},
		"nothing per row": {
			client.Input{Samples: samples, Base: base}, &pb.FitOptions{BaseSpace: circle, OmitCoordinates: true, OmitTrivializations: true},
			[]string{"The fit sent no base points", "One of the", "!Charts, worst first", "!Angle against angle"},
		},
		"diagrams and reduction": {
			client.Input{Samples: samples, Base: base}, &pb.FitOptions{BaseSpace: circle, Sets: 6, Fitter: pb.Fitter_FITTER_COHOMOLOGY, Dim: 4},
			[]string{"Rips diagram: Set 0", "The coordinates have 4 dimensions", "The cover was fixed"},
		},
		"circular base map": {client.Input{Samples: client.Slice(plane[:900], 3)}, &pb.FitOptions{Sets: 5, Fitter: pb.Fitter_FITTER_PCA}, []string{"Rips diagram: All samples"}},
		"euclidean base": {
			client.Input{Samples: samples, Base: client.Slice(plane, 3)}, &pb.FitOptions{BaseSpace: pb.BaseSpace_BASE_SPACE_EUCLIDEAN, Extras: extras},
			[]string{"its two widest directions", `class="dots rows"`, "non-orientable"},
		},
		"given angles": {
			client.Input{MemberSets: client.Slice(members, 2), LocalAngles: client.Slice(angles, 2)}, &pb.FitOptions{Extras: extras},
			[]string{"over the given cover", "taken on trust", "One of the 8 overlaps is mirrored"},
		},
	} {
		t.Run(name, func(t *testing.T) { expect(t, record(t, c.in, c.options).html(t, Options{}), c.phrases...) })
	}
}

func TestEveryFailedCheckIsShown(t *testing.T) {
	for _, q := range questions {
		for _, check := range q.checks {
			r := recorded(t, "wavy-torus")
			r.summary().Conclusive, r.summary().Findings = false, []*pb.Finding{{Check: check, Reason: "The reason.", Sets: []int32{0, 1, 2}}}
			for _, event := range r.events {
				if chart := event.GetTrivialization(); chart != nil && q == imageQuestion { // as a fit of images has
					chart.Average, r.summary().Settings.Action = client.Tensor([]float32{0, 1, 2, 3}, 2, 2), "rotation"
				}
			}
			page := r.build(Options{}).fit.page(Options{})
			if reply := page.Replies[0]; reply.Outcome != "no" || reply.Section != q.section || len(page.Answer.Meaning) != 1 {
				t.Errorf("%s: the page opens with %q and %+v", check, page.Answer.Meaning, reply.Question)
			} else if exhibits := reply.Faults[0].Exhibits; (q == fiberQuestion || q == overlapQuestion) && (exhibits == nil || exhibits[0].Failed != badge(check)) {
				t.Errorf("%s has no picture beside it", check)
			}
		}
	}
	r := recorded(t, "so3")
	r.summary().Conclusive, r.summary().Findings = false, []*pb.Finding{{Check: "newer", Reason: "A check of a later release."}}
	expect(t, r.html(t, Options{}), "A check of a later release.")
}

func TestTheBytesDoNotDependOnTheOrderOfChartsOrTheSizeOfChunks(t *testing.T) {
	r := recorded(t, "gradient-klein")
	want := r.html(t, Options{})
	var charts, events []*pb.FitResponse
	for _, event := range r.events {
		switch whole := event.GetCoordinates(); {
		case event.GetTrivialization() != nil:
			charts = append(charts, event)
		case whole != nil:
			for piece := range slices.Chunk(spread(int(whole.Rows), int(whole.Rows)), 777) {
				events = append(events, &pb.FitResponse{Event: &pb.FitResponse_Coordinates{Coordinates: &pb.Coordinates{
					FirstRow: whole.FirstRow + int64(piece[0]), Rows: int64(len(piece)), Base: &pb.Tensor{Data: whole.Base.Data[8*piece[0]:][:8*len(piece)]},
				}}})
			}
		default:
			events = append(events, event)
		}
	}
	slices.Reverse(charts)
	if r.events = append(charts, events...); r.html(t, Options{}) != want {
		t.Error("the page changed")
	}
}

func TestAMillionRowsAndFiveThousandSetsStaySmall(t *testing.T) {
	const total, chunkRows = 1_000_000, 50_000
	b := gridTorus(71, chartDots, total).build(Options{})
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	random := rand.New(rand.NewPCG(1, 1))
	base := mapped(make([]float64, 2*chunkRows), func(float64) float64 { return tau * random.Float64() })
	before := heap()
	for first := int64(0); first < total; first += chunkRows {
		b.Add(&pb.FitResponse{Event: &pb.FitResponse_Coordinates{Coordinates: &pb.Coordinates{FirstRow: first, Rows: chunkRows, Base: client.Tensor(base, chunkRows, 2)}}})
	}
	if grown := heap() - before; grown > 1<<20 {
		t.Errorf("16 MB of base points took %d bytes", grown)
	}
	var page strings.Builder
	must(t, b.Write(&page))
	if page.Len() > 5e6 {
		t.Errorf("the page has %d bytes", page.Len())
	}
	expect(t, page.String(), "5,000 of the 1,000,000 rows", "of the 5,041 sets", "None of the 15,123 overlaps")
}

type (
	rowSource  = client.Rows
	unreadable struct{ rowSource }
)

func (unreadable) ReadRows([]byte, int64, int64) error { return errors.New("the disk is gone") }

func TestUnreadableSamplesCostOnlyTheThumbnails(t *testing.T) {
	r := recorded(t, "gradient-klein")
	r.samples = unreadable{r.samples}
	expect(t, r.html(t, Options{}), "could not be read back: the disk is gone", "Charts, worst first", "!data:image/png")
}

func TestAStreamWithNoSummaryIsAnError(t *testing.T) {
	if err := New(Options{}).Write(io.Discard); err == nil {
		t.Error("no error")
	}
}

// A stream with events missing or tensors damaged gives a page or an error, and never a panic.
func TestDamagedStreams(t *testing.T) {
	var whole []recording
	for _, name := range []string{"gradient-klein", "so3"} {
		_, in, options := sample(t, name, 300)
		options.Sets, options.Dim = 6, 4
		whole = append(whole, record(t, in, options))
	}
	rapid.Check(t, func(t *rapid.T) {
		r := rapid.SampledFrom(whole).Draw(t, "fit")
		r.events = slices.DeleteFunc(mapped(r.events, proto.CloneOf), func(e *pb.FitResponse) bool {
			return e.GetProgress() != nil || rapid.IntRange(0, 20).Draw(t, "drop") == 20
		})
		var tensors []*pb.Tensor
		for _, event := range r.events {
			_ = protorange.Options{Stable: true}.Range(event.ProtoReflect(), func(path protopath.Values) error {
				if m, ok := path.Index(-1).Value.Interface().(interface{ Interface() proto.Message }); ok {
					if tensor, ok := m.Interface().(*pb.Tensor); ok && len(tensor.Data) > 0 {
						tensors = append(tensors, tensor)
					}
				}
				return nil
			}, nil)
		}
		if len(tensors) > 0 {
			tensor := rapid.SampledFrom(tensors).Draw(t, "tensor")
			at := rapid.IntRange(0, len(tensor.Data)-1).Draw(t, "at")
			if rapid.Bool().Draw(t, "cut") {
				tensor.Data = tensor.Data[:at]
			} else {
				copy(tensor.Data[at:], slices.Repeat([]byte{rapid.SampledFrom([]byte{0, 0x7f, 0xff}).Draw(t, "byte")}, 16))
			}
		}
		if r.samples != nil && rapid.IntRange(0, 3).Draw(t, "thumbnails") > 0 {
			r.samples = nil // they take most of the time
		}
		var page strings.Builder
		if err := r.build(Options{}).Write(&page); (err == nil) != strings.HasSuffix(page.String(), "</html>\n") {
			t.Fatalf("%d bytes came with the error %v", page.Len(), err)
		}
	})
}

func BenchmarkPage(b *testing.B) {
	_, in, options := sample(b, "hopf", 1_000_000)
	options.Coordinates = pb.CoordinateKind_COORDINATE_KIND_NONE
	million := record(b, in, options)
	options.Sets = 5000
	for _, c := range []struct {
		name string
		recording
	}{{"patches", recorded(b, "gradient-klein")}, {"million-rows", million}, {"5000-sets", record(b, in, options)}} {
		b.Run(c.name, func(b *testing.B) {
			var size int
			for b.Loop() {
				size = len(c.html(b, Options{}))
			}
			b.ReportMetric(float64(size), "bytes")
		})
	}
}
