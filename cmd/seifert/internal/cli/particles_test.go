package cli_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// withParticles moves to a new folder with a table of noisy images, whose defocus flips many frequencies.
func withParticles(t *testing.T) {
	t.Chdir(t.TempDir())
	const side, count = 12, 300
	stack, random := make([]byte, 1024), rand.New(rand.NewPCG(1, 2))
	for at, word := range map[int]int{0: side, 4: side, 8: count, 12: 2, 64: 1, 68: 2, 72: 3} {
		binary.LittleEndian.PutUint32(stack[at:], uint32(word))
	}
	copy(stack[208:], "MAP DD")
	table := "data_optics\nloop_\n_rlnOpticsGroup\n_rlnImagePixelSize\n_rlnVoltage\n1 4 300\n" +
		"data_particles\nloop_\n_rlnImageName\n_rlnDefocusU\n_rlnAngleRot\n_rlnAngleTilt\n"
	for i := range count {
		for range side * side {
			stack = binary.LittleEndian.AppendUint32(stack, math.Float32bits(float32(random.NormFloat64())))
		}
		table += fmt.Sprintf("%d@a.mrcs 20000 %g %g\n", i+1, 360*random.Float64(), math.Acos(2*random.Float64()-1)*180/math.Pi)
	}
	must(t, os.WriteFile("a.mrcs", stack, 0o666))
	must(t, os.WriteFile("p.star", []byte(table), 0o666))
}

func TestAModelGetsParticlesAsItWasFitted(t *testing.T) {
	withParticles(t)
	for mode, other := range map[string]string{"auto": "none", "none": "flip"} {
		settings, _ := parse(t, run(t, 3, "fit p.star --sets 12 --json --csv --no-report --out fit --ctf "+mode))["settings"].(map[string]any)
		if settings["action"] != "rotation" || settings["phase_flipped"] != (mode == "auto") {
			t.Errorf("--ctf %s: got the settings %v", mode, settings)
		}
		run(t, 0, "transform fit/model.pb p.star --csv --out same")
		table := contents(t, "fit")["coordinates.csv"]
		if header, _, _ := strings.Cut(table, "\n"); !strings.HasSuffix(header, ",fiber_angle") || table != contents(t, "same")["coordinates.csv"] {
			t.Errorf("--ctf %s: the table with the header %q is not repeated by the model", mode, header)
		}
		got := seifert(t.Context(), "transform fit/model.pb p.star --out other --ctf "+other)
		if !strings.Contains(got.stderr, "but those of the model") || slices.Equal(load(t, "fit/coordinates.npy"), load(t, "other/coordinates.npy")) {
			t.Errorf("--ctf %s on a model fitted with %s: got %+v", other, mode, got)
		}
	}
	if summary := run(t, 3, "fit p.star --sets 12 --fitter pca --json"); !strings.Contains(summary, `"action": ""`) {
		t.Errorf("another fitter must turn the default action off, but got %.2000s", summary)
	}
}

func TestADatasetGetsParticlesAsItWasMade(t *testing.T) {
	withParticles(t)
	const at = " --data-dir data"
	prints(t, 0, "push raw p.star --ctf none"+at, "Pushed 300 rows")
	prints(t, 0, "push raw p.star"+at, "skipped 300")
	prints(t, 0, "push flipped p.star"+at, "Pushed 300 rows")
	prints(t, 3, "watch raw --once --sets 12"+at, "Directions: 0% of the sphere")
	prints(t, 3, "watch flipped --once --sets 12 --json"+at, `"action":"rotation"`, `"phase_flipped":true`)
}
