package cli_test

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestOutSparesWhatIsNoEarlierResult(t *testing.T) {
	withHopf(t)
	before := contents(t, "hopf")
	refused(t, "fit hopf/samples.npy --out hopf", "would replace hopf/base.npy")
	if diff := cmp.Diff(before, contents(t, "hopf")); diff != "" {
		t.Error(diff)
	}

	must(t, os.Mkdir("mine", 0o777))
	must(t, os.WriteFile("mine/coordinates.csv", []byte("mine"), 0o666))
	run(t, 0, fitHopf+"--out mine --no-report")
	if got := contents(t, "mine")["coordinates.csv"]; got != "mine" {
		t.Errorf("the user's table now holds %q", got)
	}
	refused(t, "transform mine/model.pb hopf/samples.npy --base hopf/base.npy --out mine", "coordinates of the fit")
}

func TestAnInconclusiveFitIsNotPassedOffAsSound(t *testing.T) {
	withHopf(t)
	run(t, 0, "sample disks --rows 600 --out disks")
	const disks = "disks/samples.npy --base disks/base.npy"
	run(t, 0, fitHopf+"--data-dir data --store-model m")
	text := run(t, 3, "fit "+disks+" --base-space circle --sets 5 --fitter pca --data-dir data --store-model m --out weak --no-report")
	if strings.Contains(text, "To repeat") || !strings.Contains(text, `model "m"`) {
		t.Errorf("it printed %q", text)
	}
	run(t, 0, "transform --data-dir data --model m hopf/samples.npy --base hopf/base.npy --out kept")
	if got := seifert(t.Context(), "transform weak/model.pb "+disks+" --out new"); got.status != 0 || !strings.Contains(got.stderr, "inconclusive") {
		t.Errorf("got %+v", got)
	}
}

func TestCommonSlipsAreNamed(t *testing.T) {
	withHopf(t)
	save(t, "transposed.npy", make([]float64, 3*3000), 3000)
	refused(t, "fit hopf/samples.npy --base transposed.npy --base-space sphere", "transposing")
	refused(t, "datasets --data-dir typo", "--data-dir")
	refused(t, "batch hopf/samples.npy --shards 2 --work w --memory 4 --dry-run", "give a unit")
}
