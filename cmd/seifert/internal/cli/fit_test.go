package cli_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

func TestTheSummaryOfAKnownBundle(t *testing.T) {
	withHopf(t)
	text := run(t, 0, fitHopf+"--json")
	got := parse(t, text)
	for field, want := range map[string]any{
		"rows": 3000.0, "dimension": 4.0, "sets": 20.0, "edges": 54.0, "triangles": 36.0, "conclusive": true, "reasons": []any{},
		"orientable": true, "euler_number": 1.0, "euler_modulus": 0.0, "total_space": "3-sphere",
	} {
		if !cmp.Equal(got[field], want) {
			t.Errorf("%s is %#v, want %#v", field, got[field], want)
		}
	}
	if run(t, 0, fitHopf+"--json --out out") != text || contents(t, "out")["summary.json"] != text {
		t.Error("the summary depends on --out")
	}
}

func TestFilesAreTheSameHoweverTheyAreComputed(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1)) // --memory sets it for the whole process
	withHopf(t)
	tcp, _ := serve(t, "127.0.0.1:0")
	socket, _ := serve(t, "unix:socket")
	run(t, 0, fitHopf+"--csv --out want")
	want := contents(t, "want")
	for _, name := range []string{"summary.json", "base.npy", "coordinates.npy", "coordinates.csv", "model.pb"} {
		if want[name] == "" {
			t.Errorf("%s is missing", name)
		}
	}
	for _, flags := range []string{"--workers 1", "--server " + tcp, "--server " + socket, "--memory 1KiB --scratch want"} {
		if run(t, 0, fitHopf+"--csv --out got "+flags); !maps.Equal(contents(t, "got"), want) {
			t.Errorf("with %s, the files differ", flags)
		}
	}
	if !maps.Equal(contents(t, "want"), want) {
		t.Error("scratch files are left")
	}

	run(t, 0, "transform want/model.pb hopf/samples.npy --base hopf/base.npy --csv --out new --server "+tcp)
	maps.DeleteFunc(want, func(name, _ string) bool { return !strings.HasSuffix(name, ".npy") && !strings.HasSuffix(name, ".csv") })
	if !maps.Equal(contents(t, "new"), want) {
		t.Error("transform does not reproduce the fit's coordinates")
	}
}

// Wide rows are read in place by the command's own server, and uploaded to any other.
func TestWideRowsGiveTheSameFilesEitherWay(t *testing.T) {
	t.Chdir(t.TempDir())
	run(t, 0, "sample klein --rows 600 --out .")
	const columns = 515
	var wide []float64
	for row := range slices.Chunk(load(t, "samples.npy"), 5) {
		wide = append(wide, slices.Repeat(row, columns/5)...)
	}
	save(t, "wide.npy", wide, columns)
	address, _ := serve(t, "unix:socket")
	const fit = "fit wide.npy --base base.npy --base-space circle --sets 8 "
	run(t, 0, fit+"--out local")
	if run(t, 0, fit+"--out remote --server "+address); !maps.Equal(contents(t, "local"), contents(t, "remote")) {
		t.Error("the files differ")
	}
	wide[599*columns+3] = math.NaN()
	save(t, "wide.npy", wide, columns)
	refused(t, fit, "wide.npy, row 599, column 3: ")
}

func TestThePrintedCommandRepeatsTheFit(t *testing.T) {
	t.Chdir(t.TempDir())
	run(t, 0, "sample wavy-torus --rows 3000 --out .")
	text := run(t, 0, "fit samples.npy --base base.npy --base-space circle --seed 7 --witness minimax --out first")
	_, again, _ := strings.Cut(text, "  seifert ")
	run(t, 0, again+" --out second")
	first := contents(t, "first")
	if !strings.Contains(again, "--sets") || first["coordinates.npy"] != contents(t, "second")["coordinates.npy"] {
		t.Errorf("%q gives other coordinates", again)
	}
	for _, name := range []string{"coordinates.npy", "base.npy"} {
		if !strings.Contains(first[name], "'shape': (3000,)") {
			t.Errorf("%s starts with %q", name, first[name][:100])
		}
	}
}

func TestBadRows(t *testing.T) {
	withHopf(t)
	samples, base := load(t, "hopf/samples.npy"), load(t, "hopf/base.npy")
	spoiled := func(path string, values []float64, columns, at int, with ...float64) {
		values = slices.Clone(values)
		copy(values[at:], with)
		save(t, path, values, columns)
	}
	const rest = " --base hopf/base.npy --base-space sphere --out out"
	spoiled("nan.npy", samples, 4, 17*4+2, math.NaN())
	refused(t, "fit nan.npy"+rest, "nan.npy, row 17, column 2: ")
	save(t, "a.npy", samples[:1000*4], 4)
	spoiled("b.npy", samples[1000*4:], 4, 5*4, math.Inf(-1))
	refused(t, "fit a.npy b.npy"+rest, "b.npy, row 5, column 0: ")
	refused(t, "fit a.npy"+rest, "hopf/base.npy has 3000 rows, but a.npy has 1000")
	spoiled("zero.npy", base, 3, 9*3, 0, 0, 0)
	refused(t, "fit hopf/samples.npy --base zero.npy --base-space sphere", "zero.npy, row 9: ")
	refused(t, "fit hopf/samples.npy --base hopf/base.npy --base-space torus", "hopf/base.npy: ")
	must(t, os.Truncate("a.npy", 5000))
	refused(t, "fit a.npy", "a.npy: ")
	refused(t, "fit absent.npy", "absent.npy: ")
	if _, err := os.Stat("out"); err == nil {
		t.Error("a failed fit left its folder")
	}
}

func TestRowsThatSayNothingAreInconclusive(t *testing.T) {
	withHopf(t)
	samples, base := load(t, "hopf/samples.npy"), load(t, "hopf/base.npy")
	save(t, "none.npy", nil, 4)
	refused(t, "fit none.npy", "none.npy: it holds no rows")
	for _, rows := range []int{1, 2, 3, 3000} {
		if rows == 3000 {
			samples = slices.Repeat(samples[:4], rows)
		}
		save(t, "x.npy", samples[:4*rows], 4)
		save(t, "b.npy", base[:3*rows], 3)
		for _, flags := range []string{"--base b.npy --base-space sphere", "--base b.npy --base-space sphere --sets 20", ""} {
			got := parse(t, run(t, 3, "fit x.npy --json --csv --out out "+flags))
			if got["conclusive"] != false || len(got["reasons"].([]any)) == 0 || got["rows"] != float64(rows) {
				t.Errorf("%d rows with %q: %v", rows, flags, got)
			}
		}
	}
	if text := run(t, 3, "fit x.npy"); !strings.HasPrefix(text, "Inconclusive") {
		t.Errorf("the text is %q", text)
	}
}

func TestBadUsage(t *testing.T) {
	withHopf(t)
	must(t, os.WriteFile("broken.pb", []byte("\x08\x01\x12\x05ab"), 0o666))
	for line, message := range map[string]string{
		"fitt":                                          `unknown command "fitt"`,
		"fit":                                           "name a file",
		fitHopf + "--fitter svd":                        "choose one of auto, pca, graph, cohomology",
		fitHopf + "--dim 1":                             "--dim: ",
		fitHopf + "--base-map circular":                 "--base-map: ",
		fitHopf + "--csv":                               "need --out",
		fitHopf + "--memory lots":                       "give a positive size",
		fitHopf + "--scratch absent":                    "--scratch: ",
		fitHopf + "--density-fraction 2":                "--density-fraction",
		fitHopf + "--out hopf/base.npy/out":             "--out: cannot write",
		"fit hopf/samples.npy --base hopf/base.npy":     "--base-space: ",
		"fit hopf/base.npy --out hopf":                  "would replace the input",
		"sample moebius-cake --out x":                   "moebius-cake",
		"transform broken.pb hopf/samples.npy":          "--out",
		"transform broken.pb hopf/samples.npy --out x":  "broken.pb: the file is damaged",
		"transform hopf/base.npy hopf/base.npy --out x": "hopf/base.npy: it is not a Seifert model",
		"inspect absent.npy":                            "absent.npy: ",
	} {
		refused(t, line, message)
	}
}

func TestResultsInTheInputFolderGetAWarning(t *testing.T) {
	withHopf(t)
	if err := errors.Join(os.Mkdir("in", 0o777), os.Rename("hopf/samples.npy", "in/samples.npy")); err != nil {
		t.Fatal(err)
	}
	for _, out := range []string{"hopf", "./in/"} {
		got := seifert(t.Context(), "fit in --base hopf/base.npy --base-space sphere --no-report --out "+out)
		if got.status != 0 || strings.Contains(got.stderr, "--out is the input folder") != (out != "hopf") {
			t.Errorf("--out %s: got %+v", out, got)
		}
	}
}

func TestOtherFailuresHaveStatus1(t *testing.T) {
	withHopf(t)
	if got := seifert(t.Context(), fitHopf+"--server unix:absent"); got.status != 1 || !strings.Contains(got.stderr, "unavailable") {
		t.Errorf("got %+v", got)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer time.AfterFunc(30*time.Millisecond, interrupt).Stop()
	if got := seifert(ctx, fitHopf+"--server unix:absent --wait-for-server --out out"); got.status != 1 || got.stderr != "seifert: interrupted\n" {
		t.Errorf("got %+v", got)
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("an interrupted fit left its folder")
	}
}

func TestAFolderHoldsOneRun(t *testing.T) {
	withHopf(t)
	run(t, 0, fitHopf+"--csv --frames --classifying-map --dim 4 --no-report --out out")
	must(t, os.WriteFile("out/notes.txt", nil, 0o666))
	before := contents(t, "out")
	if !strings.Contains(before["frames.npy"], "(3000, 4, 2)") || !strings.Contains(before["classifying_map.npy"], "(3000, 4, 4)") {
		t.Error("the frames or the classifying map are missing")
	}
	if refused(t, fitHopf+"--dim 1 --out out", "--dim"); !maps.Equal(contents(t, "out"), before) {
		t.Error("a failed run changed the folder")
	}
	must(t, os.WriteFile("out/.model.pb.part-1", nil, 0o666)) // as a killed run leaves it
	run(t, 0, fitHopf+"--coordinates none --no-report --out out")
	if diff := cmp.Diff([]string{"base.npy", "model.pb", "notes.txt", "score.npy", "summary.json"}, slices.Sorted(maps.Keys(contents(t, "out")))); diff != "" {
		t.Error(diff)
	}
}

func TestAnInputNamedLikeAnOutputIsKept(t *testing.T) {
	withHopf(t)
	base := load(t, "hopf/base.npy")
	for i := range base {
		base[i] *= 2
	}
	save(t, "hopf/base.npy", base, 3)
	if run(t, 0, fitHopf+"--out hopf"); !slices.Equal(load(t, "hopf/base.npy"), base) {
		t.Error("the user's base.npy was replaced")
	}
}

// Each way of giving a cover or the samples must reach the engine, and read as a Klein bottle.
func TestOtherCoversAndSamples(t *testing.T) {
	t.Chdir(t.TempDir())
	const rows, sets = 900, 8
	run(t, 0, fmt.Sprint("sample klein --out . --rows ", rows))
	x, base := load(t, "samples.npy"), load(t, "base.npy")
	var landmarks, members, angles, plane, distances []float64
	var table strings.Builder
	table.WriteString("a;b;c;d;e;t\n")
	for set := range sets {
		landmarks = append(landmarks, 2*math.Pi*float64(set)/sets)
	}
	for i, t := range base {
		row, below := x[5*i:][:5], math.Floor(t*sets/(2*math.Pi))
		for _, set := range []float64{below, math.Mod(below+1, sets)} {
			sin, cos := math.Sincos(math.Pi * set / sets)
			members, angles = append(members, set), append(angles, math.Atan2(row[3]*cos+row[4]*sin, row[2]))
		}
		plane = append(plane, math.Cos(t), math.Sin(t))
		fmt.Fprintf(&table, "%g;%g;%g;%g;%g;%g\n", row[0], row[1], row[2], row[3], row[4], t)
		for j := range rows {
			var sum float64
			for k, value := range row {
				sum += (value - x[5*j+k]) * (value - x[5*j+k])
			}
			distances = append(distances, math.Sqrt(sum))
		}
	}
	save(t, "landmarks.npy", landmarks, 1)
	save(t, "members.npy", members, 2)
	save(t, "angles.npy", angles, 2)
	save(t, "plane.npy", plane, 2)
	save(t, "distances.npy", distances, rows)
	must(t, os.WriteFile("table.csv", []byte(table.String()), 0o666))
	for _, flags := range []string{
		"samples.npy --base base.npy --base-space circle --landmarks landmarks.npy --radius 0.7",
		"samples.npy --base plane.npy --base-space euclidean --sets 8",
		"samples.npy --member-sets members.npy",
		"--member-sets members.npy --local-angles angles.npy",
		"distances.npy --distance-matrix --base base.npy --base-space circle --sets 8",
		"table.csv --base-columns t --base-space circle --sets 8",
	} {
		got := seifert(t.Context(), "fit --json "+flags)
		if summary := parse(t, got.stdout); summary["conclusive"] != true || summary["orientable"] != false || summary["sets"] != 8.0 {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

func TestFlowIsFilteredByDensityOnlyOnRequest(t *testing.T) {
	t.Chdir(t.TempDir())
	const side = 64
	random, flow := rand.New(rand.NewPCG(1, 2)), make([]float32, 2*side*side)
	for i := range flow {
		flow[i] = random.Float32()
	}
	file, err := binary.Append([]byte("PIEH\x40\x00\x00\x00\x40\x00\x00\x00"), binary.LittleEndian, flow)
	must(t, err)
	must(t, os.WriteFile("noise.flo", file, 0o666))
	for flags, rows := range map[string]float64{"": 500, "--density-fraction 0.5": 250, "--density-fraction 0.8 --density-neighbour 10": 400} {
		got := parse(t, run(t, 3, "fit noise.flo --patch-max 500 --sets 4 --fitter pca --json --csv --out out "+flags))
		if got["rows"] != rows || got["settings"].(map[string]any)["base_map"] != "flow-axis" {
			t.Errorf("%q: %v", flags, got)
		}
		if table := contents(t, "out")["coordinates.csv"]; !strings.HasPrefix(table, "file,x,y,base_0,") || strings.Count(table, "\nnoise.flo,") != int(rows) {
			t.Errorf("%q: the table is %.100q", flags, table)
		}
	}
}

func TestSmallCommands(t *testing.T) {
	withHopf(t)
	for line, want := range map[string]string{
		"demo":                     "3-sphere",
		"demo klein --rows 2000":   "no, as a bundle",
		"sample":                   "wavy-torus",
		"inspect hopf/samples.npy": "float64",
		"version":                  "seifert ",
	} {
		if got := run(t, 0, line); !strings.Contains(got, want) {
			t.Errorf("%s printed %q", line, got)
		}
	}
}
