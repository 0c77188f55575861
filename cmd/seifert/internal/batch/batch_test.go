package batch_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"
)

const local = " --work WORK --local "

func (p place) compress(name string) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(p.read(p.path(name)))
	p.must(err)
	p.must(w.Close())
	p.must(os.WriteFile(p.path(name+".gz"), packed.Bytes(), 0o666))
}

func (p place) binary(name string, values ...any) {
	var file []byte
	for _, value := range values {
		var err error
		file, err = binary.Append(file, binary.LittleEndian, value)
		p.must(err)
	}
	p.must(os.WriteFile(p.path(name), file, 0o666))
}

func noise(n int) []float32 {
	values, random := make([]float32, n), rand.New(rand.NewPCG(1, 2))
	for i := range values {
		values[i] = random.Float32()
	}
	return values
}

func TestSameFilesAsFit(t *testing.T) {
	for name, c := range map[string]struct {
		status int
		input  func(place) string
	}{
		"more rows than the survey": {0, func(p place) string { return p.hopf(34_000, "AWKWARD") + "--dim 4" }},
		"compressed and filtered": {0, func(p place) string {
			args := p.hopf(1500, "in")
			p.compress("in/base.npy")
			return strings.Replace(args, "base.npy", "base.npy.gz", 1) + "--density-fraction 0.9 --density-neighbour 5 --csv --frames --cut 0"
		}},
		"patches": {3, func(p place) string {
			p.must(os.Mkdir(p.path("flow"), 0o777))
			p.binary("flow/a.flo", []byte("PIEH"), []int32{30, 30}, noise(2*30*30))
			return "flow --patch-draw 1500 --density-neighbour 9 --seed 7 --sets 4 --fitter pca --csv"
		}},
		"particles": {3, func(p place) string {
			const images, side = 150, 8
			header := [256]int32{side, side, images, 2, 16: 1, 17: 2, 18: 3, 52: 0x2050414d, 53: 0x4444}
			p.binary("stack.mrcs", header, noise(images*side*side))
			table := "data_particles\nloop_\n_rlnImageName\n_rlnAngleRot\n_rlnAngleTilt\n_rlnAnglePsi\n"
			for i := range images {
				table += fmt.Sprintf("%d@stack.mrcs %d %d 0\n", images-i, i*137%360, i*180/images)
			}
			p.must(os.WriteFile(p.path("p.star"), []byte(table), 0o666))
			return "p.star --crop 4 --sets 6 --fitter pca --csv"
		}},
		"fewer rows than shards": {3, func(p place) string {
			p.must(os.WriteFile(p.path("t.csv"), []byte("x\ty\tb\n1\t2\t3\n4\t5\t6\n"), 0o666))
			return "t.csv --delimiter tab --base-columns b --base-space circle --no-report"
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newPlace(t, awkward+" work")
			args := c.input(p)
			p.run(c.status, "fit --out fit "+args)
			p.run(c.status, "batch --shards 3 --json"+local+args, string(p.read(p.path("fit/summary.json"))))
			p.sameFiles(p.inWork("result"))
		})
	}
}

func TestDoesOnlyWhatIsMissing(t *testing.T) {
	t.Parallel()
	p := newPlace(t, "work")
	args := p.hopf(1500, "in")
	batch := "batch --shards 2" + local + args
	p.run(0, "fit --out fit"+args)

	held := p.hold("transform-1")
	finish := p.start(p.command(batch))
	pid, _ := held()
	task, err := os.FindProcess(pid)
	p.must(err)
	p.must(task.Kill())
	p.says(finish(1), "transform-1 did not finish")
	p.run(0, "batch status --work WORK", "transform  1 of 2 done", "Not finished")
	if p.drafts() != 1 {
		t.Error("the task was not killed in mid-work")
	}
	p.started()

	// One bit of the other shard's result is lost, which only reading it shows.
	p.disguise(p.inWork("tasks/transform/0"), func(data []byte) { data[len(data)/2] ^= 1 })
	p.run(1, batch, "transform/0 was damaged")
	p.wantStarted("collect-0 transform-1")
	p.run(0, batch, "3-sphere")
	p.wantStarted("collect-0 transform-0")
	p.sameFiles(p.inWork("result"))
	if p.drafts() != 0 {
		t.Error("a draft was left behind")
	}

	p.run(0, batch+"--workers 1", "3-sphere")
	p.wantStarted("")
	p.run(0, "batch step witness --work WORK --shard 1", "done already")
	p.started()

	p.must(os.Remove(p.inWork("result/model.pb")))
	p.must(os.RemoveAll(p.inWork("tasks/locate")))
	p.run(0, batch)
	p.wantStarted("collect-0")
	p.run(0, batch+"--out elsewhere")
	p.wantStarted("collect-0")
	p.sameFiles(p.path("elsewhere"))
	p.run(0, "batch status --work WORK", "Finished. The results are in elsewhere.")
}

func TestTasksReadOnlyTheirOwnRows(t *testing.T) {
	t.Parallel()
	const rows, rowBytes = 1500, 4 * 8
	p := newPlace(t, "work")
	args := strings.Replace(p.hopf(rows, "in"), "base.npy", "base.npy.gz", 1)
	p.compress("in/base.npy")
	p.run(0, "fit --out fit"+args)
	for line := range strings.Lines(p.run(0, "batch --shards 2 --work WORK --plan-only"+args)) {
		words := strings.Fields(line)
		if words[0] == "#" {
			continue
		}
		var undo []func()
		if step := words[3]; step != "prepare" && step != "collect" {
			undo = append(undo, p.disguise(p.path("in/base.npy.gz"), func(data []byte) { clear(data) }))
		}
		if shard, ok := map[string]int{"0": 0, "1": 1}[words[len(words)-1]]; ok {
			undo = append(undo, p.disguise(p.path("in/samples.npy"), func(data []byte) {
				const half = rows / 2 * rowBytes
				copy(data[len(data)-(shard+1)*half:], bytes.Repeat([]byte{0xff}, half)) // NaN
			}))
		}
		task := p.external("sh", "-c", line)
		task.Dir = t.TempDir() // a scheduler may start it anywhere
		p.start(task)(0)
		for _, restore := range undo {
			restore()
		}
	}
	p.sameFiles(p.inWork("result"))
}

func TestNoticesChanges(t *testing.T) {
	t.Parallel()
	p := newPlace(t, "work")
	p.hopf(100, "in")
	p.must(os.Rename(p.path("in/base.npy"), p.path("base.npy")))
	const plan = "batch in --base base.npy --base-space sphere --work WORK --plan-only --shards 2 "
	const locate = "batch step locate --work WORK --shard 0"
	touch := func(name string) { p.must(os.Chtimes(p.path(name), time.Time{}, time.Now().Add(time.Hour))) }

	p.run(0, plan)
	p.run(2, plan+"--seed 1 --shards 3", "--shards: was 2, is 3", "--seed: was not given, is 1", "--restart")
	p.run(1, locate, "prepare has not finished")
	touch("base.npy")
	p.run(2, "batch step prepare --work WORK", "base.npy has changed")
	p.run(2, plan, "base.npy has changed")

	p.run(0, plan+"--restart")
	p.run(0, "batch step prepare --work WORK")
	p.must(os.WriteFile(p.path("in/more.npy"), nil, 0o666))
	p.run(2, locate, "in has changed")
	p.must(os.Remove(p.path("in/more.npy")))
	p.run(0, locate)
	p.run(1, "batch step chart --work WORK", "locate-1 has not finished")

	other := p.command(locate)
	other.Path = p.path("rebuilt")
	p.start(p.external("sh", "-c", `cp "$0" rebuilt && echo >>rebuilt`, other.Args[0]))(0)
	p.says(p.start(other)(2), "program has changed")

	touch("in/samples.npy")
	p.run(2, locate, "in/samples.npy has changed")
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	p := newPlace(t, "work")
	args := p.hopf(100, "in")
	batch := "batch --shards 2 --work WORK" + args
	p.run(2, "batch --work WORK"+args, "--shards")
	p.run(2, "batch --shards 2"+args, "--work")
	p.run(2, "batch absent.npy --shards 2 --work WORK", "absent.npy")
	p.run(2, batch+"--sets 2", "--sets")
	p.run(2, batch+"--local --partition main", "--partition")
	p.run(2, "batch status --work WORK", "no batch here")
	p.run(0, batch+"--dry-run --account lab --memory 1GiB --workers 3", "--array=0-1", "--account=lab", "--mem=1024M", "--cpus-per-task=3")
	if _, err := os.Stat(p.inWork("")); err == nil {
		t.Error("the work folder was made")
	}

	p.must(os.MkdirAll(p.inWork("tasks"), 0o777))
	p.run(2, batch+"--local", "is not a batch's")
	p.must(os.Remove(p.inWork("tasks")))

	p.disguise(p.path("in/samples.npy"), func(data []byte) {
		binary.LittleEndian.PutUint64(data[len(data)-8:], math.Float64bits(math.Inf(1)))
	})
	p.run(2, batch+"--local", "locate-1: in/samples.npy, row 99, column 3")
	p.run(0, "batch status --work WORK", "1 of 2 done, 1 failed")
	p.run(2, "batch step locate --work WORK --shard 2", "from 0 to 1")
	p.run(2, "batch step nothing --work WORK", "no step")
}
