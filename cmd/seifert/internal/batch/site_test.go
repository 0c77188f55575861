package batch_test

import (
	"os"
	"strings"
	"testing"
)

// site is a place where scripts stand in for Slurm's commands. Each notes its arguments in the file "calls".
type site struct {
	place
	environment []string
}

// newSite takes the body of each script. In that of sbatch, $n counts the calls from 1.
func newSite(t *testing.T, sbatch, squeue string) site {
	p := newPlace(t, "work")
	p.must(os.Mkdir(p.path("bin"), 0o777))
	for name, body := range map[string]string{"sbatch": "n=$(grep -c ^sbatch calls)\n" + sbatch, "squeue": squeue, "scancel": ""} {
		script := "#!/bin/sh\necho " + name + ` "$@" $SBATCH_ERROR $SBATCH_ACCOUNT $SLURM_CLUSTERS >>calls` + "\n" + body + "\n"
		p.must(os.WriteFile(p.path("bin/"+name), []byte(script), 0o777))
	}
	return site{p, []string{"PATH=" + p.path("bin") + ":" + os.Getenv("PATH")}}
}

func (s site) run(status int, line string, words ...string) {
	s.Helper()
	command := s.command(line)
	command.Env = append(command.Env, s.environment...)
	s.says(s.start(command)(status), words...)
}

func (s site) calls(name string) (lines []string) {
	for line := range strings.Lines(string(s.read(s.path("calls")))) {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line), name+" "); ok {
			lines = append(lines, rest)
		}
	}
	return lines
}

func TestJobsOnAnotherClusterAreFoundAndCancelledThere(t *testing.T) {
	t.Parallel()
	s := newSite(t, `echo "$n;north"`, `echo "CLUSTER: north"; echo "7|collect|PENDING|Dependency"`)
	s.environment = append(s.environment, "SBATCH_ERROR=elsewhere.log", "SBATCH_ACCOUNT=lab")
	s.run(0, submit+"--sbatch=--clusters=south,north"+s.hopf(100, "in"), "Submitted jobs 1, 2, 3, 4, 5, 6, 7 on the cluster north")
	if second := s.calls("sbatch")[1]; !strings.HasSuffix(second, "--clusters=north --dependency=afterok:1 lab") {
		t.Errorf("the second job had the arguments and variables %q", second)
	}
	s.environment = append(s.environment[:1], "SLURM_CLUSTERS=south")
	s.run(0, "batch cancel --work WORK", "Cancelled jobs 7")
	s.says(s.calls("squeue")[0], "--user=", "--clusters=north")
	if got := s.calls("scancel"); len(got) != 1 || got[0] != "--quiet --clusters=north 7" {
		t.Errorf("scancel got %q", got)
	}
}

func TestTheLimitOnSubmittedJobsIsExplained(t *testing.T) {
	t.Parallel()
	s := newSite(t, `[ $n -lt 4 ] || { echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1; }; echo "$n;north"`, "")
	s.run(1, submit+s.hopf(100, "in"), "16 tasks", "MaxSubmitJobs", "--shards")
	if got := s.calls("scancel"); len(got) != 1 || got[0] != "--quiet --clusters=north 1 2 3" {
		t.Errorf("scancel got %q", got)
	}
}

// The tasks run only after Slurm has said that they are over, which is how a cache of failed lookups makes it seem.
func TestWaitOutlastsACacheOfMissingFiles(t *testing.T) {
	t.Parallel()
	s := newSite(t, `cat >job-$n; echo $n`, `case "$*" in *--states=all*)
		(for job in job-*; do SLURM_ARRAY_TASK_ID=0 sh $job; done) >/dev/null 2>&1 &
		echo "6|collect|CANCELLED|None"; echo "7|collect|COMPLETED|None"
	esac`)
	s.run(0, "batch --shards 1 --work WORK --wait --no-report"+s.hopf(1500, "in"), "3-sphere")
	if calls := s.calls("squeue"); len(calls) != 2 {
		t.Errorf("Slurm was asked %d times, want once for the queue and once for how it ended: %q", len(calls), calls)
	}
}

func TestWaitEndsWhenSlurmKnowsOfAFailure(t *testing.T) {
	t.Parallel()
	s := newSite(t, `echo $n`, `case "$*" in *--states=all*) echo "7|collect|CANCELLED|None"; esac`)
	s.run(1, submit+"--wait"+s.hopf(100, "in"), "prepare did not finish")
}
