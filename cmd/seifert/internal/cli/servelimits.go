package cli

import (
	"strings"

	"github.com/spf13/pflag"

	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/usage"
	"seifert/server"
)

// limitFlags binds flags to limits, whose present values are the defaults.
func limitFlags(l *server.Limits) *pflag.FlagSet {
	flags := pflag.NewFlagSet("limits", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.IntVar(&l.Fits, "max-fits", l.Fits, "compute up to `N` fits at once; 0 for any number")
	flags.IntVar(&l.Queue, "max-queue", l.Queue, "let up to `N` more fits wait; with 0, none may")
	flags.IntVar(&l.Streams, "max-streams", l.Streams, "keep up to `N` calls open")
	flags.IntVar(&l.RowWidth, "max-row-width", l.RowWidth, "take rows of up to `N` values")
	flags.IntVar(&l.Sets, "max-sets", l.Sets, "take covers of up to `N` sets")
	flags.IntVar(&l.Landmarks, "max-landmarks", l.Landmarks, "take covers by up to `N` balls")
	flags.IntVar(&l.Simplices, "max-simplices", l.Simplices, "take nerves of up to `N` simplices")
	flags.Var((*connect.Size)(&l.Message), "max-message", "take requests of up to this size")
	flags.Var((*connect.Size)(&l.Scratch), "max-scratch", "bound the scratch files")
	flags.DurationVar(&l.Stall, "stall-timeout", l.Stall, "end a call whose client neither sends nor reads for this `TIME`; 0 for never")
	flags.DurationVar(&l.Idle, "idle-timeout", l.Idle, "let a transform or an append pause for this `TIME` between chunks; 0 for ever")
	return flags
}

func refuseNegative(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if kind := flag.Value.Type(); (kind == "int" || kind == "duration") && strings.HasPrefix(flag.Value.String(), "-") {
			err = usage.Errorf("--%s cannot be negative", flag.Name)
		}
	})
	return err
}
