package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"seifert/client"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	"seifert/engine"
	"seifert/engine/synth"
)

func sampleCommand() *cobra.Command {
	var (
		options synth.Options
		dir     string
	)
	command := &cobra.Command{
		Use:       "sample NAME --out DIR",
		Short:     "Write a data set whose answer is known",
		Long:      "Sample writes samples.npy and base.npy. Without a name, it lists the data sets.",
		Example:   "  seifert sample hopf --out hopf",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: synth.Names(),
		RunE: func(command *cobra.Command, args []string) error {
			switch {
			case len(args) == 0 && dir == "":
				return show(command, "%s", sampleList())
			case len(args) == 0 || dir == "":
				return usage.Errorf(`give both a name and --out; "seifert sample" lists the names`)
			}
			return writeSample(command, args[0], options, dir)
		},
	}
	command.Flags().StringVar(&dir, "out", "", "write the files to `DIR`")
	registerSample(command.Flags(), &options)
	return command
}

func registerSample(flags *pflag.FlagSet, o *synth.Options) {
	flags.IntVar(&o.Rows, "rows", 0, "make `N` samples (default the data set's usual number)")
	flags.Uint64Var(&o.Seed, "seed", 0, "`SEED` of every random choice")
	flags.Float64Var(&o.Noise, "noise", 0, "add Gaussian noise of this `FRACTION` of the samples' radius")
	flags.Float64Var(&o.Outliers, "outliers", 0, "give this `FRACTION` of the rows a wrong base point")
}

func sampleList() string {
	var list strings.Builder
	for _, name := range synth.Names() {
		fmt.Fprintf(&list, "%-18s %s\n", name, synth.Describe(name))
	}
	return list.String()
}

// makeSample returns a data set, and its arrays.
func makeSample(name string, options synth.Options) (*synth.Set, client.Input, error) {
	set, err := synth.Make(name, options)
	if _, ok := errors.AsType[*engine.InputError](err); ok {
		err = usage.Errorf("%w", err)
	}
	if err != nil {
		return nil, client.Input{}, err
	}
	in := client.Input{Samples: client.Slice(set.Float64, set.Shape...), Base: client.Slice(set.Base, set.BaseColumns)}
	if set.Float32 != nil {
		in.Samples = client.Slice(set.Float32, set.Shape...)
	}
	return set, in, nil
}

func writeSample(command *cobra.Command, name string, options synth.Options, dir string) error {
	const samplesFile, baseFile = "samples.npy", "base.npy"
	folder, err := outputs.NewFolder(dir, samplesFile, baseFile)
	if err != nil {
		return err
	}
	defer folder.Discard()
	set, in, err := makeSample(name, options)
	if err != nil {
		return err
	}
	ctx := command.Context()
	if err := errors.Join(folder.WriteRows(ctx, samplesFile, in.Samples), folder.WriteRows(ctx, baseFile, in.Base)); err != nil {
		return err
	}
	written, err := folder.Commit()
	if err != nil {
		return err
	}
	fit := render.Command("seifert", "fit", folder.Path(samplesFile), "--base", folder.Path(baseFile), "--base-space", set.Space.String())
	return show(command, "%s: %s\n%s\nTo fit them:\n  %s\n", name, synth.Describe(name), wrote(written, dir), fit)
}
