package synth

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"seifert/engine/cover"
)

// A family is a recipe for a data set.
type family struct {
	name, about string
	space       cover.Space
	truth       Truth
	rows        int
	// shape is nil for a plain vector.
	shape []int
	draw  func(*point)
}

func (f family) trivial() bool {
	return f.truth.Orientable && f.truth.EulerNumber == 0 && f.space != cover.Euclidean
}

var (
	orientable    = Truth{Bundle: true, Orientable: true}
	nonOrientable = Truth{Bundle: true}
	noBundle      = Truth{}
)

func (t Truth) euler(number, modulus int) Truth {
	t.HasEuler, t.EulerNumber, t.EulerModulus = true, number, modulus
	return t
}

var catalogue = slices.Concat([]family{
	{"wavy-torus", "a noisy torus of varying thickness in R³, over the circle", cover.Circle, orientable, 5000, nil, wavyTorus},
	{"klein", "a Klein bottle in R⁵, over the circle", cover.Circle, nonOrientable, 5000, nil, kleinBottle},
	{"folded-klein", "a noisy Klein bottle in R⁸ with folded fibers, over the circle", cover.Circle, nonOrientable, 10000, nil, foldedKlein},
	{"flow-torus", "a torus of 3x3 optical-flow patches, over their axis of flow", cover.RP1, orientable, 25000, nil, flowTorus},
	{"gradient-klein", "a Klein bottle of 3x3 image patches, over their gradient axis", cover.RP1, nonOrientable, 10000, []int{3, 3}, gradientKlein},
	{"prism", "densities of a rotated triangular prism, over its axis in RP²: twisted Euler number 3", cover.RP2, nonOrientable.euler(3, 0), 5000, nil, prism},
	{"hopf", "the 3-sphere over the sphere: Euler number 1", cover.Sphere, orientable.euler(1, 0), 5000, nil, lens(1)},
	{"so3", "rotation matrices over their first column: Euler number 2", cover.Sphere, orientable.euler(2, 0), 5000, []int{3, 3}, rotationGroup},
}, series(lensFamily, 2, 12), []family{
	{"sphere-product", "the product of the sphere and a circle", cover.Sphere, orientable.euler(0, 0), 5000, nil, sphereProduct},
	{"rp2-product", "the product of RP² and a circle", cover.RP2, orientable.euler(0, 2), 5000, nil, rp2Product},
	{"rp2-torsion", "the orientable bundle over RP² whose Euler class has order two", cover.RP2, orientable.euler(1, 2), 5000, nil, rp2Torsion},
	{"rp2-flip", "the non-orientable bundle over RP² with twisted Euler number 0", cover.RP2, nonOrientable.euler(0, 0), 5000, nil, rp2Flip},
}, series(twistedFamily, 1, 3), []family{
	{"three-torus", "the product of the torus and a circle", cover.Torus, orientable.euler(0, 0), 10000, nil, threeTorus},
	{"heisenberg", "the Heisenberg nilmanifold over the torus: Euler number 1", cover.Torus, orientable.euler(1, 0), 10000, nil, heisenberg(1)},
	heisenbergFamily(2),
	{"torus-flip", "the product of a Klein bottle and a circle, over the torus", cover.Torus, nonOrientable.euler(0, 2), 10000, nil, torusFlip},
	{"torus-flip-torsion", "a non-orientable bundle over the torus whose Euler class has order two", cover.Torus, nonOrientable.euler(1, 2), 10000, nil, torusFlipTorsion},
	{"klein-product", "the product of the Klein bottle and a circle", cover.Klein, orientable.euler(0, 2), 10000, nil, kleinProduct},
	{"klein-torsion", "the orientable bundle over the Klein bottle whose Euler class has order two", cover.Klein, orientable.euler(1, 2), 10000, nil, kleinTorsion},
	{"klein-twisted", "a non-orientable bundle over the Klein bottle: twisted Euler number 1", cover.Klein, nonOrientable.euler(1, 0), 10000, nil, kleinTwisted},
	{"s5", "the 5-sphere over CP², given as projectors in R⁹: its Euler class generates H² = Z", cover.Euclidean, orientable, 50000, nil, fiveSphere},
	{"disks", "not a circle bundle: every fiber is a filled disk", cover.Circle, noBundle, 5000, nil, disks},
	{"mobius-band", "not a circle bundle: every fiber is an interval", cover.Circle, noBundle, 5000, nil, mobiusBand},
	{"shuffled", "not a circle bundle: Hopf samples with unrelated base points", cover.Sphere, noBundle, 5000, nil, shuffled},
})

// maxEuler bounds the number that a name may end in.
const maxEuler = 100

func lensFamily(n int) family {
	about := fmt.Sprintf("the lens space L(%d,1) over the sphere: Euler number %[1]d", n)
	return family{fmt.Sprint("lens", n), about, cover.Sphere, orientable.euler(n, 0), max(5000, 1600*n), nil, lens(n)}
}

func twistedFamily(n int) family {
	about := fmt.Sprintf("the non-orientable bundle over RP² with twisted Euler number %d", n)
	return family{fmt.Sprint("rp2-twisted", n), about, cover.RP2, nonOrientable.euler(n, 0), max(5000, 1600*n), nil, rp2Twisted(n)}
}

func heisenbergFamily(n int) family {
	about := fmt.Sprintf("the nilmanifold over the torus with Euler number %d", n)
	return family{fmt.Sprint("heisenberg", n), about, cover.Torus, orientable.euler(n, 0), max(10000, 3200*n), nil, heisenberg(n)}
}

func series(member func(int) family, first, last int) (families []family) {
	for n := first; n <= last; n++ {
		families = append(families, member(n))
	}
	return families
}

func find(name string) (family, bool) {
	candidates := catalogue
	digits := name[len(strings.TrimRight(name, "0123456789")):]
	if n, err := strconv.Atoi(digits); err == nil && n >= 1 && n <= maxEuler {
		candidates = append(slices.Clip(catalogue), lensFamily(n), twistedFamily(n), heisenbergFamily(n))
	}
	if i := slices.IndexFunc(candidates, func(f family) bool { return f.name == name }); i >= 0 {
		return candidates[i], true
	}
	return family{}, false
}

// Names lists the data sets. [Make] also takes lensN, rp2-twistedN and heisenbergN for any Euler
// number N from 1 to 100.
func Names() []string {
	names := make([]string, len(catalogue))
	for i, f := range catalogue {
		names[i] = f.name
	}
	return names
}

// Describe says in one line what a data set is. It returns "" for an unknown name.
func Describe(name string) string {
	f, _ := find(name)
	return f.about
}
