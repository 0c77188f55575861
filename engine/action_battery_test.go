package engine_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine"
	"seifert/engine/internal/projections"
)

var moleculeCount = flag.Int("molecules", 0, "the number of random molecules of each kind for TestMoleculeBattery")

// Many of these sets should be refused. None may be conclusive with an Euler number other than 2.
func TestMoleculeBattery(t *testing.T) {
	if *moleculeCount == 0 {
		t.Skip("it is slow; give -molecules N")
	}
	squashed := func(m projections.Molecule, x, y float64) projections.Molecule {
		for i, atom := range m {
			m[i] = r3.Vec{X: x * atom.X, Y: y * atom.Y, Z: atom.Z}
		}
		return m
	}
	lopsided := func(seed uint64) projections.Molecule { return projections.NewMolecule(seed, 1) }
	for _, kind := range []struct {
		name     string
		molecule func(seed uint64) projections.Molecule
		// scrambled is the height above which the poses are shuffled among themselves.
		scrambled float64
	}{
		{"lopsided", lopsided, 1},
		{"few atoms", func(seed uint64) projections.Molecule { return lopsided(seed)[:3+seed%3] }, 1},
		{"flat", func(seed uint64) projections.Molecule { return squashed(lopsided(seed), 0.1, 1) }, 1},
		{"rod", func(seed uint64) projections.Molecule { return squashed(lopsided(seed), 0.3, 0.3) }, 1},
		{"nearly symmetric", func(seed uint64) projections.Molecule {
			return slices.Concat(projections.NewMolecule(seed, 2+int(seed%3)), lopsided(seed + 1000)[:1+seed%5])
		}, 1},
		{"poses shuffled in a cap", lopsided, 0.5},
	} {
		right, netted := 0, 0
		for seed := uint64(200); seed < 200+uint64(*moleculeCount); seed++ {
			random := rand.New(rand.NewPCG(seed, 3))
			images := kind.molecule(seed).Project(seed, 1500, 0, 0.2+1.3*random.Float64())
			var inCap []int
			for i, d := range images.Directions {
				if d.Z > kind.scrambled {
					inCap = append(inCap, i)
				}
			}
			random.Shuffle(len(inCap), func(i, j int) {
				images.Directions[inCap[i]], images.Directions[inCap[j]] = images.Directions[inCap[j]], images.Directions[inCap[i]]
			})
			switch s := fit(t, posed(images), turning).Summary; {
			case s.Conclusive && *s.Orientable && s.Euler.Value == 2:
				right++
			case s.Conclusive:
				t.Errorf("%s, seed %d: conclusive with the Euler number %d after %v", kind.name, seed, s.Euler.Value, s.Attempts)
			case slices.ContainsFunc(s.Attempts, func(a engine.Attempt) bool { return slices.Equal(a.Failed, []string{"projection"}) }):
				netted++
			}
		}
		t.Logf("%s: %d of %d give the Euler number 2; in %d others, only the projection check failed on some cover", kind.name, right, *moleculeCount, netted)
	}
}
