package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"seifert/client"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/fitflags"
	"seifert/cmd/seifert/internal/render"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
	"seifert/internal/machine"
)

// datasetCommands are the commands for what a server keeps.
func datasetCommands() []*cobra.Command {
	return []*cobra.Command{datasetsCommand(), pushCommand(), watchCommand()}
}

// keeper returns a client of a server that can keep datasets and models.
func keeper(connection *connect.Flags) (*client.Client, func(), error) {
	if connection.Server == "" && connection.DataDir == "" {
		return nil, nil, usage.Errorf("datasets and stored models are kept by a server: give --server ADDR, or --data-dir DIR to work in this process")
	}
	return connection.Client()
}

func withKeeper(connection *connect.Flags, use func(*client.Client) error) error {
	service, disconnect, err := keeper(connection)
	if err != nil {
		return err
	}
	defer disconnect()
	return invalidName(use(service))
}

// whereKept is the flag that leads another command to the same datasets.
func whereKept(connection *connect.Flags) []string {
	if connection.Server != "" {
		return []string{"--server", connection.Server}
	}
	return []string{"--data-dir", connection.DataDir}
}

// invalidName turns a name that is unknown, or already taken, into a usage error.
func invalidName(err error) error {
	if s := status.Convert(err); s.Code() == codes.NotFound || s.Code() == codes.AlreadyExists {
		return usage.Errorf("%s", s.Message())
	}
	return err
}

type datasetsJob struct {
	connection  connect.Flags
	json, model bool
}

func datasetsCommand() *cobra.Command {
	job := new(datasetsJob)
	action := func(use, short string, args cobra.PositionalArgs, run func(*cobra.Command, *client.Client, []string) error) *cobra.Command {
		return &cobra.Command{Use: use, Short: short, Args: args, RunE: func(command *cobra.Command, names []string) error {
			if _, err := os.Stat(job.connection.DataDir); err != nil && job.connection.DataDir != "" {
				return usage.Errorf("--data-dir: %w", err) // opening it would make it
			}
			return withKeeper(&job.connection, func(service *client.Client) error { return run(command, service, names) })
		}}
	}
	command := action("datasets", "List, show, verify and delete a server's datasets and models", cobra.NoArgs, job.list)
	command.Example = `  seifert datasets --server HOST:PORT
  seifert datasets show scan --server HOST:PORT
  seifert datasets delete --model scan-v1 --server HOST:PORT`
	command.AddCommand(
		action("list", "List the datasets and the models", cobra.NoArgs, job.list),
		action("show NAME", "Describe a dataset and its producers, or a model", cobra.ExactArgs(1), job.show),
		action("verify NAME...", "Check every stored row against its checksum", cobra.MinimumNArgs(1), job.verify),
		action("delete NAME...", "Delete datasets, or models, for good", cobra.MinimumNArgs(1), job.delete),
	)
	flags := command.PersistentFlags()
	flags.SortFlags = false
	flags.BoolVar(&job.model, "model", false, "act on stored models, not on datasets")
	flags.BoolVar(&job.json, "json", false, "print a list or a description as JSON")
	job.connection.Register(flags)
	return command
}

func (j *datasetsJob) list(command *cobra.Command, service *client.Client, _ []string) error {
	models, err := service.Models(command.Context())
	var datasets []*pb.Dataset
	if err == nil && !j.model {
		datasets, err = service.Datasets(command.Context())
	}
	switch {
	case err != nil:
		return err
	case j.json && j.model:
		return showJSON(command, &pb.ListModelsResponse{Models: models})
	case j.json:
		return showJSON(command, &pb.ListDatasetsResponse{Datasets: datasets})
	case j.model && len(models) == 0:
		return show(command, "There are no models.\n")
	}
	var tables []string
	if len(datasets) > 0 {
		tables = append(tables, datasetTable(datasets...))
	} else if !j.model {
		tables = append(tables, "There are no datasets.\n")
	}
	if len(models) > 0 {
		tables = append(tables, modelTable(models...))
	}
	return show(command, "%s", strings.Join(tables, "\n"))
}

func (j *datasetsJob) show(command *cobra.Command, service *client.Client, names []string) error {
	if j.model {
		model, err := service.Model(command.Context(), names[0])
		switch {
		case err != nil:
			return err
		case j.json:
			return showJSON(command, model)
		}
		return show(command, "%s\n%s", modelTable(model), render.Text(model.GetSummary()))
	}
	dataset, producers, err := service.Dataset(command.Context(), names[0])
	switch {
	case err != nil:
		return err
	case j.json:
		return showJSON(command, &pb.GetDatasetResponse{Dataset: dataset, Producers: producers})
	}
	lines := []string{"PRODUCER\tROWS"}
	for _, p := range producers {
		lines = append(lines, fmt.Sprintf("%s\t%d", p.GetName(), p.GetRows()))
	}
	if more := dataset.GetProducers() - int64(len(producers)); more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return show(command, "%s\n%s", datasetTable(dataset), table(lines))
}

// verify goes on past a damaged dataset, so that one run names them all.
func (j *datasetsJob) verify(command *cobra.Command, service *client.Client, names []string) error {
	if j.model {
		return usage.Errorf("a model is verified each time that it is used")
	}
	var damage []error
	for _, name := range names {
		dataset, err := service.VerifyDataset(command.Context(), name)
		if status.Code(err) == codes.DataLoss {
			damage = append(damage, errors.New(describe(err)))
			continue
		}
		if err == nil {
			err = show(command, "%s: no damage in %s.\n", name, render.Count(dataset.GetRows(), "row"))
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(damage...)
}

func (j *datasetsJob) delete(command *cobra.Command, service *client.Client, names []string) error {
	kind, remove := "dataset", service.DeleteDataset
	if j.model {
		kind, remove = "model", service.DeleteModel
	}
	for _, name := range names {
		if err := remove(command.Context(), name); err != nil {
			return err
		}
		if err := show(command, "Deleted the %s %s.\n", kind, name); err != nil {
			return err
		}
	}
	return nil
}

func showJSON(command *cobra.Command, message proto.Message) error {
	return show(command, "%s", render.JSON(message))
}

func datasetTable(datasets ...*pb.Dataset) string {
	lines := []string{"DATASET\tROWS\tSAMPLE\tBASE\tPRODUCERS\tSIZE\tLAST ROW\tOWNER"}
	for _, d := range datasets {
		sample := "none"
		if h := d.GetArrays().GetSamples(); h != nil {
			sample = fmt.Sprint(fitflags.Choice(&h.Dtype), h.GetRowShape())
		}
		base := cmp.Or(fitflags.Choice(&d.BaseMap).String(), fitflags.Choice(&d.BaseSpace).String(), "circular")
		if d.GetArrays().GetMemberSets() != nil {
			base = "given cover"
		}
		lines = append(lines, fmt.Sprintf("%s\t%d\t%s\t%s\t%d\t%s\t%s\t%s",
			d.GetName(), d.GetRows(), sample, base, d.GetProducers(), machine.Size(d.GetDiskBytes()), moment(d.GetUpdatedUnix()), cmp.Or(d.GetOwner(), "-")))
	}
	return table(lines)
}

func modelTable(models ...*pb.StoredModel) string {
	lines := []string{"MODEL\tDATASET\tROWS\tSIZE\tSTORED\tOWNER\tANSWER"}
	for _, m := range models {
		lines = append(lines, fmt.Sprintf("%s\t%s\t%d\t%s\t%s\t%s\t%s", m.GetName(), cmp.Or(m.GetDataset(), "-"),
			m.GetSummary().GetRows(), machine.Size(m.GetDiskBytes()), moment(m.GetCreatedUnix()), cmp.Or(m.GetOwner(), "-"), verdict(m.GetSummary())))
	}
	return table(lines)
}

func verdict(s *pb.Summary) string {
	if !s.GetConclusive() {
		return "inconclusive"
	}
	return "conclusive, " + render.Brief(s)
}

// table aligns lines of tab-separated cells.
func table(lines []string) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, strings.Join(lines, "\n"))
	_ = w.Flush() // a Builder does not fail
	return text.String()
}

func moment(unix int64) string { return time.Unix(unix, 0).Format(time.DateTime) }
