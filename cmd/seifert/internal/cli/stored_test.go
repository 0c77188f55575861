package cli_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Each folder holds a model of one kind, a few rows, and the results that the release which wrote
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
		has := func(name string) bool {
			_, err := os.Stat(filepath.Join(dir, name))
			return err == nil
		}
		if has("fiber_angle.npy") {
			line += " --fiber-angle"
		}
		run(t, 0, line)
		if has("decoded.npy") {
			run(t, 0, fmt.Sprintf("decode %s %s --out %s", model, out, out))
		}
		// A score moves by a whole step of its quantiles when rounding changes the order of two near distances.
		for name, tolerance := range map[string]float64{"coordinates.npy": 1e-3, "fiber_angle.npy": 1e-3, "score.npy": 0.02, "decoded.npy": 1e-3} {
			near := func(a, b float64) bool {
				if name == "decoded.npy" {
					return math.Abs(a-b) < tolerance*max(1, math.Abs(b))
				}
				return math.Abs(math.Remainder(a-b, 2*math.Pi)) < tolerance
			}
			if name != "coordinates.npy" && !has(name) {
				continue
			}
			if got, want := load(t, filepath.Join(out, name)), load(t, filepath.Join(dir, name)); !slices.EqualFunc(got, want, near) {
				t.Errorf("%s/%s: got %v, want %v", dir, name, got, want)
			}
		}
	}
}
