// Package synth makes data sets whose circle bundle is known from their construction, and a few
// that are no circle bundle at all.
package synth

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"seifert/engine/cover"
	"seifert/engine/internal/fault"
	"seifert/engine/internal/parallel"
)

// Options says how much of a data set to make, and how to spoil it.
type Options struct {
	// Rows is the number of samples. Zero means the data set's usual number.
	Rows int
	Seed uint64
	// Noise is the RMS length of added Gaussian noise, over the RMS radius of the samples.
	Noise float64
	// Outliers is the fraction of rows that get another row's base point.
	Outliers float64
}

// Set is a data set. Its arrays are row-major.
type Set struct {
	Rows int
	// Shape is that of one sample.
	Shape []int
	// Float64 holds the samples, unless they are so wide that Float32 does.
	Float64 []float64
	Float32 []float32

	Space cover.Space
	// Base holds a canonical point of BaseColumns values for each row.
	Base        []float64
	BaseColumns int
	// Angle holds each row's place on its fiber, in radians. It is nil unless the bundle is trivial.
	Angle []float64

	Truth Truth
}

// Truth is the right answer for a data set.
type Truth struct {
	// Bundle says whether the samples fill a circle bundle over the whole base. If they do not, the
	// other fields are zero.
	Bundle bool
	// Orientable says whether the fibers can be oriented all together.
	Orientable bool
	// HasEuler says whether the base is a closed surface, so that there is an Euler number.
	HasEuler bool
	// EulerNumber has no sign. EulerModulus is 0 if it is an integer and 2 if it is in Z/2.
	EulerNumber, EulerModulus int
}

// Width returns the number of values in one sample.
func (s *Set) Width() int {
	width := 1
	for _, n := range s.Shape {
		width *= n
	}
	return width
}

// maxValues bounds the memory of a data set.
const maxValues = 1 << 30

// Make generates the named data set. The same options give the same values.
func Make(name string, options Options) (*Set, error) {
	f, ok := find(name)
	if !ok {
		return nil, fault.Field("name", "there is no data set %q; there are %s", name, strings.Join(Names(), ", "))
	}
	if options.Rows < 0 {
		return nil, fault.Field("rows", "must not be negative, and is %d", options.Rows)
	}
	if err := checkSpoilers(options.Noise, options.Outliers); err != nil {
		return nil, err
	}
	if options.Rows > 0 {
		f.rows = options.Rows
	}
	set, err := f.generate(options.Seed)
	if err != nil {
		return nil, err
	}
	return set, set.Spoil(options.Noise, options.Outliers, options.Seed)
}

func (f family) generate(seed uint64) (*Set, error) {
	const (
		block = 64
		wide  = 1024
	)
	master := rand.New(rand.NewPCG(seed, 0))
	probe := point{Rand: master}
	f.draw(&probe)
	width, columns := len(probe.sample), len(probe.base)
	if most := maxValues / width; f.rows > most {
		return nil, &fault.Limit{Name: "rows", Need: int64(f.rows), Max: int64(most)}
	}
	s := &Set{
		Rows: f.rows, Shape: slices.Clone(f.shape), Truth: f.truth,
		Space: f.space, Base: make([]float64, f.rows*columns), BaseColumns: columns,
	}
	if s.Shape == nil {
		s.Shape = []int{width}
	}
	if width >= wide {
		s.Float32 = make([]float32, f.rows*width)
	} else {
		s.Float64 = make([]float64, f.rows*width)
	}
	if f.trivial() {
		s.Angle = make([]float64, f.rows)
	}
	// Each block has a stream of its own, so the values do not depend on who draws them.
	streams := make([]rand.PCG, (f.rows+block-1)/block)
	for b := range streams {
		streams[b].Seed(master.Uint64(), master.Uint64())
	}
	return s, parallel.For(context.Background(), 0, len(streams), func(_, b int) error {
		stream := streams[b]
		p := point{Rand: rand.New(&stream), sample: make([]float64, 0, width)}
		for row := b * block; row < min((b+1)*block, f.rows); row++ {
			p.sample, p.base, p.angle = p.sample[:0], p.base[:0], tau*p.Float64()
			f.draw(&p)
			if err := s.store(row, &p); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Set) store(row int, p *point) error {
	if at := row * len(p.sample); s.Float32 == nil {
		copy(s.Float64[at:], p.sample)
	} else {
		for i, x := range p.sample {
			s.Float32[at+i] = float32(x)
		}
	}
	if s.Angle != nil {
		s.Angle[row] = p.angle
	}
	return s.Space.Normalize(s.Base[row*s.BaseColumns:], p.base)
}

// Spoil adds noise and outliers in place, as [Options] describes them.
func (s *Set) Spoil(noise, outliers float64, seed uint64) error {
	if err := checkSpoilers(noise, outliers); err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(seed, 1))
	if noise > 0 {
		addNoise(rng, s.Float64, s.Width(), noise)
		addNoise(rng, s.Float32, s.Width(), noise)
	}
	if count := int(outliers * float64(s.Rows)); count > 0 && s.Rows > 1 {
		original, n := slices.Clone(s.Base), s.BaseColumns
		for _, row := range rng.Perm(s.Rows)[:count] {
			other := (row + 1 + rng.IntN(s.Rows-1)) % s.Rows
			copy(s.Base[row*n:], original[other*n:][:n])
		}
	}
	return nil
}

func checkSpoilers(noise, outliers float64) error {
	if !(noise >= 0 && noise <= 1e6) {
		return fault.Field("noise", "must be from 0 to 1e6, not %g", noise)
	}
	if !(outliers >= 0 && outliers <= 1) {
		return fault.Field("outliers", "must be a fraction from 0 to 1, not %g", outliers)
	}
	return nil
}

func addNoise[T float32 | float64](rng *rand.Rand, values []T, width int, level float64) {
	mean, share := make([]float64, width), float64(width)/float64(len(values))
	for row := range slices.Chunk(values, width) {
		for j, x := range row {
			mean[j] += share * float64(x)
		}
	}
	var scatter float64
	for row := range slices.Chunk(values, width) {
		for j, x := range row {
			scatter += (float64(x) - mean[j]) * (float64(x) - mean[j])
		}
	}
	sigma := level * math.Sqrt(scatter/float64(len(values)))
	for i := range values {
		values[i] += T(sigma * rng.NormFloat64())
	}
}
