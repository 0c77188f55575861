// Package cli is the seifert command line: one file for each command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"seifert/client/input"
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

// Run runs a command line, and returns its exit status. Ending ctx interrupts it.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	parsed := false
	root := &cobra.Command{
		Use:   "seifert",
		Short: "Find the circle bundle that samples fill",
		Long: `Seifert finds the circle bundle that samples fill, says whether the answer can be trusted,
and gives coordinates that respect it. Start with "seifert demo".

Exit status: 0 conclusive, 3 inconclusive, 2 bad usage or input, 1 anything else.`,
		Version:          version(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { parsed = true },
	}
	for _, command := range append(datasetCommands(),
		batchCommand(), demoCommand(), fitCommand(), inspectCommand(), sampleCommand(), serveCommand(), transformCommand(), versionCommand(),
	) {
		command.Flags().SortFlags = false
		root.AddCommand(command)
	}
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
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
	fmt.Fprintln(stderr, "seifert:", describe(err))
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
	switch s := status.Convert(err); s.Code() {
	case codes.Unavailable:
		if strings.Contains(s.Message(), "server preface") { // what a TLS server does to a client without it
			return "the server is unavailable: " + s.Message() + "; if it uses TLS, see --ca-file"
		}
		return "the server is unavailable: " + s.Message()
	case codes.DeadlineExceeded:
		if strings.HasPrefix(s.Message(), "the client ") { // the server's patience ran out, and not ours
			return s.Message()
		}
		return "the time allowed by --timeout ran out: " + s.Message()
	case codes.Unauthenticated:
		return s.Message() + "; see --token-file and --cert-file"
	default:
		return s.Message()
	}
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
