package coords_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"seifert/engine/cocycle"
	"seifert/engine/cohomology"
	"seifert/engine/coords"
	"seifert/engine/cover"
	"seifert/engine/internal/fault"
)

func examples() map[string]*bundle {
	return map[string]*bundle{
		"Klein bottle":     newBundle(stars(cover.Circle, 12), 600, klein, 0.01),
		"Hopf, 6 sets":     newBundle(stars(cover.Sphere, 6), 1500, hopf(1), 0.01),
		"Hopf, balls":      newBundle(balls(), 4000, hopf(1), 0.01),
		"L(5,1)":           newBundle(stars(cover.Sphere, 60), 4000, hopf(5), 0.01),
		"tangents of RP^2": newBundle(stars(cover.RP2, 30), 3000, tangents, 0.01),
	}
}

func (b *bundle) bundleMap(t testing.TB) *coords.BundleMap {
	return must(coords.NewBundleMap(t.Context(), b.nerve, b.cochain))
}

func (b *bundle) reduce(t testing.TB, dim int) (*coords.BundleMap, *coords.Reduction) {
	m, reduction, err := b.bundleMap(t).Reduce(t.Context(), dim, b.points())
	if err != nil {
		t.Fatal(err)
	}
	return m, reduction
}

func mul(a, b mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Mul(a, b)
	return &p
}

func polar(a mat.Matrix) *mat.Dense {
	var svd mat.SVD
	var u, v mat.Dense
	svd.Factorize(a, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	return mul(&u, v.T())
}

func (b *bundle) transition(j, k int32) *mat.Dense {
	m := cocycle.O2{Det: 1}
	if e, ok := b.nerve.Edge(int(j), int(k)); ok {
		if m = b.cochain[e]; j > k {
			m = m.Inverse()
		}
	}
	sin, cos := math.Sincos(2 * math.Pi * m.Turns)
	return mat.NewDense(2, 2, []float64{cos, -sin * float64(m.Det), sin, cos * float64(m.Det)})
}

// stacked is the frame of set j over a row, with set k's block at rows 2·place(k).
func (b *bundle) stacked(r row, j int32, rows int, place func(int32) int) *mat.Dense {
	psi := mat.NewDense(rows, 2, nil)
	for i, k := range r.Sets {
		psi.Slice(2*place(k), 2*place(k)+2, 0, 2).(*mat.Dense).Scale(math.Sqrt(r.Weights[i]), b.transition(k, j))
	}
	return psi
}

// paperFrames follows steps 2 to 4 of the paper's section 6 with dense matrices.
func (b *bundle) paperFrames(spec coords.BundleMapSpec, r row) (frames []*mat.Dense, projector *mat.Dense) {
	average := mat.NewSymDense(spec.Dim, nil)
	for i, j := range r.Sets {
		if spec.Basis == nil {
			frames = append(frames, b.stacked(r, j, spec.Dim, func(k int32) int { return int(spec.Colours[k]) }))
		} else {
			alpha := mat.NewDense(2*b.nerve.Vertices, spec.Dim, spec.Basis)
			frames = append(frames, polar(mul(alpha.T(), b.stacked(r, j, 2*b.nerve.Vertices, func(k int32) int { return int(k) }))))
		}
		average.SymRankK(average, r.Weights[i], frames[i])
	}
	vectors := eigenvectors(average)
	top := vectors.Slice(0, spec.Dim, spec.Dim-2, spec.Dim)
	projector = mul(top, top.T())
	for i := range frames {
		frames[i] = polar(mul(projector, frames[i]))
	}
	return frames, projector
}

// throughChart is step 5: the row's point by way of one set's chart.
func throughChart(frames []*mat.Dense, j int, r row) []float64 {
	mean := r.angles[j].Radians()
	for k, frame := range frames {
		sin, cos := math.Sincos(r.angles[k].Radians())
		carried := mul(mul(frames[j].T(), frame), mat.NewVecDense(2, []float64{cos, sin}))
		mean += r.Weights[k] * math.Remainder(math.Atan2(carried.At(1, 0), carried.At(0, 0))-r.angles[j].Radians(), 2*math.Pi)
	}
	sin, cos := math.Sincos(mean)
	return mul(frames[j], mat.NewVecDense(2, []float64{cos, sin})).RawMatrix().Data
}

func TestBundleMapIsThePapersInEveryChart(t *testing.T) {
	for name, b := range examples() {
		reduced, _ := b.reduce(t, 12)
		for _, m := range []*coords.BundleMap{b.bundleMap(t), reduced} {
			d, spec, distance := m.Dim(), m.Spec(), 0.0
			point, frame, projector := make([]float64, d), make([]float64, 2*d), make([]float64, d*d)
			for _, r := range b.rows[:40] {
				frames, want := b.paperFrames(spec, r)
				m.Point(point, r.Sets, r.Weights, r.angles)
				m.Projector(projector, r.Sets, r.Weights)
				if math.Abs(floats.Norm(point, 2)-1) > 1e-12 || !floats.EqualApprox(projector, want.RawMatrix().Data, 1e-9) {
					t.Fatalf("%s in %d dimensions: wrong length or plane", name, d)
				}
				for j := range frames {
					m.Frame(frame, j, r.Sets, r.Weights)
					if !floats.EqualApprox(frame, frames[j].RawMatrix().Data, 1e-9) || !floats.EqualApprox(point, throughChart(frames, j, r), 1e-9) {
						t.Fatalf("%s in %d dimensions: chart %d of %v disagrees", name, d, j, r.Sets)
					}
					for k := range j {
						difference := mul(frames[j].T(), frames[k])
						difference.Sub(difference, b.transition(r.Sets[j], r.Sets[k]))
						distance = max(distance, difference.Norm(2))
					}
				}
			}
			if got := must(m.ProjectionDistance(t.Context(), b.points()[:40])); math.Abs(got-distance) > 1e-9 {
				t.Errorf("%s in %d dimensions: d_Z is %v, want %v", name, d, got, distance)
			}
		}
	}
}

// refit forgets a bundle's angles, and finds new ones by PCA of its coordinates over each set of a cover.
func refit(b *bundle, m *coords.BundleMap, c *cover.Cover) *bundle {
	again := newBundle(c, len(b.rows), product, 0) // the same nerve, if it is a triangulation
	points, moments := mat.NewDense(len(b.rows), m.Dim(), nil), make([]*mat.SymDense, c.Len())
	for j := range moments {
		moments[j] = mat.NewSymDense(m.Dim(), nil)
	}
	for i, r := range b.rows {
		m.Point(points.RawRowView(i), r.Sets, r.Weights, r.angles)
		again.rows[i].Sets, _ = c.Locate(r.base, nil, nil)
		for _, j := range again.rows[i].Sets {
			moments[j].SymRankOne(moments[j], 1, points.RowView(i))
		}
	}
	axes := make([]*mat.Dense, c.Len())
	for j := range axes {
		axes[j] = eigenvectors(moments[j])
	}
	for i := range again.rows {
		r := &again.rows[i]
		r.angles = nil
		for _, j := range r.Sets {
			x, y := mat.Dot(points.RowView(i), axes[j].ColView(m.Dim()-1)), mat.Dot(points.RowView(i), axes[j].ColView(m.Dim()-2))
			r.angles = append(r.angles, cocycle.FromRadians(math.Atan2(y, x)))
		}
	}
	again.witness()
	return again
}

func TestCoordinatesHaveTheSameClasses(t *testing.T) {
	bundles := examples()
	for name, want := range map[string]string{"Klein bottle": "Klein bottle", "L(5,1)": "lens space L(5,1)", "tangents of RP^2": "lens space L(4,1)"} {
		b := bundles[name]
		reduced, _ := b.reduce(t, 12)
		for _, m := range []*coords.BundleMap{b.bundleMap(t), reduced} {
			for _, c := range []*cover.Cover{b.cover, must(cover.Stars(b.cover.Space(), b.cover.Len()+4, 99))} {
				if got := cohomology.TotalSpace(classify(t, refit(b, m, c))); got != want {
					t.Errorf("%s in %d dimensions over %d sets: got %q", name, m.Dim(), c.Len(), got)
				}
			}
		}
	}
}

// Within three steps of a vertex, a triangulation of degree 6 has 36 others.
func TestDimensionDoesNotGrowWithTheCover(t *testing.T) {
	for _, sets := range []int{60, 500, 5000} {
		nerve, cochain := gauged(stars(cover.Sphere, sets), 0)
		if dim := must(coords.NewBundleMap(t.Context(), nerve, cochain)).Dim(); dim > 2*37 {
			t.Errorf("%d sets need %d dimensions", sets, dim)
		}
	}
}

// The Hopf bundle is the 3-sphere in R⁴, and no map into the planes of R³ classifies it.
func TestReduceHopf(t *testing.T) {
	for _, sets := range []int{20, 200} {
		b := newBundle(stars(cover.Sphere, sets), 5000, hopf(1), 0)
		m, r := b.reduce(t, 4)
		alpha := mat.NewDense(2*sets, 4, m.Spec().Basis)
		if !mat.EqualApprox(mul(alpha.T(), alpha), mat.NewDiagDense(4, []float64{1, 1, 1, 1}), 1e-12) {
			t.Errorf("%d sets: the basis is not orthonormal", sets)
		}
		if r.Dims[2] != 4 || r.Error >= r.Errors[2] || !slices.IsSortedFunc(r.Errors, func(a, b float64) int { return int(1e9 * (b - a)) }) {
			t.Errorf("%d sets: refined error %v, curve %v", sets, r.Error, r.Errors)
		}
		// Both should be the standard sphere up to an isometry, so inner products nearly agree.
		p, q, worst := make([]float64, 4), make([]float64, 4), 0.0
		for i, x := range b.rows[:500] {
			y := b.rows[i+500]
			m.Point(p, x.Sets, x.Weights, x.angles)
			m.Point(q, y.Sets, y.Weights, y.angles)
			sin, cos := math.Sincos(2 * math.Pi * (y.turns - x.turns))
			want := real(overlap(x.base, y.base)*complex(cos, sin)) / (2 * math.Sqrt((1+x.base[2])*(1+y.base[2])))
			worst = max(worst, math.Abs(floats.Dot(p, q)-want))
		}
		_, low := b.reduce(t, 3)
		if worst > 0.3 || r.Tears > 0 || low.Tears == 0 {
			t.Errorf("%d sets: inner products off by %v; %d tears in R⁴ and %d in R³", sets, worst, r.Tears, low.Tears)
		}
	}
}

// A Klein bottle needs a third dimension in which to turn its fibers over.
func TestReduceKleinBottle(t *testing.T) {
	b := newBundle(stars(cover.Circle, 12), 600, klein, 0.01)
	for dim, torn := range map[int]bool{2: true, 3: false, 4: false} {
		if _, r := b.reduce(t, dim); (r.Tears > 0) != torn {
			t.Errorf("%d tears in %d dimensions", r.Tears, dim)
		}
	}
}

func TestReductionErrorIsTheDistanceToTheProjection(t *testing.T) {
	b := newBundle(stars(cover.Circle, 5), 200, klein, 0.01)
	m, r := b.reduce(t, 3)
	alpha, want := mat.NewDense(10, 3, m.Spec().Basis), 0.0
	for _, row := range b.rows {
		psi := b.stacked(row, row.Sets[0], 10, func(k int32) int { return int(k) })
		psi.Sub(psi, mul(alpha, polar(mul(alpha.T(), psi))))
		want += psi.Norm(2) / float64(len(b.rows))
	}
	if last := len(r.Dims) - 1; math.Abs(r.Error-want) > 1e-9 || r.Dims[last] != 10 || r.Errors[last] > 1e-6 {
		t.Errorf("got %+v, want the error %v, and none in 10 dimensions", r, want)
	}
}

// Where the paper's projection is undefined, a row still gets a unit vector.
func TestDegenerateFibers(t *testing.T) {
	nerve := must(cohomology.NewComplex(3, [][]int{{0, 1, 2}}))
	for _, last := range []cocycle.O2{{Turns: 0.5, Det: 1}, {Turns: 0.42, Det: 1}, {Det: -1}} {
		cochain := []cocycle.O2{{Det: 1}, {Det: 1}, last}
		for _, m := range []*coords.BundleMap{
			must(coords.NewBundleMap(t.Context(), nerve, cochain)),
			must(coords.LoadBundleMap(nerve, coords.BundleMapSpec{Cochain: cochain, Dim: 3, Basis: make([]float64, 18)})),
			must(coords.LoadBundleMap(nerve, coords.BundleMapSpec{Cochain: cochain, Dim: 3, Basis: slices.Repeat([]float64{1}, 18)})),
		} {
			for _, weights := range [][]float64{{1. / 3, 1. / 3, 1. / 3}, {0, 0.5, 0.5}, {0, 0, 1}} {
				point := make([]float64, m.Dim())
				if m.Point(point, []int32{0, 1, 2}, weights, []cocycle.Phase{1, 2, 3}); !(math.Abs(floats.Norm(point, 2)-1) < 1e-12) {
					t.Errorf("%v with %v: got %v", last, weights, point)
				}
			}
		}
	}
}

func TestUnsoundMembershipsGiveNaN(t *testing.T) {
	nerve := must(cohomology.NewComplex(3, [][]int{{0, 1}}))
	cochain := []cocycle.O2{{Det: 1}}
	m, tr := must(coords.NewBundleMap(t.Context(), nerve, cochain)), must(coords.Trivialize(t.Context(), nerve, cochain))
	for _, sets := range [][]int32{nil, {3}, {-1}, {0, 2}, {0, 9}, {1, 1}} {
		weights, angles := slices.Repeat([]float64{1 / float64(len(sets))}, len(sets)), make([]cocycle.Phase, len(sets))
		point := make([]float64, m.Dim())
		if m.Point(point, sets, weights, angles); !math.IsNaN(point[0]) || !math.IsNaN(tr.Angle(sets, weights, angles)) {
			t.Errorf("%v gave %v and %v", sets, point, tr.Angle(sets, weights, angles))
		}
		if _, _, err := m.Reduce(t.Context(), 2, []coords.Membership{{Sets: sets, Weights: weights}}); err == nil {
			t.Errorf("reduced on %v", sets)
		}
	}
}

func TestSpecs(t *testing.T) {
	b := newBundle(stars(cover.Circle, 5), 200, product, 0.01)
	plain, tr := b.bundleMap(t), must(coords.Trivialize(t.Context(), b.nerve, b.cochain))
	reduced, _ := b.reduce(t, 3)
	r := b.rows[0]
	for _, m := range []*coords.BundleMap{plain, reduced} {
		got, want := make([]float64, m.Dim()), make([]float64, m.Dim())
		m.Point(want, r.Sets, r.Weights, r.angles)
		if must(coords.LoadBundleMap(b.nerve, m.Spec())).Point(got, r.Sets, r.Weights, r.angles); !slices.Equal(got, want) {
			t.Errorf("loaded map gives %v, want %v", got, want)
		}
	}
	if must(coords.LoadTrivialization(b.nerve, tr.Spec())).Angle(r.Sets, r.Weights, r.angles) != tr.Angle(r.Sets, r.Weights, r.angles) {
		t.Error("the loaded trivialization differs")
	}

	var input *fault.Input
	for i, damage := range []func(*coords.BundleMapSpec){
		func(s *coords.BundleMapSpec) { s.Cochain = s.Cochain[1:] },
		func(s *coords.BundleMapSpec) { s.Cochain[0].Det = 0 },
		func(s *coords.BundleMapSpec) { s.Dim = 1 << 62 },
		func(s *coords.BundleMapSpec) { s.Dim = 4 },
		func(s *coords.BundleMapSpec) { s.Colours[0] = -1 },
		func(s *coords.BundleMapSpec) { s.Colours[0] = s.Colours[1] },
		func(s *coords.BundleMapSpec) { s.Colours = nil },
		func(s *coords.BundleMapSpec) { *s = reduced.Spec(); s.Basis[4] = math.NaN() },
		func(s *coords.BundleMapSpec) { *s = reduced.Spec(); s.Basis = s.Basis[1:] },
	} {
		spec := plain.Spec()
		damage(&spec)
		if _, err := coords.LoadBundleMap(b.nerve, spec); !errors.As(err, &input) {
			t.Errorf("bundle map, damage %d: got %v", i, err)
		}
	}
	for i, damage := range []func(*coords.TrivializationSpec){
		func(s *coords.TrivializationSpec) { s.Gauge = s.Gauge[1:] },
		func(s *coords.TrivializationSpec) { s.Gauge[0].Det = 2 },
		func(s *coords.TrivializationSpec) { s.Shifts = nil },
		func(s *coords.TrivializationSpec) { s.Shifts[1] = math.Inf(1) },
	} {
		spec := tr.Spec()
		damage(&spec)
		if _, err := coords.LoadTrivialization(b.nerve, spec); !errors.As(err, &input) {
			t.Errorf("trivialization, damage %d: got %v", i, err)
		}
	}
	for _, dim := range []int{1, 11} {
		if _, _, err := plain.Reduce(t.Context(), dim, b.points()); !errors.As(err, &input) || input.Field != "dim" {
			t.Errorf("dimension %d: got %v", dim, err)
		}
	}
}

func TestCancellation(t *testing.T) {
	b := newBundle(stars(cover.Circle, 5), 200, product, 0.01)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, building := coords.NewBundleMap(ctx, b.nerve, b.cochain)
	_, synchronizing := coords.Synchronize(ctx, b.nerve, b.cochain)
	_, _, reducing := b.bundleMap(t).Reduce(ctx, 3, b.points())
	for i, err := range []error{building, synchronizing, reducing} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d: got %v", i, err)
		}
	}
}

func TestManySetsReduceWithoutTears(t *testing.T) {
	_, r := newBundle(stars(cover.Sphere, 600), 12_000, hopf(1), 0.01).reduce(t, 4)
	if !slices.Equal(r.Dims, []int{2, 3, 4}) || r.Error >= r.Errors[2] || r.Tears != 0 {
		t.Errorf("got %+v", r)
	}
}

func BenchmarkPoint(b *testing.B) {
	sphere := newBundle(stars(cover.Sphere, 60), 4096, hopf(1), 0.01)
	circle, caps := newBundle(stars(cover.Circle, 12), 4096, klein, 0.01), newBundle(balls(), 4096, hopf(1), 0.01)
	reduced, _ := sphere.reduce(b, 4)
	for _, c := range []struct {
		name string
		*bundle
		m *coords.BundleMap
	}{{"circle", circle, circle.bundleMap(b)}, {"sphere", sphere, sphere.bundleMap(b)}, {"reduced", sphere, reduced}, {"balls", caps, caps.bundleMap(b)}} {
		b.Run(fmt.Sprintf("%s dim %d", c.name, c.m.Dim()), func(b *testing.B) {
			point := make([]float64, c.m.Dim())
			for i := 0; b.Loop(); i++ {
				r := &c.rows[i&4095]
				c.m.Point(point, r.Sets, r.Weights, r.angles)
			}
		})
	}
}

func BenchmarkReduce(b *testing.B) {
	for _, sets := range []int{60, 5000} {
		bundle := newBundle(stars(cover.Sphere, sets), 80*sets, hopf(1), 0.01)
		b.Run(fmt.Sprint(sets, " sets"), func(b *testing.B) {
			for b.Loop() {
				bundle.reduce(b, 4)
			}
		})
	}
}
