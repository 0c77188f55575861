//go:build linux

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestNamesStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	run(t, "sample klein --rows 300 --out in", 0, "")
	const options = " --base in/base.npy --base-space circle --sets 5 --fitter pca --no-report --csv --out out"
	for _, name := range []string{"=1+1.npy", "+a.npy", "-a.npy", "@a.npy"} {
		must(t, os.Link("in/samples.npy", name))
		run(t, "fit"+options+" -- "+name, 0, "")
		if table, err := os.ReadFile("out/coordinates.csv"); err != nil || strings.Count(string(table), "\n./"+name+",") != 300 {
			t.Errorf("%s: got %v and a table that begins %.60q", name, err, table)
		}
	}

	const title, spelled = "\x1b]0;x\a\u009b\u202e\xff.npy", `\u001b]0;x\u0007\u009b\u202e\xff.npy`
	run(t, "fit "+title, 2, spelled)
	must(t, os.Link("in/samples.npy", title))
	run(t, "inspect "+title, 0, spelled)
}

func TestAResultLargerThanTheDiskIsRefusedAtItsStart(t *testing.T) {
	t.Chdir(t.TempDir())
	run(t, "sample hopf --rows 2000 --out in", 0, "")
	must(t, os.Mkdir("small", 0o700))
	const mount = `mount -t tmpfs -o size=4m none small`
	if output, err := exec.Command("unshare", "-rm", "sh", "-c", mount).CombinedOutput(); err != nil {
		t.Skipf("a small file system cannot be mounted here: %v %s", err, output)
	}
	// With 12 sets a row has 24 coordinates, so the file would have 9 MB.
	command := exec.Command("unshare", "-rm", "sh", "-c", mount+` && "$0" fit in/samples.npy --base in/base.npy --base-space sphere `+
		`--sets 12 --fitter pca --classifying-map --out small/out; echo "status $?" $(ls -A small)`, os.Args[0])
	command.Env = append(os.Environ(), "RUN_AS_SEIFERT=1")
	output, err := command.CombinedOutput()
	must(t, err)
	for _, part := range []string{"no room for classifying_map.npy", "leave out --classifying-map", "status 1\n"} {
		if !strings.Contains(string(output), part) {
			t.Errorf("want %q in:\n%s", part, output)
		}
	}
}
