package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/outputs"
)

const (
	helpWidth = 100
	// helpIndent is the column at which a flag's description starts.
	helpIndent = 30
	// A command with fewer flags than this lists them under one heading.
	fewFlags = 16
)

// flagGroup is a heading of --help, and the names of its flags.
type flagGroup struct {
	title string
	names []string
}

func registeredBy(register func(*pflag.FlagSet)) (names []string) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	register(flags)
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return names
}

func withPrefix(names []string, prefix string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.HasPrefix(name, prefix) })
}

// flagGroups returns the groups in the order of --help. A flag belongs to the first that names it, and a
// new flag joins the group of the package that registers it.
func flagGroups() []flagGroup {
	reading, method := registeredBy(new(arrayfiles.Flags).Register), registeredBy(new(fitflags.Flags).Register)
	return []flagGroup{
		{"Common", []string{"out", "base", "base-space", "base-units", "json", "seed", "workers"}},
		{"The base, or your own cover", slices.Concat(withPrefix(method, "base-"), withPrefix(reading, "base-"),
			withPrefix(reading, "member-"), []string{"local-angles"})},
		{"Results", slices.Concat([]string{"coordinates", "angle-method", "dim", "cut", "omit-decoder"}, registeredBy(new(outputs.Flags).Register), []string{"no-report"})},
		{"Method (the defaults are chosen from the data)", method},
		{"Patches of pictures and flow fields", withPrefix(reading, "patch-")},
		{"Reading files", reading},
		{"Stored datasets and models", []string{"dataset", "dataset-rows", "store-model", "data-dir"}},
		{"Memory and time", append(registeredBy(new(connect.Host).Register), "timeout")},
		{"Calling a server", registeredBy(new(connect.Flags).Register)},
	}
}

// groupFlagsInHelp replaces the one list of flags in the help of every command.
func groupFlagsInHelp(root *cobra.Command) {
	root.SetHelpFunc(func(command *cobra.Command, _ []string) {
		var text string
		for paragraph := range strings.SplitSeq(cmp.Or(command.Long, command.Short), "\n\n") {
			if strings.Contains("\n"+paragraph, "\n ") { // a list, laid out by its author
				text += paragraph + "\n\n"
			} else {
				text += wrapped("", paragraph) + "\n"
			}
		}
		fmt.Fprint(command.OutOrStdout(), text, command.UsageString())
	})
	root.SetUsageFunc(func(command *cobra.Command) error {
		var text strings.Builder
		text.WriteString("Usage:\n")
		if command.Runnable() {
			fmt.Fprintf(&text, "  %s\n", command.UseLine())
		}
		if command.HasAvailableSubCommands() {
			fmt.Fprintf(&text, "  %s COMMAND [--help]\n\nCommands:\n", command.CommandPath())
			for _, sub := range command.Commands() {
				if sub.IsAvailableCommand() {
					fmt.Fprintf(&text, "  %-12s%s\n", sub.Name(), sub.Short)
				}
			}
		}
		if command.HasExample() {
			fmt.Fprintf(&text, "\nExamples:\n%s\n", command.Example)
		}
		_, err := fmt.Fprint(command.OutOrStderr(), text.String(), flagHelp(command))
		return err
	})
}

func flagHelp(command *cobra.Command) string {
	var flags []*pflag.Flag
	command.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden && f.Deprecated == "" && f.Name != "help" {
			flags = append(flags, f)
		}
	})
	var groups []flagGroup
	if len(flags) >= fewFlags && command.Name() != "serve" { // serve's flags share names with a client's, and not meanings
		groups = flagGroups()
	}
	var text strings.Builder
	for _, group := range groups {
		var entries string
		for _, name := range group.names {
			if i := slices.IndexFunc(flags, func(f *pflag.Flag) bool { return f.Name == name }); i >= 0 {
				entries += describeFlag(flags[i])
				flags = slices.Delete(flags, i, i+1)
			}
		}
		if entries != "" {
			fmt.Fprintf(&text, "\n%s:\n%s", group.title, entries)
		}
	}
	if len(flags) == 0 {
		return text.String()
	}
	own := "\nFlags:\n" // what is left belongs to this command alone, and so comes first
	for _, f := range flags {
		own += describeFlag(f)
	}
	return own + text.String()
}

func describeFlag(f *pflag.Flag) string {
	value, description := pflag.UnquoteUsage(f)
	if choices := strings.Split(value, "|"); len(choices) > 2 || len(f.Name+value) > helpIndent-7 && len(choices) > 1 {
		value, description = "NAME", description+". NAME is one of "+strings.Join(choices, ", ")
	}
	if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, f.DefValue) && !strings.Contains(description, "(default") {
		description += " (default " + f.DefValue + ")"
	}
	name := "--" + f.Name
	if f.Shorthand != "" {
		name = "-" + f.Shorthand + ", " + name
	}
	text, line := "", "  "+strings.TrimSpace(name+" "+value)
	if len(line) > helpIndent-2 {
		text, line = line+"\n", ""
	}
	return text + wrapped(fmt.Sprintf("%-*s", helpIndent, line), description)
}

// wrapped continues a line with the words of a text, and indents further lines to where it started.
func wrapped(line, words string) (text string) {
	indent, gap := strings.Repeat(" ", len(line)), ""
	for word := range strings.FieldsSeq(words) {
		if gap != "" && len(line+gap+word) > helpWidth {
			text, line, gap = text+line+"\n", indent, ""
		}
		line, gap = line+gap+word, " "
	}
	return text + line + "\n"
}
