package batch_test

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"

	"seifert/cmd/seifert/internal/cli"
)

// The test binary stands in for seifert, since a batch starts copies of its own program.
func TestMain(m *testing.M) {
	if os.Getenv("SEIFERT_TEST_PROGRAM") == "" {
		os.Exit(m.Run())
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	args := os.Args[1:]
	if len(args) > 4 && args[1] == "step" {
		ctx = watchTask(ctx, args)
	}
	status := cli.Run(ctx, args, os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// watchTask notes in the work folder that a task has started, and where. If the test has left a file
// named hold-STEP-SHARD there, the task stops in mid-work.
func watchTask(ctx context.Context, args []string) context.Context {
	step, work, shard := args[2], args[4], "0"
	if i := slices.Index(args, "--shard"); i >= 0 {
		shard = args[i+1]
	}
	if log, err := os.OpenFile(filepath.Join(work, "started"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err == nil {
		fmt.Fprintf(log, "%s-%s %s\n", step, shard, cmp.Or(os.Getenv("SLURMD_NODENAME"), "local"))
		_ = log.Close()
	}
	if os.Remove(filepath.Join(work, "hold-"+step+"-"+shard)) != nil {
		return ctx
	}
	job := os.Getenv("SLURM_ARRAY_JOB_ID") + "_" + os.Getenv("SLURM_ARRAY_TASK_ID")
	return holding{ctx, sync.OnceFunc(func() {
		_ = os.WriteFile(filepath.Join(work, "held"), fmt.Appendf(nil, "%d %s\n", os.Getpid(), job), 0o666)
	})}
}

// holding stops the first loop that checks it, which is after the task has begun its result.
type holding struct {
	context.Context
	announce func()
}

func (h holding) Err() error {
	h.announce()
	select {
	case <-h.Done():
	case <-time.After(2 * time.Minute):
	}
	return h.Context.Err()
}

// place is a folder to run commands in, with a batch's work folder inside it.
type place struct {
	*testing.T
	dir, work string
}

// awkward would run a command, or fall apart, if a shell or Slurm took it for more than text.
const awkward = `a "b" 'c' $(touch d) %j \ *`

func newPlace(t *testing.T, work string) place { return place{t, t.TempDir(), work} }

func (p place) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p place) path(name string) string   { return filepath.Join(p.dir, name) }
func (p place) inWork(name string) string { return filepath.Join(p.dir, p.work, name) }

// command splits a line at spaces. WORK stands for the work folder, and AWKWARD for that name.
func (p place) command(line string) *exec.Cmd {
	program, err := os.Executable()
	p.must(err)
	args := strings.Fields(line)
	for i := range args {
		args[i] = strings.NewReplacer("WORK", p.work, "AWKWARD", awkward).Replace(args[i])
	}
	return p.external(program, args...)
}

func (p place) external(name string, args ...string) *exec.Cmd {
	command := exec.CommandContext(p.Context(), name, args...)
	command.Dir, command.Env = p.dir, append(os.Environ(), "SEIFERT_TEST_PROGRAM=1", "GORACE=atexit_sleep_ms=0")
	return command
}

// start returns the function that waits for a command, wants its exit status and returns all it printed.
func (p place) start(command *exec.Cmd) func(status int) string {
	p.Helper()
	var output strings.Builder
	command.Stdout, command.Stderr = &output, &output
	p.must(command.Start())
	return func(status int) string {
		p.Helper()
		if err := command.Wait(); command.ProcessState.ExitCode() != status {
			p.Fatalf("%q: got %v, want status %d\n%s", command.Args[1:], err, status, &output)
		}
		return output.String()
	}
}

// run wants a status, and some words in the output.
func (p place) run(status int, line string, words ...string) string {
	p.Helper()
	return p.says(p.start(p.command(line))(status), words...)
}

func (p place) says(output string, words ...string) string {
	p.Helper()
	for _, word := range words {
		if !strings.Contains(output, word) {
			p.Errorf("want %q in:\n%s", word, output)
		}
	}
	return output
}

// hopf writes a data set, and returns the arguments that fit it.
func (p place) hopf(rows int, dir string) string {
	p.run(0, fmt.Sprint("sample hopf --out ", dir, " --rows ", rows))
	return fmt.Sprintf(" %s/samples.npy --base %[1]s/base.npy --base-space sphere --sets 12 --fitter pca ", dir)
}

// sameFiles wants the batch's results to be those in the folder "fit", with nothing else beside them.
func (p place) sameFiles(out string) {
	p.Helper()
	sums := func(dir string) map[string]string {
		entries, err := os.ReadDir(dir)
		p.must(err)
		files := map[string]string{}
		for _, entry := range entries {
			files[entry.Name()] = fmt.Sprintf("%x", sha256.Sum256(p.read(filepath.Join(dir, entry.Name()))))
		}
		return files
	}
	if diff := gocmp.Diff(sums(p.path("fit")), sums(out)); diff != "" {
		p.Errorf("the files differ (-fit +batch):\n%s", diff)
	}
}

func (p place) read(path string) []byte {
	p.Helper()
	data, err := os.ReadFile(path)
	p.must(err)
	return data
}

// disguise replaces a file's bytes without changing its time, and returns the function that undoes this.
func (p place) disguise(path string, change func(data []byte)) func() {
	info, err := os.Stat(path)
	p.must(err)
	write := func(data []byte) {
		p.must(os.WriteFile(path, data, 0o666))
		p.must(os.Chtimes(path, time.Time{}, info.ModTime()))
	}
	original := p.read(path)
	changed := slices.Clone(original)
	change(changed)
	write(changed)
	return func() { write(original) }
}

// started returns the tasks that have started since the last call, and the nodes that they ran on.
func (p place) started() (tasks, nodes string) {
	log, _ := os.ReadFile(p.inWork("started"))
	_ = os.Remove(p.inWork("started"))
	var names, places []string
	for line := range strings.Lines(string(log)) {
		fields := strings.Fields(line)
		names, places = append(names, fields[0]), append(places, fields[1])
	}
	slices.Sort(names)
	slices.Sort(places)
	return strings.Join(names, " "), strings.Join(slices.Compact(places), " ")
}

func (p place) wantStarted(want string) {
	p.Helper()
	if got, _ := p.started(); got != want {
		p.Errorf("the tasks that ran were %q, want %q", got, want)
	}
}

// hold makes the next run of a task stop in mid-work. The function that it returns waits for that, and
// gives the task's process and its name in Slurm.
func (p place) hold(task string) func() (pid int, job string) {
	p.must(os.MkdirAll(p.inWork(""), 0o777))
	p.must(os.WriteFile(p.inWork("hold-"+task), nil, 0o666))
	return func() (pid int, job string) {
		p.Helper()
		p.await(task+" to be held", func() bool {
			text, _ := os.ReadFile(p.inWork("held"))
			_, err := fmt.Sscanf(string(text), "%d %s\n", &pid, &job)
			return err == nil
		})
		p.must(os.Remove(p.inWork("held")))
		return pid, job
	}
}

func (p place) await(what string, ready func() bool) {
	p.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !ready(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatal("gave up waiting for", what)
		}
	}
}

// drafts counts the unfinished files in the work folder.
func (p place) drafts() (n int) {
	p.must(filepath.WalkDir(p.inWork(""), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && strings.Contains(entry.Name(), ".part-") {
			n++
		}
		return err
	}))
	return n
}
