package cli_test

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"seifert/client/input"
	"seifert/client/npy"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/cli"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type outcome struct {
	status         int
	stdout, stderr string
}

// seifert runs a command line, whose words are split at spaces.
func seifert(ctx context.Context, line string) outcome {
	var stdout, stderr strings.Builder
	status := cli.Run(ctx, strings.Fields(line), strings.NewReader(""), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// run wants a status, and returns the standard output.
func run(t *testing.T, status int, line string) string {
	t.Helper()
	got := seifert(t.Context(), line)
	if got.status != status {
		t.Fatalf("seifert %s: got %+v, want status %d", line, got, status)
	}
	return got.stdout
}

// refused wants exit status 2, with a message and nothing else.
func refused(t *testing.T, line, message string) {
	t.Helper()
	if got := seifert(t.Context(), line); got.status != 2 || got.stdout != "" || !strings.Contains(got.stderr, message) {
		t.Errorf("seifert %s: got %+v, want status 2 and %q", line, got, message)
	}
}

const fitHopf = "fit hopf/samples.npy --base hopf/base.npy --base-space sphere --sets 20 "

// withHopf moves to a new folder that holds a data set.
func withHopf(t *testing.T) {
	t.Chdir(t.TempDir())
	run(t, 0, "sample hopf --rows 3000 --out hopf")
}

// serve returns the address that a new server prints, and a function that closes its standard input
// and returns its exit status.
func serve(t *testing.T, listen string) (string, func() int) {
	stdin, parent := io.Pipe()
	announcement, stdout := io.Pipe()
	status := make(chan int, 1)
	go func() {
		defer stdout.Close()
		status <- cli.Run(context.Background(), []string{"serve", "--listen", listen, "--exit-with-stdin"}, stdin, stdout, io.Discard)
	}()
	stop := sync.OnceValue(func() int {
		_ = parent.Close()
		return <-status
	})
	t.Cleanup(func() { stop() })
	line, err := bufio.NewReader(announcement).ReadString('\n')
	must(t, err)
	return strings.TrimSpace(strings.TrimPrefix(line, "listening on ")), stop
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, path string, values []float64, columns int) {
	t.Helper()
	var file bytes.Buffer
	w, err := npy.NewWriter(&file, input.Float64, int64(len(values)/columns), columns)
	must(t, err)
	must(t, w.WriteValues(values))
	must(t, os.WriteFile(path, file.Bytes(), 0o666))
}

func load(t *testing.T, path string) []float64 {
	t.Helper()
	values, _, err := new(arrayfiles.Flags).Matrix(t.Context(), path)
	must(t, err)
	return values
}

// contents maps the names in a folder, hidden ones too, to what they hold.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(dir + "/" + entry.Name())
		must(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

func parse(t *testing.T, text string) (summary map[string]any) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &summary))
	return summary
}
