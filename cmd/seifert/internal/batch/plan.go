// Package batch runs a fit as tasks that share nothing but a work folder:
//
//	plan.json               what was asked for
//	tasks/STEP/SHARD        the result of each task, or SHARD.failed with its error
//	logs/STEP-SHARD.log     what it printed
//
// The results are the only state. A task whose result is there does nothing, so any task can be
// killed and any can be run again.
package batch

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"seifert/cmd/seifert/internal/slurm"
	"seifert/cmd/seifert/internal/usage"
	"seifert/cmd/seifert/internal/workfile"
)

const (
	planFile  = "plan.json"
	tasksDir  = "tasks"
	logsDir   = "logs"
	resultDir = "result"

	maxShards = 100_000
)

// Batch is a plan and its work folder.
type Batch struct {
	dir  string // absolute
	plan plan
}

type plan struct {
	Request request  `json:"request"`
	Output  settings `json:"output"`
	// Submitted says that Slurm may hold jobs of this plan, and Site says where.
	Submitted bool       `json:"submitted"`
	Site      slurm.Site `json:"site,omitzero"`
}

// request is all that the results depend on.
type request struct {
	// Nonce tells apart the jobs of equal plans.
	Nonce   string `json:"nonce"`
	Program string `json:"program"`
	// From is the folder that relative paths start from.
	From    string   `json:"from"`
	Inputs  []string `json:"inputs"`
	Options settings `json:"options"`
	Shards  int      `json:"shards"`
	Files   []stamp  `json:"files"`
}

func (r request) id() string {
	text, _ := json.Marshal(r) // it holds only strings and integers
	return fmt.Sprintf("%.8x", sha256.Sum256(text))
}

// New plans a batch in dir, and writes nothing.
func New(dir string, paths []string, flags *Flags, shards int) (*Batch, error) {
	if shards < 1 || shards > maxShards {
		return nil, usage.Errorf("--shards must be from 1 to %d", maxShards)
	}
	b, r := new(Batch), request{Nonce: rand.Text(), Inputs: paths, Shards: shards}
	var err error
	if b.dir, err = workFolder(dir); err != nil {
		return nil, err
	}
	if r.Program, err = program(); err != nil {
		return nil, err
	}
	if r.From, err = os.Getwd(); err != nil {
		return nil, err
	}
	if r.Files, err = newStamps(slices.Concat(paths, flags.paths())); err != nil {
		return nil, err
	}
	r.Options, b.plan.Output = flags.given()
	b.plan.Request = r
	if text, _ := json.Marshal(b.plan); strings.Contains(string(text), `\ufffd`) {
		return nil, usage.Errorf("a plan can hold only paths and options that are valid UTF-8")
	}
	return b, nil
}

func workFolder(dir string) (string, error) {
	if dir == "" {
		return "", usage.Errorf("name the batch's folder with --work")
	}
	return filepath.Abs(dir)
}

// Load returns the batch that was planned in dir. If there is none, the error is fs.ErrNotExist.
func Load(dir string) (*Batch, error) {
	dir, err := workFolder(dir)
	if err != nil {
		return nil, err
	}
	b := &Batch{dir: dir}
	text, err := os.ReadFile(b.path(planFile))
	if err != nil {
		return nil, usage.Errorf("--work: there is no batch here: %w", err)
	}
	if err := json.Unmarshal(text, &b.plan); err != nil || b.Shards() < 1 || b.Shards() > maxShards {
		return nil, usage.Errorf("--work: %s is not the plan of a batch; choose another folder", b.path(planFile))
	}
	b.refresh()
	return b, nil
}

// Shards is the number of parts that the rows are split into.
func (b *Batch) Shards() int { return b.plan.Request.Shards }

func (b *Batch) path(names ...string) string {
	return filepath.Join(b.dir, filepath.Join(names...))
}

// Resume takes over the work of an earlier plan in the same folder, unless it asked for something else.
func (b *Batch) Resume(earlier *Batch) error {
	now, then := b.plan.Request, earlier.plan.Request
	var changes []string
	note := func(same bool, what string, now, then any) {
		if !same {
			changes = append(changes, fmt.Sprintf("%s: was %v, is %v", what, then, now))
		}
	}
	note(now.From == then.From, "the current folder", now.From, then.From)
	note(slices.Equal(now.Inputs, then.Inputs), "the input", now.Inputs, then.Inputs)
	note(now.Shards == then.Shards, "--shards", now.Shards, then.Shards)
	both := settings{}
	maps.Copy(both, now.Options)
	maps.Copy(both, then.Options)
	for _, name := range slices.Sorted(maps.Keys(both)) {
		note(slices.Equal(now.Options[name], then.Options[name]), "--"+name, now.Options.text(name), then.Options.text(name))
	}
	if len(changes) > 0 {
		return changed(strings.Join(changes, "; "))
	}
	b.plan.Request, b.plan.Submitted, b.plan.Site = then, earlier.plan.Submitted, earlier.plan.Site
	return b.Verify()
}

func (s settings) text(name string) string {
	if values, ok := s[name]; ok {
		return strings.Join(values, ",")
	}
	return "not given"
}

func changed(what string) error {
	return usage.Errorf("this is not what the batch was planned with (%s); start afresh with --restart, or use another --work", what)
}

// Verify reports a program or an input that is not as it was.
func (b *Batch) Verify() error {
	r := b.plan.Request
	if now, err := program(); err != nil {
		return err
	} else if now != r.Program {
		return changed("the seifert program has changed")
	}
	stamps := r.Files
	if m, err := b.manifest(); err == nil { // until there is one, nothing has been made of the files
		stamps = slices.Concat(stamps, m.Files)
	}
	if change := firstChange(r.From, stamps); change != "" {
		return changed(change)
	}
	return nil
}

// Save writes the plan, and forgets why earlier tasks failed.
func (b *Batch) Save() error {
	if _, err := os.Stat(b.path(planFile)); errors.Is(err, fs.ErrNotExist) {
		for _, name := range []string{tasksDir, logsDir} {
			if _, err := os.Lstat(b.path(name)); err == nil {
				return usage.Errorf("--work: %s is not a batch's; choose another folder", b.path(name))
			}
		}
	}
	err := b.savePlan()
	if err == nil {
		err = os.MkdirAll(b.path(logsDir), 0o777)
	}
	if err != nil {
		return usage.Errorf("--work: %w", err)
	}
	for _, p := range b.progress() {
		for _, shard := range p.missing {
			_ = os.Remove(b.failurePath(p.step, shard)) // most have none
		}
	}
	return nil
}

func (b *Batch) savePlan() error {
	text, err := json.MarshalIndent(b.plan, "", "  ")
	if err != nil {
		return err
	}
	return workfile.WriteFile(b.path(planFile), append(text, '\n'))
}

// Clear removes the results of the tasks, and their logs.
func (b *Batch) Clear() error {
	return errors.Join(os.RemoveAll(b.path(tasksDir)), os.RemoveAll(b.path(logsDir)))
}

// flags returns the plan's flags, completed for a task on the given host.
func (b *Batch) flags(host Host) (*Flags, error) {
	f := NewFlags()
	if err := errors.Join(f.apply(b.plan.Request.Options), f.apply(b.plan.Output)); err != nil {
		return nil, fmt.Errorf("%s: %w", b.path(planFile), err)
	}
	f.out.Dir, f.fit.Given.Workers, f.files.Read.ScratchDir = b.Out(), int32(host.Workers), host.Scratch
	f.files.Read.Workers, f.files.Read.Patches.Seed = host.Workers, f.fit.Given.Seed
	f.files.Read.Memory, f.files.Read.Distances = host.Memory, f.fit.Given.DistanceMatrix
	return f, nil
}

// Out is the folder of the fit's files.
func (b *Batch) Out() string {
	if out := b.plan.Output["out"]; len(out) > 0 {
		return out[0]
	}
	return b.path(resultDir)
}
