//go:build linux

package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"seifert/client"
	"seifert/cmd/seifert/internal/cli"
	"seifert/engine/synth"
)

// TestMain lets the test binary stand in for the command, so that the race detector sees the server too.
func TestMain(m *testing.M) {
	if os.Getenv("RUN_AS_SEIFERT") != "" {
		main()
	}
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "SEIFERT_") {
			_ = os.Unsetenv(name) // a failure shows in the tests
		}
	}
	m.Run()
}

var soak = flag.Bool("soak", false, "run the tests of load and failure at full size; see make soak")

// scaled chooses between the size of a test in CI and its size with -soak.
func scaled(usual, full int) int {
	if *soak {
		return full
	}
	return usual
}

// process is a running "seifert serve".
type process struct {
	t                *testing.T
	pid              int
	address, metrics string
	logFile          string
	// stop sends SIGTERM, and wants a clean exit.
	stop func()
}

// serve starts a server on loopback. A word of the form NAME=VALUE goes into its environment.
func serve(t *testing.T, line string) *process {
	t.Helper()
	command := exec.Command(os.Args[0], "serve", "--exit-with-stdin")
	command.Env = append(os.Environ(), "RUN_AS_SEIFERT=1", "GOMAXPROCS=2", "GORACE=atexit_sleep_ms=0",
		"SEIFERT_LISTEN=127.0.0.1:0", "SEIFERT_METRICS_LISTEN=127.0.0.1:0")
	for word := range strings.FieldsSeq(line) {
		if strings.Contains(word, "=") {
			command.Env = append(command.Env, word)
		} else {
			command.Args = append(command.Args, word)
		}
	}
	p := &process{t: t, logFile: filepath.Join(t.TempDir(), "log")}
	log, err := os.Create(p.logFile)
	must(t, err)
	defer log.Close()
	command.Stderr = log
	_, err = command.StdinPipe()
	must(t, err)
	stdout, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	p.pid, p.stop = command.Process.Pid, sync.OnceFunc(func() {
		must(t, command.Process.Signal(syscall.SIGTERM))
		defer time.AfterFunc(time.Minute, func() { _ = command.Process.Kill() }).Stop()
		if err := command.Wait(); err != nil {
			t.Errorf("the server ended with %v:\n%s", err, p.log())
		}
	})
	t.Cleanup(p.stop)
	if _, err := fmt.Fscanf(bufio.NewReader(stdout), "listening on %s\nmetrics on %s\n", &p.address, &p.metrics); err != nil {
		t.Fatalf("the server did not start: %v", err)
	}
	return p
}

func (p *process) log() string {
	text, err := os.ReadFile(p.logFile)
	must(p.t, err)
	return string(text)
}

// dial returns a connection of its own, which is plain unless the options say otherwise.
func (p *process) dial(options ...grpc.DialOption) *grpc.ClientConn {
	conn, err := grpc.NewClient(p.address, append([]grpc.DialOption{grpc.WithTransportCredentials(insecure.NewCredentials())}, options...)...)
	must(p.t, err)
	p.t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// metrics maps each series, with its labels, to its value.
type metrics map[string]float64

func (p *process) scrape() metrics {
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true, DisableCompression: true}}).Get("http://" + p.metrics + "/metrics")
	must(p.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(p.t, err)
	all := metrics{}
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) == 2 {
			all[words[0]], _ = strconv.ParseFloat(words[1], 64)
		}
	}
	return all
}

func (m metrics) fitsEnded(code string) float64 {
	return m[`grpc_server_handled_total{grpc_code="`+code+`",grpc_method="Fit",grpc_service="seifert.v1.SeifertService",grpc_type="bidi_stream"}`]
}

// eventually waits for a condition, for as long as a loaded machine could need.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for ctx := patient(t); !holds(); time.Sleep(20 * time.Millisecond) {
		if ctx.Err() != nil {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	return ctx
}

// run runs a command line in this process, and wants a status and a part of what it prints.
func run(t *testing.T, line string, status int, part string) {
	t.Helper()
	var output strings.Builder
	if got := cli.Run(patient(t), strings.Fields(line), strings.NewReader(""), &output, &output); got != status || !strings.Contains(output.String(), part) {
		t.Errorf("seifert %s: got status %d and %q, want %d and %q", line, got, &output, status, part)
	}
}

func sample(t *testing.T, name string, rows int) client.Input {
	set, err := synth.Make(name, synth.Options{Rows: rows, Seed: 1})
	must(t, err)
	return client.Input{Samples: client.Slice(set.Float64, set.Shape...), Base: client.Slice(set.Base, set.BaseColumns)}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
