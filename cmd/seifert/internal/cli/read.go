package cli

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/encoding/protojson"

	"seifert/client"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/outputs"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

const readFile, originsFile = "read.json", "origins.npy"

// readRecord is what read.json holds.
type readRecord struct {
	// Options is the FitOptions that the format implies.
	Options json.RawMessage `json:"options"`
	// Files is what the first column of origins.npy counts in.
	Files    []string `json:"files"`
	Notes    []string `json:"notes"`
	Warnings []string `json:"warnings"`
}

func readCommand() *cobra.Command {
	var (
		files arrayfiles.Flags
		dir   string
	)
	command := &cobra.Command{
		Use:   "read INPUT... --out DIR",
		Short: "Write the rows that a fit would read as NumPy arrays",
		Long: `Read writes the rows that "seifert fit" would take from the input, with the same flags, as
samples.npy, and any base points as base.npy. origins.npy tells where each row came from, and
read.json has the options that the format implies.`,
		Example: "  seifert read photos/ --patch-size 5 --out patches",
		RunE: func(command *cobra.Command, paths []string) error {
			if dir == "" {
				return usage.Errorf("say with --out where the rows go")
			}
			set, err := files.Open(command.Context(), paths)
			if err != nil {
				return err
			}
			defer set.Close()
			warn(command, set.Warnings)
			written, err := writeSet(command.Context(), set, dir)
			if err != nil {
				return err
			}
			return show(command, "Read %s.\n%s", render.Count(set.Rows(), "row"), wrote(written, dir))
		},
	}
	flags := command.Flags()
	flags.StringVar(&dir, "out", "", "write the files to `DIR`")
	files.Register(flags)
	flags.Uint64Var(&files.Read.Patches.Seed, "seed", 0, "`SEED` of the choice of patches")
	flags.IntVar(&files.Read.Workers, "workers", 0, "use `N` cores (default all)")
	arrayfiles.RegisterWithoutFit(flags, &files.Read)
	flags.StringVar(&files.Read.ScratchDir, "scratch", "", "`DIR` for temporary files (default the system's)")
	return command
}

func writeSet(ctx context.Context, set *arrayfiles.Set, dir string) ([]string, error) {
	arrays, names := new(pb.Arrays).ProtoReflect().Descriptor().Fields(), []string{readFile, originsFile}
	for i := range arrays.Len() {
		names = append(names, arrays.Get(i).TextName()+".npy")
	}
	folder, err := outputs.NewFolder(dir, names...)
	if err != nil {
		return nil, err
	}
	defer folder.Discard()
	if err := folder.Spare(set.Files("")); err != nil {
		return nil, err
	}
	for i := range arrays.Len() {
		if source := set.Source(arrays.Get(i).TextName()); source != nil {
			if err := folder.WriteRows(ctx, arrays.Get(i).TextName()+".npy", source); err != nil {
				return nil, err
			}
		}
	}
	implied := new(pb.FitOptions)
	if err := fitflags.Imply(implied, set); err != nil {
		return nil, err
	}
	implied.ColumnNames, implied.BaseColumnNames = set.ColumnNames("samples"), set.ColumnNames("base")
	record := readRecord{Notes: append([]string{}, set.Notes...), Warnings: append([]string{}, set.Warnings...)}
	if record.Options, err = (protojson.MarshalOptions{UseProtoNames: true}).Marshal(implied); err != nil {
		return nil, err
	}
	origins, files := listOrigins(set)
	record.Files = files
	text, err := json.MarshalIndent(record, "", "  ")
	if err := errors.Join(err, folder.WriteFile(readFile, append(text, '\n')), folder.WriteRows(ctx, originsFile, origins)); err != nil {
		return nil, err
	}
	return folder.Commit()
}

// listOrigins gives each row the number of its file, its index there, and the x and y of a patch.
func listOrigins(set *arrayfiles.Set) (origins client.Rows, files []string) {
	values, numbers := make([]float64, 0, 4*set.Rows()), map[string]int{}
	for row := range set.Rows() {
		origin := set.Origin(row)
		if _, known := numbers[origin.File]; !known {
			numbers[origin.File], files = len(files), append(files, origin.File)
		}
		values = append(values, float64(numbers[origin.File]), float64(origin.Index), float64(origin.X), float64(origin.Y))
	}
	return client.Slice(values, 4), files
}
