package decoder

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"seifert/engine/cocycle"
	"seifert/engine/internal/embed"
	"seifert/engine/internal/member"
	"seifert/engine/internal/param"
)

const testSets = 8

// cloud is samples over a circle of length testSets, with a set centred on each whole number. Each set
// has a zero of its own for the angle.
type cloud struct {
	width        int
	base         []float64
	clean, noisy []float64
	members      member.Table
}

func newCloud(seed uint64, rows int, noise float64, sample func(base, fiber float64) []float64) *cloud {
	c, random := new(cloud), rand.New(rand.NewPCG(seed, 0))
	for range rows {
		base, fiber := testSets*random.Float64(), 2*math.Pi*random.Float64()
		values := sample(2*math.Pi*base/testSets, fiber)
		c.width, c.base, c.clean = len(values), append(c.base, base), append(c.clean, values...)
		for _, v := range values {
			c.noisy = append(c.noisy, v+noise*random.NormFloat64())
		}
		left, share := math.Modf(base)
		for set, weight := range map[int]float64{int(left): 1 - share, int(left+1) % testSets: share} {
			c.members.Insert(int32(set), weight, cocycle.FromRadians(fiber+float64(set)))
		}
		c.members.EndRow()
	}
	return c
}

func (c *cloud) places() Places {
	return Places{new(c.members.Clone()), func(dst []float64, set, row int) { dst[0] = math.Remainder(c.base[row]-float64(set), testSets) }}
}

func (c *cloud) fit(t *testing.T, workers int) *Decoder {
	t.Helper()
	samples := embed.Sample{Rows: len(c.base), Width: c.width, Workers: workers, Row: func(_, i int) (embed.Row, error) {
		return embed.Row{Float64: c.noisy[i*c.width : (i+1)*c.width]}, nil
	}}
	d, _, err := Fit(t.Context(), Training{Samples: samples, Places: c.places(), Sets: testSets, LocalDim: 1})
	if err != nil || d == nil {
		t.Fatal(d, err)
	}
	return d
}

func (c *cloud) decoded(d *Decoder) []float64 {
	values := make([]float64, len(c.clean))
	d.Decode(values, c.places(), new(Workspace))
	return values
}

// rmsError is per value.
func (c *cloud) rmsError(d *Decoder) float64 {
	return floats.Distance(c.decoded(d), c.clean, 2) / math.Sqrt(float64(len(c.clean)))
}

func (c *cloud) shareScoringUnder(d *Decoder, bound float64) float64 {
	scores := make([]float64, len(c.base))
	d.Score(scores, embed.Row{Float64: c.noisy}, c.places(), new(Workspace))
	return float64(floats.Count(func(s float64) bool { return s < bound }, scores)) / float64(len(scores))
}

func torus(base, fiber float64) []float64 {
	r := 2 + math.Cos(fiber)
	return []float64{r * math.Cos(base), r * math.Sin(base), math.Sin(fiber), math.Cos(5*fiber) / 2}
}

// waves is wide, and has the rank 6.
func waves(base, fiber float64) []float64 {
	values := make([]float64, 200)
	for j := range values {
		x := float64(j) / 10
		values[j] = (math.Cos(x+fiber) + math.Cos(2*x+base) + math.Cos(3*x+2*fiber-base)) / 4
	}
	return values
}

func TestCleanSamplesAreRecovered(t *testing.T) {
	for name, sample := range map[string]func(base, fiber float64) []float64{"torus": torus, "waves": waves} {
		d := newCloud(1, 2000, 0, sample).fit(t, 0)
		if e := newCloud(2, 500, 0, sample).rmsError(d); !(e < 0.01) {
			t.Errorf("%s: the error is %v", name, e)
		}
	}
}

func TestEachColumnKeepsItsOwnUnit(t *testing.T) {
	units := []float64{1e9, 1, 1e-9, 1e3}
	scaled := func(base, fiber float64) []float64 {
		values := torus(base, fiber)
		floats.AddConst(100, values)
		floats.Mul(values, units)
		return append(values, 7)
	}
	fresh := newCloud(2, 200, 0, scaled)
	for at, value := range fresh.decoded(newCloud(1, 2000, 0, scaled).fit(t, 0)) {
		if e := math.Abs(value-fresh.clean[at]) / append(units, 1e-6)[at%5]; !(e < 0.05) {
			t.Fatalf("column %d is off by %v of its unit", at%5, e)
		}
	}
}

func TestScoresAreUniformAndFindStrangers(t *testing.T) {
	const noise = 0.5 // more than the signal, so that a blank row is nearer to the bundle than a real one
	d, fresh := newCloud(1, 3000, noise, waves).fit(t, 0), newCloud(2, 2000, noise, waves)
	for _, bound := range []float64{0.05, 0.5, 0.9} {
		// Four standard errors, of 600 held-out rows and 2,000 new ones.
		if share := fresh.shareScoringUnder(d, bound); math.Abs(share-bound) > 4*math.Sqrt(bound*(1-bound)*(1./600+1./2000)) {
			t.Errorf("%v of the rows score under %v", share, bound)
		}
	}
	if e := fresh.rmsError(d); !(e < 0.15*noise) {
		t.Errorf("the error is %v of the noise", e/noise)
	}
	for _, factor := range []float64{0, -1, 2, 1e300} {
		strangers := *fresh
		strangers.noisy = floats.ScaleTo(slices.Clone(fresh.noisy), factor, fresh.noisy)
		if share := strangers.shareScoringUnder(d, 0.05); share < 0.95 {
			t.Errorf("scaled by %v, only %v of the rows score under 0.05", factor, share)
		}
	}
}

func TestClutterDoesNotMoveTheSurface(t *testing.T) {
	c, random := newCloud(1, 3000, 0.02, torus), rand.New(rand.NewPCG(3, 0))
	for at := range c.noisy {
		switch row := at / c.width; {
		case row%50 == 0:
			c.noisy[at] = 1e12 * random.NormFloat64()
		case row%5 == 1:
			c.noisy[at] = 2 * random.NormFloat64()
		}
	}
	if e := newCloud(2, 500, 0, torus).rmsError(c.fit(t, 0)); !(e < 0.02) {
		t.Errorf("the error is %v", e)
	}
}

func stored(d *Decoder) map[string]param.Array {
	arrays := map[string]param.Array{}
	d.Store(param.New(arrays))
	return arrays
}

func TestStoringKeepsEveryBit(t *testing.T) {
	c := newCloud(1, 600, 0.1, waves)
	d := c.fit(t, 1)
	if !reflect.DeepEqual(stored(d), stored(c.fit(t, 2))) {
		t.Error("the decoder depends on the workers")
	}
	s := param.New(stored(d))
	if loaded := Load(s, c.width, testSets, 1); s.Err() != nil || !slices.Equal(c.decoded(loaded), c.decoded(d)) {
		t.Error("the loaded decoder differs", s.Err())
	}
	for name := range stored(d) {
		arrays := stored(d)
		arrays[name] = param.Array{}
		s := param.New(arrays)
		if Load(s, c.width, testSets, 1); s.Err() == nil {
			t.Errorf("an empty %s was accepted", name)
		}
	}
}

func TestDegenerateRowsGiveASoundDecoder(t *testing.T) {
	for _, width := range []int{1, 3, 200} {
		c := newCloud(1, fewestRows, 0, func(_, _ float64) []float64 { return slices.Repeat([]float64{3}, width) })
		s := param.New(stored(c.fit(t, 0)))
		if Load(s, width, testSets, 1); s.Err() != nil {
			t.Errorf("width %d: %v", width, s.Err())
		}
	}
}
