package engine_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"seifert/engine"
	"seifert/engine/cover"
	"seifert/engine/internal/projections"
)

const (
	imageCount = 1200
	imageNoise = 0.6
)

var turning = engine.Options{Action: engine.Rotation, BaseSpace: cover.Sphere}

func imageRows(images projections.Images) engine.Rows {
	return engine.Array(images.Pixels, projections.Side, projections.Side)
}

func posed(images projections.Images) engine.Input {
	var base []float64
	for _, d := range images.Directions {
		base = append(base, d.X, d.Y, d.Z)
	}
	return engine.Input{Samples: imageRows(images), Base: engine.Array(base, 3)}
}

func wantEuler(t *testing.T, r *engine.Result, want int64) {
	t.Helper()
	if s := r.Summary; !s.Conclusive || !*s.Orientable || s.Euler.Value != want {
		t.Fatalf("got the Euler number %v with the findings %v, want %d", s.Euler, s.Findings, want)
	}
}

// Projections of a molecule with no symmetry fill SO(3), whose Euler number over the sphere is 2.
func Example_particles() {
	images := projections.NewMolecule(3, 1).Project(3, 1200, 0, 0.6)
	opts := engine.Options{Action: engine.Rotation, BaseSpace: cover.Sphere}
	result, err := engine.Fit(context.Background(), posed(images), opts, engine.Observer{})
	if err != nil {
		log.Fatal(err)
	}
	s := result.Summary
	fmt.Println(s.Conclusive, s.Settings.Fitter, s.Euler.Value)
	// Output: true alignment 2
}

func TestImagesGetTheirAngles(t *testing.T) {
	molecule := projections.NewMolecule(1, 1)
	fitted := molecule.Project(1, imageCount, 0, imageNoise)
	for i := 0; i < imageCount; i += 50 {
		fitted.Image(i)[7*projections.Side+i%13+4] = 1000 // a hot pixel
	}
	in := posed(fitted)
	r := fit(t, in, turning)
	wantEuler(t, r, 2)
	model, extras := reload(t, r.Model), engine.Extras{LocalAngles: true}
	if diff := cmp.Diff(coordinates(t, r, in, extras), transform(t, model, in, imageCount, extras)); diff != "" {
		t.Errorf("the model does not reproduce the fit: %.1000s", diff)
	}

	// New images, each followed by itself turned by 1 radian, must get angles that differ by that much.
	const pairs = 40
	images := molecule.Project(2, 2*pairs, 0, imageNoise)
	other := projections.Molecule(nil).Project(3, 2*pairs, 0, imageNoise)
	for i := 0; i < 2*pairs; i += 2 {
		view, x := images.Directions[i], r3.Rotate(images.Axes[i], -1, images.Directions[i])
		copy(images.Image(i+1), other.Image(i))
		molecule.Draw(images.Image(i+1), x, r3.Cross(view, x), 0, 0)
		images.Directions[i+1] = view
	}
	var mean complex128
	err := model.Transform(t.Context(), posed(images), engine.Span{End: 2 * pairs}, engine.Extras{FiberAngles: true}, 1, func(c *engine.Coordinates) error {
		for i := 0; i < c.Rows; i += 2 {
			mean += cmplx.Rect(1.0/pairs, c.FiberAngles[i+1]-c.FiberAngles[i]-1)
		}
		return nil
	})
	if err != nil || real(mean) < 0.95 {
		t.Errorf("the mean cosine of the angles' errors is %.2f (%v)", real(mean), err)
	}
}

func TestDirectionsAreFoundFromImages(t *testing.T) {
	molecule := projections.NewMolecule(2, 1)
	in := engine.Input{Samples: imageRows(molecule.Project(1, imageCount, 0, imageNoise))}
	r := fit(t, in, engine.Options{Particles: true})
	wantEuler(t, r, 2)

	// The angles between directions do not depend on the rotation or reflection that is left open.
	const count = 60
	fresh := molecule.Project(2, count, 1, imageNoise)
	freshInput := engine.Input{Samples: imageRows(fresh)}
	found := transform(t, reload(t, r.Model), freshInput, count, engine.Extras{Base: true}).Base
	var errs []float64
	for i := range count {
		for j := range i {
			cos := found[3*i]*found[3*j] + found[3*i+1]*found[3*j+1] + found[3*i+2]*found[3*j+2]
			errs = append(errs, math.Abs(math.Acos(cos)-math.Acos(r3.Dot(fresh.Directions[i], fresh.Directions[j])))*180/math.Pi)
		}
	}
	if slices.Sort(errs); errs[len(errs)/2] > 8 {
		t.Errorf("the median error of the angle between two directions is %.1f°", errs[len(errs)/2])
	}

	sound := r.Model.Parameters()
	for name, p := range sound {
		if !strings.Contains(name, "images/") && !strings.Contains(name, "orbit") || strings.Contains(name, "chart/1") {
			continue
		}
		damaged := maps.Clone(sound)
		damaged[name] = engine.Parameter{Float32: p.Float32[:len(p.Float32)/2], Float64: p.Float64[:len(p.Float64)/2], Int64: p.Int64[:len(p.Int64)/2]}
		m, err := engine.LoadModel(damaged)
		if err == nil {
			err = m.Transform(t.Context(), freshInput, engine.Span{End: 2}, engine.Extras{}, 1, func(*engine.Coordinates) error { return nil })
		}
		if _, refused := errors.AsType[*engine.InputError](err); err != nil && !refused {
			t.Errorf("with half of %s: %v", name, err)
		}
	}
}

// The fit must read the twist from the images, and not take it to be that of projections.
func TestImagesOfATrivialBundle(t *testing.T) {
	molecule := projections.NewMolecule(1, 1)
	images := projections.Molecule(nil).Project(1, imageCount, 0, imageNoise/2)
	for i, d := range images.Directions {
		// Each atom moves about the plane in its own way as the base point moves, with no axes to comb.
		flat := make(projections.Molecule, len(molecule)/2)
		for j := range flat {
			flat[j] = r3.Add(r3.Scale(0.8, molecule[j]), r3.Scale(0.5, r3.Cross(molecule[len(flat)+j], d)))
		}
		sin, cos := math.Sincos(float64(i))
		flat.Draw(images.Image(i), r3.Vec{X: cos, Y: sin}, r3.Vec{X: -sin, Y: cos}, 0, 0)
	}
	wantEuler(t, fit(t, posed(images), turning), 0)
}

func TestOffCentreImages(t *testing.T) {
	in := posed(projections.NewMolecule(1, 1).Project(1, imageCount, 1.6, imageNoise))
	opts := turning
	opts.Sets, opts.Components = 36, 40
	r := fit(t, in, opts)
	if wantEuler(t, r, 2); len(r.Summary.Attempts) != 2 {
		t.Errorf("the images passed without being centred: %v", r.Summary.Attempts)
	}
	if diff := cmp.Diff(coordinates(t, r, in, engine.Extras{}).Values[:20*r.Model.Dim()], transform(t, reload(t, r.Model), in, 20, engine.Extras{}).Values); diff != "" {
		t.Errorf("the model does not reproduce the fit: %.1000s", diff)
	}
}

func TestImagesThatAreRefused(t *testing.T) {
	lopsided, trimer := projections.NewMolecule(1, 1), projections.NewMolecule(1, 3)
	project := func(m projections.Molecule) projections.Images { return m.Project(1, imageCount, 0, imageNoise) }
	shuffled, folded := project(lopsided), project(trimer)
	slices.Reverse(shuffled.Directions)
	for i, d := range folded.Directions {
		const third = 2 * math.Pi / 3
		folded.Directions[i] = r3.Rotate(d, -third*math.Round(math.Atan2(d.Y, d.X)/third), r3.Vec{Z: 1})
	}
	for name, c := range map[string]struct {
		in    engine.Input
		check string
	}{
		"noise":               {posed(project(nil)), "shuffle"},
		"noise without poses": {engine.Input{Samples: imageRows(projections.Molecule(nil).Project(1, 400, 0, 1))}, "directions"},
		"shuffled poses":      {posed(shuffled), "shuffle"},
		"a trimer":            {posed(project(trimer)), "symmetry"},
		"an asymmetric unit":  {posed(folded), "symmetry"},
		"few without poses":   {engine.Input{Samples: imageRows(lopsided.Project(1, 100, 0, 0))}, "rows"},
		"blank images":        {posed(projections.Molecule(nil).Project(1, imageCount, 0, 0)), "shuffle"},
	} {
		t.Run(name, func(t *testing.T) {
			r := fit(t, c.in, turning)
			wantFinding(t, r, c.check)
			if axes := r.Summary.SymmetryAxes; c.check == "symmetry" && (len(axes) != 1 || axes[0].Order != 3 || axes[0].Direction[2] < 0.99) {
				t.Errorf("got the axes %v, want one of order 3 along z", axes)
			}
		})
	}
}

// Over a view that nearly repeats after a third of a turn, three seams can change the Euler number by 1
// while the rows' angles still agree fairly well.
func TestANearTrimerGetsNoWrongNumber(t *testing.T) {
	molecule := slices.Concat(projections.NewMolecule(103, 3), projections.NewMolecule(1103, 1)[:4])
	opts := turning
	opts.Sets = 18
	if s := fit(t, posed(molecule.Project(103, 1500, 0, 0.2+1.3*rand.New(rand.NewPCG(103, 3)).Float64())), opts).Summary; s.Conclusive && s.Euler.Value != 2 {
		t.Errorf("got the Euler number %d", s.Euler.Value)
	}
}

func TestImagesGiveTheSameModelOnAnyWorkers(t *testing.T) {
	in := engine.Input{Samples: imageRows(projections.NewMolecule(1, 1).Project(1, 400, 0, 0))}
	opts := engine.Options{Action: engine.Rotation, Sets: 12, Components: 12, Workers: 1}
	one := fit(t, in, opts)
	opts.Workers = 2
	if !cmp.Equal(one.Model.Parameters(), fit(t, in, opts).Model.Parameters()) {
		t.Error("the models differ")
	}
}

func TestActionOptions(t *testing.T) {
	square, oblong := engine.Input{Samples: engine.Array([]float32{}, 8, 8)}, engine.Input{Samples: engine.Array([]float32{}, 4, 16)}
	for _, c := range []struct {
		in    engine.Input
		opts  engine.Options
		field string
	}{
		{square, engine.Options{BaseMap: engine.Orbit}, ""},
		{square, engine.Options{Particles: true, Fitter: engine.Graph}, ""},
		{oblong, engine.Options{Particles: true}, ""},
		{oblong, engine.Options{Action: engine.Rotation}, "samples"},
		{square, engine.Options{Action: "shear"}, "action"},
		{square, engine.Options{Action: engine.NoAction, BaseMap: engine.Orbit}, "action"},
		{square, engine.Options{Action: engine.Rotation, Fitter: engine.PCA}, "fitter"},
		{square, engine.Options{Action: engine.Rotation, BaseMap: engine.Circular}, "base_map"},
		{square, engine.Options{Action: engine.Rotation, BaseSpace: cover.Torus}, "base"},
	} {
		err := engine.Check(c.in, c.opts)
		if fault, ok := errors.AsType[*engine.InputError](err); (err != nil) != (c.field != "") || ok && fault.Field != c.field {
			t.Errorf("%+v: got %v, want a fault in %q", c.opts, err, c.field)
		}
	}
}
