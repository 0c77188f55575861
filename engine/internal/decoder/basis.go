package decoder

import (
	"cmp"
	"math"
	"slices"

	"seifert/engine/internal/linear"
	"seifert/engine/internal/member"
	"seifert/internal/kernel"
)

// The largest basis.
const (
	maxDegree   = 6
	maxHarmonic = 32
	maxTerms    = 256
)

// basis is the functions of a set's local coordinates and angle that a surface is a sum of.
type basis struct {
	localDim int
	// degrees gives, for each harmonic of the angle, the degree of its polynomial, or -1 if it is absent.
	degrees   []int
	monomials []monomial
	// terms are in order of roughness, so that the first few are a basis too.
	terms []term
}

// monomial is an earlier one times a local coordinate. The first is the constant 1.
type monomial struct{ parent, coordinate, degree int }

// term is a monomial times a wave. The waves are 1, cos θ, sin θ, cos 2θ, sin 2θ and so on.
type term struct{ monomial, wave int }

func (t term) harmonic() int { return (t.wave + 1) / 2 }

// band names the terms of one harmonic and one degree, whose coefficients are taken to be of one size.
type band struct{ harmonic, degree int }

func (b band) roughness() int { return b.harmonic + 2*b.degree }

func (b *basis) band(t term) band { return band{t.harmonic(), b.monomials[t.monomial].degree} }

// countTerms returns the size of a basis, as a float since it may be huge.
func countTerms(localDim int, degrees []int) (terms float64) {
	for harmonic, degree := range degrees {
		if degree < 0 {
			continue
		}
		monomials := 1.0
		for p := 1; p <= degree; p++ {
			monomials *= float64(localDim+p) / float64(p)
		}
		terms += math.Round(monomials) * float64(min(harmonic+1, 2))
	}
	return terms
}

func newBasis(localDim int, degrees []int) *basis {
	b := &basis{localDim: localDim, degrees: degrees, monomials: []monomial{{}}}
	for i := 0; i < len(b.monomials) && b.monomials[i].degree < slices.Max(degrees); i++ {
		for c := b.monomials[i].coordinate; c < localDim; c++ {
			b.monomials = append(b.monomials, monomial{i, c, b.monomials[i].degree + 1})
		}
	}
	for wave := range 2*len(degrees) - 1 {
		for i, m := range b.monomials {
			if t := (term{i, wave}); m.degree <= degrees[t.harmonic()] {
				b.terms = append(b.terms, t)
			}
		}
	}
	slices.SortStableFunc(b.terms, func(x, y term) int { return cmp.Compare(b.band(x).roughness(), b.band(y).roughness()) })
	return b
}

// shrunkTo returns the degrees with the roughest bands removed until at most so many terms are left. The
// plain circle always stays.
func shrunkTo(terms, localDim int, degrees []int) []int {
	degrees = slices.Clone(degrees)
	for countTerms(localDim, degrees) > float64(max(terms, 3)) {
		var roughest band
		for harmonic, degree := range degrees {
			if b := (band{harmonic, degree}); degree >= 0 && b.roughness() >= roughest.roughness() {
				roughest = b
			}
		}
		degrees[roughest.harmonic]--
	}
	for degrees[len(degrees)-1] < 0 {
		degrees = degrees[:len(degrees)-1]
	}
	return degrees
}

// factors is scratch memory for one row of a design matrix.
type factors struct{ local, monomials, waves []float64 }

// design fills dst with the terms at each of a set's entries.
func (b *basis) design(dst *kernel.Matrix, p Places, set int, entries []member.Entry, f *factors) {
	linear.Resize(dst, len(entries), len(b.terms))
	local, monomials, waves := resize(&f.local, b.localDim), resize(&f.monomials, len(b.monomials)), resize(&f.waves, 2*len(b.degrees)-1)
	monomials[0], waves[0] = 1, 1
	for i, entry := range entries {
		if len(monomials) > 1 {
			p.Local(local, set, int(entry.Row))
		}
		for j, m := range b.monomials[1:] {
			monomials[j+1] = monomials[m.parent] * local[m.coordinate]
		}
		sin, cos := math.Sincos(p.Members.Angles[entry.At].Radians())
		c, s := cos, sin
		for h := 1; h < len(b.degrees); h++ {
			waves[2*h-1], waves[2*h] = c, s
			c, s = c*cos-s*sin, s*cos+c*sin
		}
		row := dst.Row(i)
		for j, t := range b.terms {
			row[j] = float32(monomials[t.monomial] * waves[t.wave])
		}
	}
}

func resize[T any](s *[]T, n int) []T {
	*s = slices.Grow((*s)[:0], n)[:n]
	return *s
}
