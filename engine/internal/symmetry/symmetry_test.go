package symmetry

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine/internal/sphere"
	"seifert/internal/kernel"
)

func directionsWhere(count int, keep func(r3.Vec) bool) (directions []r3.Vec) {
	random := rand.New(rand.NewPCG(1, 2))
	for len(directions) < count {
		if d := r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}); keep(d) {
			directions = append(directions, d)
		}
	}
	return directions
}

func TestGroupOrders(t *testing.T) {
	want := map[string]int{"C5": 5, "D5": 10, "T": 12, "O": 24, "I1": 60, "I2": 60, "I3": 60, "I4": 60}
	groups := candidates(directionsWhere(500, func(d r3.Vec) bool { return math.Abs(math.Atan2(d.Y, d.X)) < math.Pi/5 }))
	for _, g := range groups {
		if got := len(g.elements()); got != want[g.Name] || len(groups) != len(want) {
			t.Errorf("%s, one of %d groups, has %d rotations", g.Name, len(groups), got)
		}
	}
}

func TestAsymmetricUnit(t *testing.T) {
	wedge := func(d r3.Vec, middle float64, n float64) bool {
		return math.Abs(math.Atan2(d.Y, d.X)-middle) < math.Pi/n
	}
	for _, c := range []struct {
		want string
		keep func(r3.Vec) bool
	}{
		{"C2", func(d r3.Vec) bool { return wedge(d, 0, 2) }},
		{"C11", func(d r3.Vec) bool { return wedge(d, 0, 11) }},
		{"D7", func(d r3.Vec) bool { return wedge(d, math.Pi/2, 7) && d.Z > 0 }},
		{"O", func(d r3.Vec) bool { return d.Z > d.Y && d.Y > math.Abs(d.X) }}, // a quarter of a cube's face
		{"", func(d r3.Vec) bool { return d.Z > 0 }},
		{"", func(d r3.Vec) bool { return d.X > 1.0/3 }}, // a third of the sphere, but a cap
		{"", func(d r3.Vec) bool { return d.Z < 0.8 }},
	} {
		if g, ok := AsymmetricUnit(directionsWhere(500, c.keep)); ok != (c.want != "") || ok && g.Name != c.want {
			t.Errorf("got %q, %v, want %q", g.Name, ok, c.want)
		}
	}
}

func TestAxes(t *testing.T) {
	grid, axis := sphere.NewGrid(300), r3.Unit(r3.Vec{X: 1, Y: -2, Z: 3})
	directions := directionsWhere(150, func(r3.Vec) bool { return true })
	for _, order := range []int{1, 6} {
		gains := kernel.NewMatrix(len(directions), len(grid.Points))
		for i, d := range directions {
			for k := range order {
				twin := r3.Rotate(d, 2*math.Pi*float64(k)/float64(order), axis)
				for j, p := range grid.Points {
					gains.Row(i)[j] = max(gains.Row(i)[j], float32(math.Exp(20*(r3.Dot(twin, p)-1))))
				}
			}
		}
		axes, err := Axes(t.Context(), grid, directions, gains, 0.7, 0)
		if err != nil {
			t.Fatal(err)
		}
		if len(axes) != min(order-1, 1) || order > 1 && (axes[0].Order != order || r3.Dot(axes[0].Direction, axis) < math.Cos(0.05)) {
			t.Errorf("order %d: got %.2v", order, axes)
		}
	}
}
