package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/heap"
	"seifert/cmd/seifert/internal/usage"
	"seifert/server"
)

type serveJob struct {
	connect.Host
	config                  server.Config
	access                  accessFlags
	address, metricsAddress string
	exitWithStdin, private  bool
	grace                   time.Duration
	level                   slog.Level
	format                  string
}

func serveCommand() *cobra.Command {
	job := serveJob{config: server.Config{Limits: server.DefaultLimits()}}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the gRPC server",
		Long: `Serve runs the gRPC server. Once it is ready it prints "listening on ADDR" on standard output, and
it logs to standard error. On an interrupt or SIGTERM it lets the calls under way finish. On SIGHUP it
reads its tokens and certificates again.

A flag that is left out is read from the environment: --data-dir from SEIFERT_DATA_DIR, and so on.`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return job.run(command) },
	}
	flags := command.Flags()
	flags.StringVar(&job.address, "listen", "127.0.0.1:50051", "`ADDR` to listen on, host:port or unix:PATH; port 0 takes a free one")
	job.access.register(flags)
	flags.StringVar(&job.config.DataDir, "data-dir", "", "keep datasets and stored models in `DIR`")
	flags.Var((*connect.Size)(&job.config.MaxDisk), "max-disk", "bound what --data-dir holds, as in 2TiB (default: what the disk holds)")
	job.Register(flags)
	flags.AddFlagSet(limitFlags(&job.config.Limits))
	flags.DurationVar(&job.grace, "grace", 30*time.Second, "when stopping, cancel the calls that are left after this `TIME`")
	flags.BoolVar(&job.exitWithStdin, "exit-with-stdin", false, "stop at once when standard input closes, as it does when a parent dies")
	flags.BoolVar(&job.private, "private", false, "serve only the parent: no limit but memory, no flags from the environment, and --exit-with-stdin")
	flags.StringVar(&job.config.PipeDir, "pipe-dir", "", "with --private: the `DIR` of the named pipes through which the parent may pass samples")
	flags.StringVar(&job.metricsAddress, "metrics-listen", "", "serve Prometheus metrics at /metrics on `ADDR`, protected as calls are")
	flags.TextVar(&job.level, "log-level", slog.LevelInfo, "log from this `LEVEL` up: debug, info, warn or error")
	flags.StringVar(&job.format, "log-format", "text", "log in this `FORMAT`: text or json")
	return command
}

// configure completes the server's settings.
func (j *serveJob) configure(command *cobra.Command) error {
	if j.private {
		j.config.Limits, j.exitWithStdin = j.OneUser(), true
		if j.Memory == 0 {
			heap.PrepareForRows()
		}
	} else if err := connect.FromEnvironment(command.Flags()); err != nil {
		return err
	} else if j.config.PipeDir != "" {
		return usage.Errorf("--pipe-dir needs --private")
	}
	switch out, options := command.ErrOrStderr(), (&slog.HandlerOptions{Level: j.level}); j.format {
	case "text":
		j.config.Logger = slog.New(slog.NewTextHandler(out, options))
	case "json":
		j.config.Logger = slog.New(slog.NewJSONHandler(out, options))
	default:
		return usage.Errorf("--log-format must be text or json, not %q", j.format)
	}
	j.config.Metrics = j.metricsAddress != ""
	return cmp.Or(refuseNegative(command.Flags()), j.access.configure(&j.config))
}

// endpoint is an address, and what answers there.
type endpoint struct {
	address net.Addr
	banner  string
	serve   func(*server.Server, net.Listener) error
}

func (j *serveJob) endpoints() ([]endpoint, error) {
	address, err := j.access.resolve("--listen", j.address)
	all := []endpoint{{address, "listening on ", (*server.Server).Serve}}
	if err != nil || !j.config.Metrics {
		return all, err
	}
	address, err = j.access.resolve("--metrics-listen", j.metricsAddress)
	return append(all, endpoint{address, "metrics on ", (*server.Server).ServeMetrics}), err
}

func (j *serveJob) run(command *cobra.Command) (err error) {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)
	if err := j.configure(command); err != nil {
		return err
	}
	endpoints, err := j.endpoints()
	if err != nil {
		return err
	}
	s, err := j.NewServer(j.config)
	if err != nil {
		return err
	}
	// A shutdown waits for the open calls until graceful is done, and then cancels them.
	graceful, stopNow := context.WithCancel(context.Background())
	defer stopNow()
	var listeners []net.Listener
	defer func() {
		err = errors.Join(err, j.stop(graceful, stopNow, s))
		for _, listener := range listeners {
			_ = listener.Close() // removes a unix socket, even if serving never began
		}
	}()

	failed, banner := make(chan error, len(endpoints)), ""
	for _, e := range endpoints {
		listener, address, err := listen(e.address)
		if err != nil {
			return err
		}
		listeners, banner = append(listeners, listener), banner+e.banner+address+"\n"
		go func() { failed <- e.serve(s, listener) }()
	}
	if j.exitWithStdin {
		go func() {
			_, _ = io.Copy(io.Discard, command.InOrStdin()) // a failure to read counts as the end of the input
			stopNow()
		}()
	}
	if err := show(command, "%s", banner); err != nil {
		return err
	}
	for daily := time.Tick(24 * time.Hour); ; {
		select {
		case <-hangups:
			j.reload(s)
		case <-daily:
			if j.config.TLS != nil {
				warnOfExpiry(j.config.Logger, j.config.TLS.Certificates[0].Leaf)
			}
		case err := <-failed:
			return err
		case <-command.Context().Done():
			j.config.Logger.Info("stopping", "grace", j.grace)
			return nil
		case <-graceful.Done():
			return nil
		}
	}
}

// reload reads the tokens and certificates again. If any cannot be used, the old ones all stay.
func (j *serveJob) reload(s *server.Server) {
	fresh := server.Config{Logger: j.config.Logger}
	err := j.access.configure(&fresh)
	if err == nil {
		err = s.Reload(fresh)
	}
	if err != nil {
		j.config.Logger.Error("the credentials were not reloaded, and the old ones stay in use", "error", err)
		return
	}
	j.config.TLS = fresh.TLS
	j.config.Logger.Info("reloaded the credentials", "tokens", len(fresh.Tokens))
}

func (j *serveJob) stop(graceful context.Context, stopNow func(), s *server.Server) error {
	defer time.AfterFunc(j.grace, stopNow).Stop()
	if err := s.Shutdown(graceful); !errors.Is(err, context.Canceled) {
		return err
	}
	j.config.Logger.Debug("stopped without waiting for calls")
	return nil
}
