package cli

import (
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/usage"
)

// datasetFit is a fit of rows that the server has.
type datasetFit struct {
	name string
	rows int64
}

func (d *datasetFit) register(flags *pflag.FlagSet) {
	flags.StringVar(&d.name, "dataset", "", "fit the rows that the server keeps as `NAME`, in place of files")
	flags.Int64Var(&d.rows, "dataset-rows", 0, "fit only the dataset's first `N` rows (default those it has now)")
}

func (d *datasetFit) run(command *cobra.Command, paths []string, options *fitflags.Flags, job *fitJob, deciding *pflag.FlagSet) error {
	switch {
	case d.name == "":
		return usage.Errorf("give the dataset's name with --dataset")
	case len(paths) > 0:
		return usage.Errorf("give files or --dataset, not both")
	}
	var err error
	reading := pflag.NewFlagSet("", pflag.ContinueOnError)
	new(arrayfiles.Flags).Register(reading)
	reading.VisitAll(func(flag *pflag.Flag) {
		if command.Flags().Changed(flag.Name) {
			err = usage.Errorf("--%s is about files, and has no effect on --dataset; give it to push", flag.Name)
		}
	})
	if err != nil {
		return err
	}
	err = withKeeper(&job.connection, func(service *client.Client) error {
		dataset, _, err := service.Dataset(command.Context(), d.name)
		switch {
		case err != nil:
		case !command.Flags().Changed("dataset-rows"):
			// The files need the count beforehand, and it makes the fit one that can be repeated.
			d.rows, deciding.Lookup("dataset-rows").Changed = dataset.GetRows(), true
		case d.rows < 0 || d.rows > dataset.GetRows():
			err = usage.Errorf("--dataset-rows is %d, but the dataset has %d rows", d.rows, dataset.GetRows())
		}
		return err
	})
	if err != nil {
		return err
	}
	set := &arrayfiles.Set{Input: client.Input{Samples: elsewhere(d.rows)}}
	opts, err := options.Options(command.Context(), new(arrayfiles.Flags), set)
	if err != nil {
		return err
	}
	job.dataset = d
	return job.run(command, set, opts, howToRepeat(whereKept(&job.connection), deciding))
}

// elsewhere is a number of rows that only the server can read.
type elsewhere int64

func (e elsewhere) Rows() int64 { return int64(e) }
func (elsewhere) Shape() []int  { return nil }
func (elsewhere) RowBytes() int { return 0 }

func (elsewhere) ReadRows([]byte, int64, int64) error {
	return errors.New("the rows are on the server")
}
