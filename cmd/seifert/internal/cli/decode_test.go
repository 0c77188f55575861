package cli_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestDecodeInvertsTransform(t *testing.T) {
	withHopf(t)
	run(t, 0, fitHopf+"--fiber-angle --out fit")
	run(t, 0, "decode fit/model.pb fit --out from-folder")
	run(t, 0, "decode fit/model.pb fit/fiber_angle.npy --base hopf/base.npy --out from-angles")
	for _, dir := range []string{"from-folder", "from-angles"} {
		if worst := floats.Distance(load(t, dir+"/decoded.npy"), load(t, "hopf/samples.npy"), math.Inf(1)); !(worst < 0.02) {
			t.Errorf("%s: a value is off by %v", dir, worst)
		}
	}
	if cut := floats.Sum(load(t, "fit/near_cut.npy")); cut == 0 || cut > 1000 {
		t.Errorf("%v of 3000 rows lie next to a cut", cut)
	}
	if page := contents(t, "fit")["report.html"]; !strings.Contains(page, "How the columns vary") || !strings.Contains(page, "Column 3") {
		t.Error("the report does not show the decoded columns")
	}
	run(t, 0, fitHopf+"--omit-decoder --no-report --out lean")
	refused(t, "decode lean/model.pb lean --out none", "does not know the samples")
	refused(t, "decode fit/model.pb fit/coordinates.npy --out none", "--base: coordinates tell only the place in a fiber")
	refused(t, "decode fit/model.pb hopf/base.npy --base hopf/base.npy --out none", "hopf/base.npy: a row has 3 values")
}

func TestTransformWarnsOfStrangers(t *testing.T) {
	withHopf(t)
	run(t, 0, fitHopf+"--no-report --out fit")
	run(t, 0, "sample hopf --rows 500 --seed 1 --out new")
	const line = "transform fit/model.pb new/samples.npy --base new/base.npy --out out"
	if got := seifert(t.Context(), line); got.status != 0 || got.stderr != "" {
		t.Errorf("rows like the fit's gave %+v", got)
	}
	larger := load(t, "new/samples.npy")
	floats.Scale(1.2, larger)
	save(t, "new/samples.npy", larger, 4)
	if got := seifert(t.Context(), line); got.status != 0 || !strings.Contains(got.stderr, "500 of the 500 rows") || slices.Max(load(t, "out/score.npy")) > 0 {
		t.Errorf("rows off the sphere gave %+v", got)
	}
}

func TestTransformMatchesColumnsByName(t *testing.T) {
	t.Chdir(t.TempDir())
	ordered, swapped := "x,y,phase\n", "phase,extra,y,x\n"
	random := rand.New(rand.NewPCG(1, 1))
	for range 600 {
		y, x := math.Sincos(2 * math.Pi * random.Float64())
		phase := 2 * math.Pi * random.Float64()
		x += math.Cos(phase) / 4
		ordered, swapped = ordered+fmt.Sprintf("%f,%f,%f\n", x, y, phase), swapped+fmt.Sprintf("%f,0.5,%f,%f\n", phase, y, x)
	}
	must(t, os.WriteFile("ordered.csv", []byte(ordered), 0o666))
	must(t, os.WriteFile("swapped.csv", []byte(swapped), 0o666))
	must(t, os.WriteFile("renamed.csv", []byte("u"+ordered[1:]), 0o666))
	run(t, 0, "fit ordered.csv --base-columns phase --base-space circle --sets 6 --no-report --out fit")
	run(t, 0, "transform fit/model.pb swapped.csv --out new")
	if !slices.Equal(load(t, "new/coordinates.npy"), load(t, "fit/coordinates.npy")) {
		t.Error("swapped columns gave other angles")
	}
	if got := seifert(t.Context(), "transform fit/model.pb renamed.csv --out new"); got.status != 0 || !strings.Contains(got.stderr, `these are ["u" "y"]`) {
		t.Errorf("renamed columns gave %+v", got)
	}
}
