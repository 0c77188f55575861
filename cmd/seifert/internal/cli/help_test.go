package cli

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestHelpListsEachFlagOnceWithin100Columns(t *testing.T) {
	var check func(*cobra.Command)
	check = func(command *cobra.Command) {
		var out strings.Builder
		Run(t.Context(), append(strings.Fields(command.CommandPath())[1:], "--help"), nil, &out, &out)
		for line := range strings.SplitSeq(out.String(), "\n") {
			if utf8.RuneCountInString(line) > 100 {
				t.Errorf("%s: this line of its help is too long: %s", command.CommandPath(), line)
			}
		}
		listed := strings.ReplaceAll(out.String(), "\n", " \n")
		command.Flags().VisitAll(func(f *pflag.Flag) {
			if n := strings.Count(listed, "\n  --"+f.Name+" "); n != 1 && !f.Hidden && f.Shorthand == "" {
				t.Errorf("%s: --%s is listed %d times", command.CommandPath(), f.Name, n)
			}
		})
		if command.Name() == "fit" && strings.Contains(out.String(), "\nFlags:") {
			t.Errorf("a flag of fit is in no group; add it to flagGroups:\n%s", out.String())
		}
		for _, sub := range command.Commands() {
			check(sub)
		}
	}
	check(rootCommand())
}
