// Package cli is the seifert command line: one file for each command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client/input"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
)

// The exit statuses.
const (
	exitOK = iota
	exitFailure
	exitUsage
	exitInconclusive
)

// errInconclusive ends a command that has already said why.
var errInconclusive = errors.New("inconclusive")

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "seifert",
		Short: "Find the circle bundle that samples fill",
		Long: `Seifert finds the circle bundle that samples fill, says whether the answer can be trusted,
and gives coordinates that respect it. Start with "seifert demo".

Exit status: 0 conclusive, 3 inconclusive, 2 bad usage or input, 1 anything else.`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, command := range append(datasetCommands(),
		batchCommand(), decodeCommand(), demoCommand(), drawReportCommand(), fitCommand(), inspectCommand(), readCommand(),
		sampleCommand(), serveCommand(), transformCommand(), versionCommand(),
	) {
		command.Flags().SortFlags = false
		root.AddCommand(command)
	}
	groupFlagsInHelp(root)
	return root
}

// Run runs a command line, and returns its exit status. Ending ctx interrupts it.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root, parsed, started := rootCommand(), false, time.Now()
	root.PersistentPreRun = func(*cobra.Command, []string) { parsed = true }
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
	stdout, stderr = render.Printable(stdout), render.Printable(stderr)
	root.SetOut(stdout)
	root.SetErr(stderr)

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, errInconclusive):
		return exitInconclusive
	case !parsed:
		fmt.Fprintf(stderr, "seifert: %v\nSee \"%s --help\".\n", err, command.CommandPath())
		return exitUsage
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "seifert: interrupted")
		return exitFailure
	}
	fmt.Fprintln(stderr, "seifert:", describe(err)+advice(err, command.Flags(), time.Since(started)))
	if isUsage(err) {
		return exitUsage
	}
	return exitFailure
}

func isUsage(err error) bool {
	_, ours := errors.AsType[usage.Error](err)
	_, file := errors.AsType[*input.Error](err)
	return ours || file || status.Code(err) == codes.InvalidArgument
}

// describe drops gRPC's wrapping from a status.
func describe(err error) string {
	s := status.Convert(err)
	if s.Code() == codes.Unavailable {
		return "the server is unavailable: " + s.Message()
	}
	return s.Message()
}

// advice names the flag that bears on a failed call, if one does.
func advice(err error, flags *pflag.FlagSet, elapsed time.Duration) string {
	switch status.Code(err) {
	case codes.Unavailable:
		// A TLS server just hangs up on a client without TLS, so that cause looks like any other.
		if flags.Lookup("ca-file") != nil && !flags.Changed("ca-file") && !flags.Changed("tls") {
			return "; if it uses TLS, see --ca-file"
		}
	case codes.DeadlineExceeded:
		// If our time has not run out, the limit was the server's, and its message names it.
		if timeout, _ := flags.GetDuration("timeout"); timeout > 0 && elapsed >= timeout {
			return "; the time allowed by --timeout ran out"
		}
	case codes.Unauthenticated:
		return "; see --token-file and --cert-file"
	}
	return ""
}

func warn(command *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		command.PrintErrln("seifert: warning:", warning)
	}
}

// show prints to standard output, and reports a failure to.
func show(command *cobra.Command, format string, args ...any) error {
	_, err := fmt.Fprintf(command.OutOrStdout(), format, args...)
	return err
}
