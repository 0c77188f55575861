package slurm

import (
	"os/exec"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestRanges(t *testing.T) {
	for want, numbers := range map[string][]int{"": nil, "4": {4}, "0-2,5,7-8": {0, 1, 2, 5, 7, 8}} {
		if got := Ranges(numbers); got != want {
			t.Errorf("Ranges(%v) = %q, want %q", numbers, got, want)
		}
	}
}

func TestParseReply(t *testing.T) {
	for reply, want := range map[string]string{"12\n": "12 ", "12;north\n": "12 north", "Welcome.\n12\n": "12 ", "queued\n": " ", "": " "} {
		if id, cluster, err := parseReply(reply); id+" "+cluster != want || (err != nil) != (want == " ") {
			t.Errorf("parseReply(%q) = %q, %q, %v, want %q", reply, id, cluster, err, want)
		}
	}
}

// The word passes through two shells: that of a dry run's script, and the job's own.
func TestWordsStayText(t *testing.T) {
	pieces := []string{"a", " ", "'", `"`, `\`, "$HOME", "`echo b`", "\n", "\nEOF\n", "*", ";", "#", "~", "é"}
	rapid.Check(t, func(t *rapid.T) {
		word := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 6).Draw(t, "pieces"), "")
		job := Job{Name: "n", Command: []string{"printf", "<%s>", word}, Array: []int{3}, Dir: "/", Log: "log"}
		script := "sbatch() { SLURM_ARRAY_TASK_ID=3 sh; }\n" + Describe([]Job{job}, Resources{Account: word}) + `printf %s "$job"`
		if got, err := exec.Command("sh", "-c", script).CombinedOutput(); err != nil || string(got) != "<"+word+"><3>" {
			t.Fatalf("got %q, %v from:\n%s", got, err, script)
		}
	})
}
