package cli

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/usage"
	"seifert/server"
)

type serveJob struct {
	connect.Host
	address                 string
	insecure, exitWithStdin bool
	dataDir                 string
	maxDisk                 connect.Size
	grace                   time.Duration
	level                   slog.Level
}

func serveCommand() *cobra.Command {
	var job serveJob
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the gRPC server",
		Long: `Serve runs the gRPC server. Once it is ready it prints "listening on ADDR" on standard output, and
it logs to standard error. On an interrupt or SIGTERM it lets the calls under way finish.`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return job.run(command) },
	}
	flags := command.Flags()
	flags.StringVar(&job.address, "listen", "127.0.0.1:50051", "`ADDR` to listen on, host:port or unix:PATH; port 0 takes a free one")
	flags.BoolVar(&job.insecure, "insecure", false, "allow an address beyond loopback, with neither encryption nor authentication")
	flags.StringVar(&job.dataDir, "data-dir", "", "keep datasets and stored models in `DIR`")
	flags.Var(&job.maxDisk, "max-disk", "bound what --data-dir holds, as in 2TiB (default: what the disk holds)")
	job.Register(flags)
	flags.DurationVar(&job.grace, "grace", 30*time.Second, "when stopping, cancel the calls that are left after this `TIME`")
	flags.BoolVar(&job.exitWithStdin, "exit-with-stdin", false, "stop at once when standard input closes, as it does when a parent dies")
	flags.TextVar(&job.level, "log-level", slog.LevelInfo, "log from this `LEVEL` up: debug, info, warn or error")
	return command
}

func (j *serveJob) run(command *cobra.Command) error {
	logger := slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: j.level}))
	s, err := j.NewServer(server.Config{DataDir: j.dataDir, MaxDisk: int64(j.maxDisk), Logger: logger})
	if err != nil {
		return err
	}
	// Ending patience cancels the calls that a shutdown is waiting for.
	patience, losePatience := context.WithCancel(context.Background())
	defer losePatience()
	defer func() {
		defer time.AfterFunc(j.grace, losePatience).Stop()
		if s.Shutdown(patience) != nil {
			logger.Debug("stopped without waiting for calls")
		}
	}()

	listener, address, err := j.listen()
	if err != nil {
		return err
	}
	defer listener.Close() // removes a unix socket, even if serving never began
	failed := make(chan error, 1)
	go func() { failed <- s.Serve(listener) }()
	if j.exitWithStdin {
		go func() {
			_, _ = io.Copy(io.Discard, command.InOrStdin()) // an error is an end too
			losePatience()
		}()
	}
	if err := show(command, "listening on %s\n", address); err != nil {
		return err
	}
	select {
	case err = <-failed:
	case <-command.Context().Done():
	case <-patience.Done():
	}
	return err
}

// listen also returns the address that was bound, as a client would name it.
func (j *serveJob) listen() (net.Listener, string, error) {
	if path, ok := strings.CutPrefix(j.address, "unix:"); ok {
		if path = strings.TrimPrefix(path, "//"); path == "" {
			return nil, "", usage.Errorf("--listen: unix: needs a path")
		}
		removeDeadSocket(path)
		listener, err := net.Listen("unix", path)
		return listener, "unix:" + path, err
	}
	address, err := net.ResolveTCPAddr("tcp", j.address)
	if err != nil {
		return nil, "", usage.Errorf("--listen: %w", err)
	}
	if !address.IP.IsLoopback() && !j.insecure {
		return nil, "", usage.Errorf("--listen %s would let other machines call the server, with neither encryption nor "+
			"authentication; listen on 127.0.0.1 or unix:PATH, or pass --insecure", j.address)
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, "", err
	}
	return listener, listener.Addr().String(), nil
}

// removeDeadSocket clears away the socket of a server that was killed, and nothing else.
func removeDeadSocket(path string) {
	if info, err := os.Lstat(path); err != nil || info.Mode().Type() != fs.ModeSocket {
		return
	}
	conn, err := net.Dial("unix", path)
	if err == nil {
		_ = conn.Close()
	} else if errors.Is(err, syscall.ECONNREFUSED) {
		_ = os.Remove(path) // if this fails, so does listening, which says why
	}
}
