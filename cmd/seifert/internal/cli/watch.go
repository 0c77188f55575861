package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/render"
	pb "seifert/gen/go/seifert/v1"
)

// errSeenEnough ends a watch that has what it was waiting for.
var errSeenEnough = errors.New("seen enough")

type watchJob struct {
	options                     fitflags.Flags
	connection                  connect.Flags
	watch                       client.WatchOptions
	json, once, untilConclusive bool
}

func watchCommand() *cobra.Command {
	var job watchJob
	command := &cobra.Command{
		Use:   "watch DATASET",
		Short: "Show the answer on a dataset as its rows arrive",
		Long: `Watch prints the answer on a dataset's rows so far, and again whenever more have arrived. While it is
inconclusive it says why, and where the base has the fewest samples. It runs until interrupted, and
reconnects by itself.`,
		Example: "  seifert watch scan --until-conclusive --server HOST:PORT",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return withKeeper(&job.connection, func(service *client.Client) error { return job.run(command, service, args[0]) })
		},
	}
	flags := command.Flags()
	flags.BoolVar(&job.untilConclusive, "until-conclusive", false, "stop at the first conclusive answer")
	flags.BoolVar(&job.once, "once", false, "stop after the first answer, with status 3 if it is inconclusive")
	flags.DurationVar(&job.watch.Interval, "interval", 0, "least `TIME` between updates (default 1s, or as long as the last one took)")
	flags.BoolVar(&job.json, "json", false, "print each summary as one line of JSON")
	job.options.Register(flags)
	for _, name := range []string{"coordinates", "angle-method", "dim", "cut", "distance-matrix"} {
		flags.Lookup(name).Hidden = true // accepted, so that a fit's flags can be reused
	}
	registerPatience(flags, &job.watch.Reconnect)
	job.connection.Register(flags)
	return command
}

func registerPatience(flags *pflag.FlagSet, r *client.Reconnect) {
	flags.DurationVar(&r.Patience, "patience", time.Hour, "after losing the server, go on trying for this `TIME`")
}

// reconnecting has each outage told. To the client a patience of 0 would mean its default.
func reconnecting(command *cobra.Command, r client.Reconnect) client.Reconnect {
	return client.Reconnect{Patience: cmp.Or(r.Patience, -1), Lost: func(err error) {
		warn(command, []string{describe(err) + "; trying again"})
	}}
}

func (j *watchJob) run(command *cobra.Command, service *client.Client, dataset string) (err error) {
	ctx, noFiles := command.Context(), new(arrayfiles.Set)
	if j.watch.Fit, err = j.options.Options(ctx, new(arrayfiles.Flags), noFiles); err != nil {
		return err
	}
	progress := render.NewProgress(command.ErrOrStderr())
	defer progress.Clear()
	j.watch.Queued = func(p *pb.Progress) { progress.Show(p.GetStage(), p.GetDone(), p.GetTotal()) }
	j.watch.Reconnect = reconnecting(command, j.watch.Reconnect)
	err = service.Watch(ctx, dataset, j.watch, func(update *pb.WatchUpdate) error {
		progress.Clear()
		switch conclusive, err := update.GetSummary().GetConclusive(), show(command, "%s", j.text(update)); {
		case err != nil:
			return err
		case conclusive && (j.once || j.untilConclusive):
			return errSeenEnough
		case j.once:
			return errInconclusive
		}
		return nil
	})
	if errors.Is(err, errSeenEnough) || ctx.Err() != nil && !j.once && !j.untilConclusive {
		return nil
	}
	return noFiles.Locate(err)
}

func (j *watchJob) text(update *pb.WatchUpdate) string {
	s := update.GetSummary()
	if j.json {
		var line bytes.Buffer
		_ = json.Compact(&line, render.JSON(s)) // it fails only on what is not JSON
		return line.String() + "\n"
	}
	text := fmt.Sprintf("%s  %s: %s\n", time.Now().Format(time.TimeOnly), render.Count(s.GetRows(), "row"), verdict(s))
	if s.DirectionCoverage != nil {
		text += "  Directions: " + render.Coverage(s) + "\n"
	}
	for _, reason := range s.GetReasons() {
		text += "  - " + reason + "\n"
	}
	if !s.GetConclusive() && len(update.GetSetRows()) > 0 {
		text += "  Fewest rows: " + thinnest(update) + ".\n"
	}
	return text
}

// thinnest names the sets of the cover that have the fewest rows, with their centres.
func thinnest(update *pb.WatchUpdate) string {
	const named = 3
	rows := update.GetSetRows()
	sets := make([]int, len(rows))
	for set := range sets {
		sets[set] = set
	}
	slices.SortStableFunc(sets, func(a, b int) int { return cmp.Compare(rows[a], rows[b]) })
	centres, _ := client.Values[float64](update.GetCover().GetCentres()) // a given cover has none
	columns := len(centres) / len(rows)
	var places []string
	for _, set := range sets[:min(named, len(sets))] {
		place := fmt.Sprintf("%d in set %d", rows[set], set)
		if columns > 0 {
			place += fmt.Sprintf(" at %.2f", centres[set*columns:][:columns])
		}
		places = append(places, place)
	}
	return strings.Join(places, ", ")
}
