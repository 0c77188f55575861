package cli_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Each folder holds a model of one kind, a few rows, and the coordinates that the release which wrote
// it gave them. These files never change: a new format gets new folders beside them.
func TestStoredModelsKeepTheirCoordinates(t *testing.T) {
	models, err := filepath.Glob("testdata/model-v*/*/model.pb")
	if err != nil || len(models) == 0 {
		t.Fatalf("no stored models: %v", err)
	}
	for _, model := range models {
		dir, out := filepath.Dir(model), t.TempDir()
		line := fmt.Sprintf("transform %s --out %s", model, out)
		for name, flag := range map[string]string{"samples": "", "base": "--base", "member-sets": "--member-sets", "local-angles": "--local-angles"} {
			if _, err := os.Stat(filepath.Join(dir, name+".npy")); err == nil {
				line += fmt.Sprintf(" %s %s/%s.npy", flag, dir, name)
			}
		}
		run(t, 0, line)
		got, want := load(t, filepath.Join(out, "coordinates.npy")), load(t, filepath.Join(dir, "coordinates.npy"))
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(math.Remainder(a-b, 2*math.Pi)) < 1e-3 }) {
			t.Errorf("%s: got %v, want %v", dir, got, want)
		}
	}
}
