package cli

import (
	"bytes"
	"encoding/binary"
	"os"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"seifert/client/input"
	"seifert/client/report"
	"seifert/cmd/seifert/internal/usage"
	pb "seifert/gen/go/seifert/v1"
)

// drawReportCommand is how the Python package gets a report. The two are released together.
func drawReportCommand() *cobra.Command {
	var (
		options      report.Options
		samples, out string
	)
	command := &cobra.Command{
		Use:    "draw-report EVENTS --out FILE",
		Short:  "Draw a report from FitResponse messages, each after its length in 8 bytes, little-endian",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if samples != "" {
				rows, err := input.Open(command.Context(), []string{samples}, input.Options{})
				if err != nil {
					return err
				}
				defer rows.Close()
				options.Samples = rows
			}
			options.Decode = decodeHere(command.Context())
			builder := report.New(options)
			if err := replay(args[0], builder); err != nil {
				return err
			}
			var page bytes.Buffer
			if err := builder.Write(&page); err != nil {
				return err
			}
			return os.WriteFile(out, page.Bytes(), 0o666)
		},
	}
	command.Flags().StringVar(&out, "out", "", "write the page to `FILE`")
	command.Flags().StringVar(&options.Title, "title", "", "`TEXT` that names the input")
	command.Flags().StringVar(&samples, "samples", "", "`FILE` of the rows that were fitted")
	return command
}

func replay(path string, builder *report.Builder) error {
	data, err := os.ReadFile(path)
	for err == nil && len(data) > 0 {
		if len(data) < 8 || binary.LittleEndian.Uint64(data) > uint64(len(data)-8) {
			return usage.Errorf("%s is cut short", path)
		}
		event, end := new(pb.FitResponse), 8+binary.LittleEndian.Uint64(data)
		if err = proto.Unmarshal(data[8:end], event); err == nil {
			builder.Add(event)
		}
		data = data[end:]
	}
	return err
}
