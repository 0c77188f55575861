// Package trials is a battery of data sets that are made to mislead: shapes that resemble a circle
// bundle and are not one, bundles that are hard to read, and bundles over only a part of their base.
// Where Truth.Bundle is false, the only right answer is "inconclusive".
package trials

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"seifert/engine/internal/fault"
	"seifert/engine/synth"
)

const tau = 2 * math.Pi

// A trial reworks a data set of package synth, which supplies base points and a known answer.
type trial struct {
	name, about, source string
	// keep gives the chance that a source row is used. It is nil to use all, and averages over 1/20.
	keep func(row) float64
	// embed appends the sample that replaces a source row's. It is nil to keep the sample.
	embed func(dst []float64, r row) []float64
	// store changes how the finished samples are written down, after any noise.
	store func(*synth.Set, *rand.Rand)
	// refuse marks a trial that is no bundle over the whole base.
	refuse bool
}

// A row is a row of the source, with random numbers for reworking it.
type row struct {
	*rand.Rand
	sample, base []float64
	// angle is the place on the fiber, for a trivial source.
	angle float64
}

// height runs smoothly from −1 to 1 over the circle or the sphere, reaching each at one point.
func (r row) height() float64 {
	if len(r.base) == 1 {
		return math.Cos(r.base[0])
	}
	return r.base[2]
}

var (
	battery = slices.Concat(nonBundles(), hardBundles(), partialBases())
	unseen  = unseenTrials()
)

// Names lists the trials that the thresholds were set on.
func Names() []string { return names(battery) }

// UnseenNames lists the trials that were written after the thresholds were fixed.
func UnseenNames() []string { return names(unseen) }

func names(trials []trial) (list []string) {
	for _, t := range trials {
		list = append(list, t.name)
	}
	return list
}

// Describe says in one line what a trial is. It returns "" for an unknown name.
func Describe(name string) string { return find(name).about }

func find(name string) trial {
	for _, t := range slices.Concat(battery, unseen) {
		if t.name == name {
			return t
		}
	}
	return trial{}
}

// Make generates a trial, of 6,000 rows unless the options say otherwise.
func Make(name string, options synth.Options) (*synth.Set, error) {
	t := find(name)
	if t.name == "" {
		return nil, fault.Field("name", "there is no trial %q", name)
	}
	rows := cmp.Or(options.Rows, 6000)
	drawn := rows
	if t.keep != nil {
		drawn = 20*rows + 1000
	}
	source, err := synth.Make(t.source, synth.Options{Rows: drawn, Seed: options.Seed})
	if err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(options.Seed, 2))
	set := t.rework(source, rows, rng)
	if set.Rows != rows {
		return nil, fault.Field("rows", "%s gave %d rows, not %d", name, set.Rows, rows)
	}
	if err := set.Spoil(options.Noise, options.Outliers, options.Seed); err != nil {
		return nil, err
	}
	if t.store != nil {
		t.store(set, rng)
	}
	return set, nil
}

func (t trial) rework(source *synth.Set, rows int, rng *rand.Rand) *synth.Set {
	set := &synth.Set{Space: source.Space, BaseColumns: source.BaseColumns}
	if !t.refuse {
		set.Truth = source.Truth
	}
	width, columns := source.Width(), source.BaseColumns
	for i := 0; i < source.Rows && set.Rows < rows; i++ {
		r := row{Rand: rng, sample: source.Float64[i*width:][:width], base: source.Base[i*columns:][:columns]}
		if source.Angle != nil {
			r.angle = source.Angle[i]
		}
		if t.keep != nil && rng.Float64() >= t.keep(r) {
			continue
		}
		if t.embed == nil {
			set.Float64 = append(set.Float64, r.sample...)
		} else {
			set.Float64 = t.embed(set.Float64, r)
		}
		if source.Angle != nil && !t.refuse {
			set.Angle = append(set.Angle, r.angle)
		}
		set.Base = append(set.Base, r.base...)
		set.Rows++
	}
	set.Shape = []int{len(set.Float64) / max(set.Rows, 1)}
	return set
}

// appendRing appends the point at an angle on a circle about the origin.
func appendRing(dst []float64, radius, angle float64) []float64 {
	sin, cos := math.Sincos(angle)
	return append(dst, radius*cos, radius*sin)
}

// appendBase appends a point of the circle or the sphere, as a vector of the given length.
func appendBase(dst []float64, radius float64, base []float64) []float64 {
	if len(base) == 1 {
		return appendRing(dst, radius, base[0])
	}
	return append(dst, radius*base[0], radius*base[1], radius*base[2])
}

// product embeds a fiber beside a unit copy of the base.
func product(fiber func([]float64, row) []float64) func([]float64, row) []float64 {
	return func(dst []float64, r row) []float64 { return fiber(appendBase(dst, 1, r.base), r) }
}

// products names the trivial bundle that supplies each base's points and uniform angles.
var products = []struct{ base, source string }{{"circle", "wavy-torus"}, {"sphere", "sphere-product"}}
