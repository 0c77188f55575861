package report

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// Tidying must leave exactly the twist that the bundle has by its construction.
func TestTidyingLeavesOnlyTheTwist(t *testing.T) {
	for name, want := range map[string]struct {
		whirlpools int64
		mirrored   bool
	}{"sphere-product": {0, false}, "so3": {2, false}, "heisenberg": {1, false}, "rp2-twisted1": {1, true}, "klein-twisted": {1, true}} {
		f := recorded(t, name).build(Options{}).fit
		tidy := f.tidied()
		var whirlpools int64
		for _, charge := range f.charges(tidy) {
			whirlpools += max(charge, -charge)
		}
		mirrored := slices.ContainsFunc(tidy.edges, func(e edge) bool { return e.transition.flips })
		if whirlpools != want.whirlpools || mirrored != want.mirrored {
			t.Errorf("%s: %d whirlpools and mirrored %v, want %+v", name, whirlpools, mirrored, want)
		}
	}
}

// Neighbours in a row of the sheet must be near each other as samples, up to the seam, where the first
// column returns. Unit vectors half a fiber apart are 2 apart.
func TestTheSheetIsContinuousAndShowsTheSeam(t *testing.T) {
	for _, c := range []struct {
		name        string
		shape       []int
		coordinates pb.CoordinateKind
		mirrored    bool
		global      bool
	}{
		{"gradient-klein", []int{3, 3}, pb.CoordinateKind_COORDINATE_KIND_ANGLE, true, false},
		{"flow-torus", []int{2, 3, 3}, pb.CoordinateKind_COORDINATE_KIND_ANGLE, false, true},
		{"flow-torus", []int{2, 3, 3}, pb.CoordinateKind_COORDINATE_KIND_NONE, false, false},
	} {
		set, in, options := sample(t, c.name, 4000)
		in.Samples, options.Coordinates = client.Slice(set.Float64, c.shape...), c.coordinates
		f := record(t, in, options).build(Options{}).fit
		steps, arcs := f.subject.grid()
		trip := f.tour(steps)
		if !trip.closed || trip.mirrored != c.mirrored || trip.global != c.global {
			t.Fatalf("%+v: the tour is %+v", c, trip)
		}
		columns := mapped(trip.stops, func(s stop) []int64 { return f.pick(trip, s, arcs) })
		for i := range steps {
			for arc := range arcs {
				var apart, length float64
				for v := range set.Width() {
					a, b := set.Float64[int(columns[i][arc])*set.Width()+v], set.Float64[int(columns[i+1][arc])*set.Width()+v]
					apart, length = apart+(a-b)*(a-b), length+a*a
				}
				if apart > length {
					t.Errorf("%+v: row %d jumps by %.2f after column %d", c, arc, math.Sqrt(apart/length), i)
				}
			}
		}
		if c.mirrored {
			slices.Reverse(columns[0])
		}
		if diff := cmp.Diff(columns[0], columns[steps]); diff != "" {
			t.Errorf("%+v: at the seam: %s", c, diff)
		}
	}
}

func TestATourPastAMissingChartDoesNotClose(t *testing.T) {
	f := recorded(t, "gradient-klein").build(Options{}).fit
	f.sets[3].angles = nil
	if trip := f.tour(12); trip.closed || !trip.broken {
		t.Errorf("the tour is %+v", trip)
	}
}

// An edge across a glued border is drawn short, at both places.
func TestEdgesCrossTheBorders(t *testing.T) {
	for name, c := range map[string]struct {
		space *space
		a, b  r3.Vec
		apart float64
	}{
		"torus": {square(false, ""), r3.Vec{X: 0.95, Y: 0.2}, r3.Vec{X: 0.05, Y: 0.2}, 0.1},
		"klein": {square(true, ""), r3.Vec{X: 0.95, Y: 0.2}, r3.Vec{X: 0.05, Y: 0.8}, 0.1},
		"rp2":   {projectivePlane(), r3.Vec{X: 0.96, Z: 0.28}, r3.Vec{X: -0.96, Z: 0.28}, 0.56},
	} {
		if got := c.space.distance(c.a, c.b); math.Abs(got-c.apart) > 1e-12 {
			t.Errorf("%s: the ends are %v apart, want %v", name, got, c.apart)
		}
		copies := c.space.windows[0].trace(c.a, c.b)
		if len(copies) != 2 {
			t.Errorf("%s: %d copies", name, len(copies))
		}
		for _, line := range copies {
			if from, to := line[0], line[len(line)-1]; math.Hypot(from.X-to.X, from.Y-to.Y) > mapRadius/2 {
				t.Errorf("%s: drawn from %v to %v", name, from, to)
			}
		}
	}
}

func TestThumbnails(t *testing.T) {
	// Each line of the ball of side 32 gets the number of its points, counted one by one.
	ball := make([]float64, 32*32)
	for i := range 32 * 32 * 32 {
		if at := func(step int) float64 { return float64(i/step%32)/15.5 - 1 }; r3.Norm(r3.Vec{X: at(1024), Y: at(32), Z: at(1)}) <= 1 {
			ball[i/32]++
		}
	}
	counting := func(n int) []float32 { return mapped(spread(n, n), func(i int) float32 { return float32(i) }) }
	for name, c := range map[string]struct {
		rows    client.Rows
		baseMap string
		want    []float64
	}{
		"all u, then all v": {client.Slice(counting(12), 2, 2, 3), "", []float64{0, 6, 1, 7, 2, 8, 3, 9, 4, 10, 5, 11}},
		"interleaved flow":  {client.Slice(counting(12), 3, 2, 2), "", []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
		"flat flow":         {client.Slice(counting(8), 8), "flow-axis", []float64{0, 4, 1, 5, 2, 6, 3, 7}},
		"flat patch":        {client.Slice(counting(4), 4), "gradient-axis", []float64{0, 1, 2, 3}},
		"one channel":       {client.Slice([]float64{1, 2, 3, 4, 5, 6}, 2, 3, 1), "", []float64{1, 2, 3, 4, 5, 6}},
		"flat cube":         {client.Slice(counting(27), 27), "inertia-axis", []float64{3, 12, 21, 30, 39, 48, 57, 66, 75}},
		"ball":              {client.Slice(slices.Repeat([]float32{1}, 15408), 15408), "", ball},
		"plain vector":      {client.Slice(counting(4096), 4096), "", nil},
	} {
		var got []float64
		if s := subjectOf(c.rows, &pb.Summary{Rows: 1, Settings: &pb.Settings{BaseMap: c.baseMap}}); s != nil {
			var err error
			got, err = s.read(0, make([]byte, c.rows.RowBytes()))
			must(t, err)
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

// To an eye without one kind of cone, the palette must still be a closed loop that never nears itself.
func TestThePaletteIsCyclicForEveryEye(t *testing.T) {
	// The cones' responses to linear sRGB, from the definition of Oklab.
	cones := []r3.Vec{{X: 0.4122, Y: 0.5363, Z: 0.0514}, {X: 0.2119, Y: 0.6807, Z: 0.1074}, {X: 0.0883, Y: 0.2817, Z: 0.6300}}
	for missing := range cones {
		apart := func(a, b float64) (sum float64) {
			response := func(cone r3.Vec, turns float64) float64 {
				c := hueColour(turns)
				return math.Cbrt(r3.Dot(cone, vector(mapped(c[:], func(x float64) float64 { return math.Pow(x, 2.2) }))))
			}
			for i, cone := range cones {
				if i != missing {
					sum = math.Hypot(sum, response(cone, a)-response(cone, b))
				}
			}
			return sum
		}
		for i := range hues {
			turns := float64(i) / hues
			if step := apart(turns, wrap(turns+1.0/hues)); step > 0.1 {
				t.Errorf("without cone %d, hue %d jumps by %.3f", missing, i, step)
			}
			for j := hues / 4; j <= hues/2; j++ {
				if d := apart(turns, turns+float64(j)/hues); d < 0.03 {
					t.Errorf("without cone %d, hues %d and %d are only %.3f apart", missing, i, i+j, d)
				}
			}
		}
	}
}
