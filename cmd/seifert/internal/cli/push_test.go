package cli_test

import (
	"context"
	"io"
	"maps"
	"math"
	"net"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"seifert/cmd/seifert/internal/cli"
)

// keeping starts a server with a data directory, and returns its address.
func keeping(t *testing.T) string {
	t.Setenv("SEIFERT_DATA_DIR", t.TempDir())
	address, _ := serve(t, "127.0.0.1:0")
	return address
}

func prints(t *testing.T, status int, line string, parts ...string) {
	t.Helper()
	got := run(t, status, line)
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("seifert %s: got %q, want %q in it", line, got, part)
		}
	}
}

func TestDatasetGivesTheFilesOfItsArrays(t *testing.T) {
	withHopf(t)
	const arrays = " hopf/samples.npy --base hopf/base.npy"
	at := " --server " + keeping(t)
	prints(t, 0, "push scan"+arrays+" --base-space sphere"+at, "Pushed 3000 rows.")
	prints(t, 0, "push scan"+arrays+at, "Pushed 0 rows, and skipped 3000", "has 3000 rows")
	run(t, 0, fitHopf+"--no-report --out direct")
	prints(t, 0, "fit --dataset scan --sets 20 --store-model m --no-report --out kept"+at, "--dataset scan --dataset-rows 3000 --sets 20")
	run(t, 0, "transform direct/model.pb"+arrays+" --out by-file")
	run(t, 0, "transform --model m"+arrays+" --out by-name"+at)
	if !maps.Equal(contents(t, "direct"), contents(t, "kept")) || !maps.Equal(contents(t, "by-file"), contents(t, "by-name")) {
		t.Error("the files differ")
	}
	prints(t, 0, "watch scan --sets 20 --until-conclusive"+at, "3000 rows: conclusive, orientable, Euler number 1: 3-sphere")
	prints(t, 0, "datasets"+at, "scan     3000  float64 [4]  sphere", "m      scan")
	prints(t, 0, "datasets show scan --json"+at, `"base_space": "BASE_SPACE_SPHERE"`, `"name": "samples.npy `)
	prints(t, 0, "datasets show --model m"+at, "Conclusive")
	prints(t, 0, "datasets verify scan"+at, "no damage in 3000 rows")

	refused(t, "push scan hopf/base.npy --base hopf/base.npy"+at, "this asks for samples of float64 [3]")
	refused(t, "push scan"+arrays, "give --server ADDR")
	refused(t, "push scan --follow hopf --base hopf/base.npy"+at, "NAME.base.EXT")
	refused(t, "fit --dataset scan hopf/samples.npy"+at, "not both")
	refused(t, "fit --dataset scan --base hopf/base.npy"+at, "--base is about files")
	refused(t, "fit --dataset scan --dataset-rows 3001"+at, "has 3000 rows")
	refused(t, "watch scan --sets 2"+at, "--sets: ")
	run(t, 0, "datasets delete scan"+at)
	run(t, 0, "datasets delete --model m"+at)
	refused(t, "fit --dataset scan"+at, `no dataset named "scan"`)
	refused(t, "transform --model m"+arrays+" --out by-name"+at, `no model named "m"`)
}

func TestPushKnowsFilesByNameAndContents(t *testing.T) {
	t.Chdir(t.TempDir())
	const at = " --data-dir data"
	must(t, os.Mkdir("in", 0o777))
	save(t, "in/b.npy", []float64{1, 2, 3, 4}, 2)
	prints(t, 0, "push d in"+at, "has 2 rows")
	save(t, "in/a.npy", []float64{5, 6}, 2)
	save(t, "in/b.npy", []float64{1, 2, 3, 4, 7, 8}, 2)
	prints(t, 0, "push d in"+at, "Pushed 2 rows, and skipped 2", "has 4 rows")
	must(t, os.Rename("in/b.npy", "b.npy"))
	save(t, "a.npy", []float64{9, 9}, 2)
	prints(t, 0, "push d b.npy a.npy"+at, "Pushed 1 row, and skipped 3", "has 5 rows")
	save(t, "b.npy", []float64{1, 2, 3, 0, 7, 8}, 2)
	refused(t, "push d a.npy b.npy"+at, "b.npy, row 1: it differs")
	prints(t, 0, "push d b.npy --producer second"+at, "has 8 rows")
	save(t, "c.npy", []float64{1, 2, 3, math.Inf(1)}, 2)
	refused(t, "push d a.npy c.npy"+at, "c.npy, row 1, column 1: +Inf")
	prints(t, 3, "watch d --once --json"+at, `{"rows":8,"dimension":2,`)
}

// cutting passes connections on to address, and cuts each once it has carried some bytes there.
func cutting(t *testing.T, address string, bytes int64) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	var all sync.WaitGroup
	t.Cleanup(func() {
		_ = listener.Close()
		all.Wait()
	})
	all.Go(func() {
		quiet := 20 * time.Millisecond
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			far, err := net.Dial("tcp", address)
			if err != nil {
				t.Error(err)
				return
			}
			all.Go(func() { _, _ = io.Copy(near, far) })
			_, _ = io.CopyN(far, near, bytes)
			time.Sleep(quiet) // as a link does before it is known to be down; a loaded server needs longer
			quiet = min(2*quiet, time.Second)
			_, _ = near.Close(), far.Close()
		}
	})
	return listener.Addr().String()
}

func TestPushResumesAcrossDroppedConnections(t *testing.T) {
	t.Chdir(t.TempDir())
	values := make([]float64, 4000*128)
	for i := range values {
		values[i] = float64(i)
	}
	save(t, "big.npy", values, 128)
	address := keeping(t)
	got := seifert(t.Context(), "push d big.npy --patience 30s --server "+cutting(t, address, 1500_000))
	if got.status != 0 || !strings.Contains(got.stdout, "has 4000 rows") || !strings.Contains(got.stderr, "trying again") {
		t.Errorf("got %+v", got)
	}
	prints(t, 0, "push d big.npy --server "+address, "Pushed 0 rows, and skipped 4000")
}

// transcript is output that a test reads while it is written.
type transcript struct {
	mu   sync.Mutex
	text string
}

func (s *transcript) Write(data []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.text += string(data)
	return len(data), nil
}

func (s *transcript) await(t *testing.T, parts ...string) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); len(parts) > 0; time.Sleep(5 * time.Millisecond) {
		s.mu.Lock()
		text := s.text
		s.mu.Unlock()
		if strings.Contains(text, parts[0]) {
			parts = parts[1:]
		} else if time.Now().After(deadline) {
			t.Fatalf("got %q, want %q in it", text, parts[0])
		}
	}
}

func TestFollowWaitsForFinishedFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("in", 0o777))
	at := " --server " + keeping(t)
	for _, name := range []string{"a", "b", "d", "z"} {
		save(t, "in/"+name+".npy", []float64{1, 2, 3, 4}, 2)
		save(t, "in/"+name+".base.npy", []float64{0, 1}, 1)
	}
	whole, err := os.ReadFile("in/a.npy")
	must(t, err)
	must(t, os.WriteFile("in/a.npy", whole[:len(whole)-8], 0o666))
	must(t, os.Rename("in/b.base.npy", "in/b.base.npy.part"))
	must(t, os.WriteFile("in/c.csv", []byte("1.5,2.5\n3.5,4."), 0o666))
	must(t, os.WriteFile("in/c.base.csv", []byte("0.5\n1.5\n"), 0o666))
	writer, err := os.OpenFile("in/d.npy", os.O_WRONLY, 0) // it has its full size, as a mapped array would
	must(t, err)
	defer writer.Close()

	var output transcript
	var following sync.WaitGroup
	ctx, interrupt := context.WithCancel(t.Context())
	defer following.Wait()
	defer interrupt()
	following.Go(func() {
		if status := cli.Run(ctx, strings.Fields("push d --follow in --settle 20ms --base-space circle"+at), nil, &output, &output); status != 0 {
			t.Errorf("it ended with status %d", status)
		}
	})
	output.await(t, "a.npy is put off", "b.base.npy, which is not there", "may be cut short", "z.npy: Pushed 2 rows.")
	if runtime.GOOS == "linux" {
		output.await(t, "z.npy: Pushed 2 rows. The dataset d has 2 rows")
	}
	must(t, os.WriteFile("in/a.npy", whole, 0o666))
	must(t, os.Rename("in/b.base.npy.part", "in/b.base.npy"))
	must(t, os.WriteFile("in/c.csv", []byte("1.5,2.5\n3.5,4.5\n"), 0o666))
	must(t, writer.Close())
	output.await(t, "has 10 rows")
	save(t, "in/z.npy", []float64{1, 2, 3, 4, 5, 6}, 2)
	save(t, "in/z.base.npy", []float64{0, 1, 2}, 1)
	output.await(t, "z.npy: Pushed 1 row, and skipped 2 that the server had. The dataset d has 11 rows")
	prints(t, 0, "push d in/c.csv --base in/c.base.csv"+at, "Pushed 0 rows")
}
