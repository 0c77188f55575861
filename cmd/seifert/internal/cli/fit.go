package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"seifert/client"
	"seifert/client/report"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/heap"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/render"
	pb "seifert/gen/go/seifert/v1"
)

func fitCommand() *cobra.Command {
	var (
		files   arrayfiles.Flags
		options fitflags.Flags
		job     fitJob
		stored  datasetFit
	)
	// These flags decide the answer, so they are the ones that repeat it.
	deciding := pflag.NewFlagSet("", pflag.ContinueOnError)
	deciding.SortFlags = false
	stored.register(deciding)
	options.Register(deciding)
	files.Register(deciding)

	command := &cobra.Command{
		Use:   "fit INPUT... | --dataset NAME",
		Short: "Classify the circle bundle that samples fill",
		Long: `Fit reads samples, one to a row, and tells which circle bundle they fill. A folder means the
files in it. Give each row's base point with --base and --base-space, or have it computed
with --base-map; flow fields, pictures and STAR tables bring their own.`,
		Example: `  seifert fit samples.npy --base base.npy --base-space sphere --out result
  seifert fit flow/ --json
  seifert fit --dataset scan --store-model scan-v1 --server HOST:PORT`,
		RunE: func(command *cobra.Command, paths []string) error {
			if command.Flags().Changed("dataset") || command.Flags().Changed("dataset-rows") {
				return stored.run(command, paths, &options, &job, deciding)
			}
			if job.connection.Memory == 0 && job.connection.Server == "" {
				heap.Prepare()
			}
			ctx, progress := command.Context(), render.NewProgress(command.ErrOrStderr())
			files.Read.ScratchDir, files.Read.Workers = job.connection.Scratch, int(options.Given.Workers)
			files.Read.Patches.Seed, files.Read.Distances = options.Given.Seed, options.Given.DistanceMatrix
			files.Read.Memory = int64(job.connection.Memory)
			progress.Show("read", 0, 0)
			set, err := files.Open(ctx, paths)
			progress.Clear()
			if err != nil {
				return err
			}
			defer set.Close()
			warn(command, slices.Concat(set.Warnings, job.out.Warnings(paths)))
			opts, err := options.Options(ctx, &files, set)
			if err != nil {
				return err
			}
			return job.run(command, set, opts, howToRepeat(paths, deciding))
		},
	}
	command.Flags().AddFlagSet(deciding)
	command.Flags().StringVar(&job.storeModel, "store-model", "", "keep the model on the server as `NAME`, for transform --model")
	job.register(command.Flags())
	return command
}

func howToRepeat(words []string, deciding *pflag.FlagSet) func(*pb.Summary) string {
	return func(s *pb.Summary) string {
		// On its own cover, a fit that only another attempt contradicted would pass.
		if !s.GetConclusive() {
			return ""
		}
		return "\nTo repeat this fit without a search:\n  " + repeat(words, deciding, s.GetSettings()) + "\n"
	}
}

// fitJob is what fit and demo share: where the work is done, and what becomes of the result.
type fitJob struct {
	out            outputs.Flags
	connection     connect.Flags
	json, noReport bool
	storeModel     string
	// dataset is set if the server has the rows.
	dataset *datasetFit
}

func (j *fitJob) register(flags *pflag.FlagSet) {
	flags.BoolVar(&j.json, "json", false, "print the summary alone, as JSON")
	j.out.Register(flags)
	flags.BoolVar(&j.noReport, "no-report", false, "leave out report.html")
	j.connection.Register(flags)
}

// run fits, writes the files and prints the result. As text, it ends with what closing returns.
func (j *fitJob) run(command *cobra.Command, set *arrayfiles.Set, opts *pb.FitOptions, closing func(*pb.Summary) string) error {
	if err := j.out.Check(); err != nil {
		return err
	}
	opts.OmitTrivializations, opts.OmitCoordinates, opts.OmitModel = true, true, true
	var (
		results *outputs.Results
		written []string
		err     error
	)
	if j.out.Dir != "" {
		var report outputs.Report
		if !j.noReport {
			report = j.report(command, set, int(opts.GetWorkers()))
		}
		if results, err = j.out.OpenFit(set, report); err != nil {
			return err
		}
		defer results.Discard()
		opts.Extras = j.out.Extras()
		opts.Extras.FiberAngles = opts.Extras.FiberAngles || report != nil
		opts.OmitTrivializations, opts.OmitCoordinates, opts.OmitModel = report == nil, false, false
	}
	summary, err := j.call(command, set, opts, results)
	if err == nil && results != nil {
		written, err = results.Commit()
	}
	if err != nil {
		return err
	}

	if j.json {
		err = show(command, "%s", render.JSON(summary))
	} else {
		err = show(command, "%s%s%s", render.Text(summary), wrote(written, j.out.Dir), closing(summary))
	}
	if err == nil && !summary.GetConclusive() {
		return errInconclusive
	}
	return err
}

func (j *fitJob) report(command *cobra.Command, set *arrayfiles.Set, workers int) outputs.Report {
	if j.dataset != nil {
		return guardReport(command, report.Options{Title: j.dataset.name, Workers: workers})
	}
	return newReport(command, set, workers)
}

// call makes the Fit call, and passes its events to results unless that is nil.
func (j *fitJob) call(command *cobra.Command, set *arrayfiles.Set, opts *pb.FitOptions, results *outputs.Results) (*pb.Summary, error) {
	in, storage := set.Input, []client.FitOption{client.StoreModel(j.storeModel)}
	if j.dataset != nil {
		in, storage = client.Input{}, append(storage, client.FromDataset(j.dataset.name), client.FirstRows(set.Rows()))
	}
	dial := j.connection.Client
	if j.storeModel != "" {
		dial = func() (*client.Client, func(), error) { return keeper(&j.connection) }
	}
	service, disconnect, err := dial()
	if err != nil {
		return nil, err
	}
	defer disconnect()
	progress := render.NewProgress(command.ErrOrStderr())
	defer progress.Clear()

	var summary *pb.Summary
	err = service.FitStream(command.Context(), in, opts, func(event *pb.FitResponse) error {
		switch e := event.GetEvent().(type) {
		case *pb.FitResponse_Progress:
			progress.Show(e.Progress.GetStage(), e.Progress.GetDone(), e.Progress.GetTotal())
		case *pb.FitResponse_Coordinates:
			progress.Show("coordinates", e.Coordinates.GetFirstRow()+e.Coordinates.GetRows(), set.Rows())
		case *pb.FitResponse_Summary:
			summary = e.Summary
			summary.Notes = slices.Concat(set.Notes, summary.Notes)
		}
		if results == nil {
			return nil
		}
		return results.Event(event)
	}, storage...)
	return summary, invalidName(set.Locate(err))
}

func wrote(names []string, dir string) string {
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf("\nWrote %s to %s.\n", strings.Join(names, ", "), dir)
}

// repeat is the command line with the user's own flags, and with what the search chose.
func repeat(paths []string, given *pflag.FlagSet, chosen *pb.Settings) string {
	settled := map[string]string{"fitter": chosen.GetFitter(), "metric": chosen.GetMetric()}
	if found := chosen.GetBaseMap(); found == "point" || found == "circular" || found == "toroidal" {
		settled["base-map"] = found
	}
	if chosen.GetCover() != "given" {
		settled["sets"] = fmt.Sprint(chosen.GetSets())
	}
	if chosen.GetComponents() > 0 {
		settled["components"] = fmt.Sprint(chosen.GetComponents())
	}
	words := append([]string{"seifert", "fit"}, paths...)
	given.VisitAll(func(flag *pflag.Flag) {
		name, value := "--"+flag.Name, flag.Value.String()
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		switch {
		case settled[flag.Name] != "":
			words = append(words, name, settled[flag.Name])
		case !flag.Changed || value == "":
		case flag.NoOptDefVal == "":
			words = append(words, name, value)
		case value == flag.NoOptDefVal:
			words = append(words, name)
		}
	})
	return render.Command(words...)
}
