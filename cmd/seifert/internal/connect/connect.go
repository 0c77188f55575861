// Package connect gives a command its client: of a remote server, or of one in the same process.
package connect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"github.com/spf13/pflag"

	"seifert/client"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	"seifert/internal/machine"
	"seifert/server"
)

// Host holds the flags of a process that runs the service itself.
type Host struct {
	Memory  Size
	Scratch string
}

// Register adds the flags.
func (h *Host) Register(flags *pflag.FlagSet) {
	flags.Var(&h.Memory, "memory", "bound the memory, as in 512MiB; rows past it go to disk (default half of the machine's)")
	flags.StringVar(&h.Scratch, "scratch", "", "`DIR` for temporary files (default the system's)")
}

// FitMemory is the most that one user's fit may need: --memory, or else the machine's. A small --memory
// sends rows to disk, but does not refuse an ordinary fit.
func (h *Host) FitMemory() int64 {
	const ordinaryFit = 256 << 20
	return max(cmp.Or(int64(h.Memory), machine.Memory()), ordinaryFit)
}

// OneUser returns the limits of a server with one user, which refuses only what would not fit in memory.
func (h *Host) OneUser() server.Limits { return server.Limits{Memory: true, FitMemory: h.FitMemory()} }

// NewServer completes config from the flags, and holds the garbage collector to the same bound.
func (h *Host) NewServer(config server.Config) (*server.Server, error) {
	runtimeBytes := int64(64 << 20) // for what the server does not count: buffers, stacks and garbage
	if config.Limits.Fits > 0 {
		runtimeBytes /= 4 // with many clients the heap grows quickly, and the collector overshoots its bound
	}
	config.Memory, config.ScratchDir = int64(h.Memory), h.Scratch
	s, err := server.New(config)
	if failure, ok := errors.AsType[*fs.PathError](err); ok && h.Scratch != "" && filepath.Dir(failure.Path) == filepath.Clean(h.Scratch) {
		return nil, usage.Errorf("--scratch: %w", err)
	} else if err != nil {
		return nil, err
	}
	if h.Memory > 0 {
		debug.SetMemoryLimit(int64(h.Memory) + runtimeBytes)
	}
	return s, nil
}

// Flags says where calls go.
type Flags struct {
	Host
	Server  string
	DataDir string
	Timeout time.Duration
	Wait    bool
	Retries int

	credentials credentials
}

// Register adds the flags.
func (f *Flags) Register(flags *pflag.FlagSet) {
	flags.StringVar(&f.Server, "server", "", "call the server at `ADDR`, host:port or unix:PATH (default $SEIFERT_SERVER, else work in this process)")
	f.Server = os.Getenv("SEIFERT_SERVER")
	flags.DurationVar(&f.Timeout, "timeout", 0, "give up on the call after this `TIME`, as in 90s or 2h")
	flags.BoolVar(&f.Wait, "wait-for-server", false, "wait for the server to come up")
	flags.IntVar(&f.Retries, "retries", 0, "try up to `N` more times while the server is unavailable or busy")
	f.credentials.register(flags)
	flags.StringVar(&f.DataDir, "data-dir", "", "without --server, use the datasets and stored models in `DIR`")
	f.Host.Register(flags)
}

func warn(message string) { fmt.Fprintln(render.Printable(os.Stderr), "seifert: warning:", message) }

// Client returns the client, and a function that closes it along with any server of its own.
func (f *Flags) Client() (*client.Client, func(), error) {
	if f.Timeout < 0 || f.Retries < 0 {
		return nil, nil, usage.Errorf("--timeout and --retries cannot be negative")
	}
	options := []client.Option{client.WithTimeout(f.Timeout), client.WithRetries(f.Retries)}
	if f.Wait {
		options = append(options, client.WithWaitForReady())
	}
	if f.Server == "" {
		if f.credentials.given() {
			return nil, nil, usage.Errorf("TLS and tokens are for a remote server, so give --server")
		}
		s, err := f.NewServer(server.Config{DataDir: f.DataDir, Limits: f.OneUser(), Warn: warn})
		if err != nil {
			return nil, nil, err
		}
		return client.New(s.Conn(), options...), func() { _ = s.Shutdown(context.Background()) }, nil
	}
	if f.Memory > 0 || f.DataDir != "" {
		return nil, nil, usage.Errorf("--memory and --data-dir belong on the command line of the server that --server or $SEIFERT_SERVER names")
	}
	trust, err := f.credentials.options()
	if err != nil {
		return nil, nil, err
	}
	c, err := client.Dial(f.Server, append(options, trust...)...)
	if err != nil {
		return nil, nil, usage.Errorf("--server: %w", err)
	}
	return c, func() { _ = c.Close() }, nil
}
