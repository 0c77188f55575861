package cli

import (
	"bytes"
	"context"
	"fmt"
	"html"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"seifert/client"
	"seifert/client/report"
	"seifert/cmd/seifert/internal/arrayfiles"
	"seifert/cmd/seifert/internal/connect"
	"seifert/cmd/seifert/internal/outputs"
	pb "seifert/gen/go/seifert/v1"
)

// newReport returns what draws report.html for a fit of the given arrays.
func newReport(command *cobra.Command, set *arrayfiles.Set, workers int) outputs.Report {
	return guardReport(command, report.Options{Title: title(set.Files("samples")), Notes: set.Warnings, Samples: set.Samples, Workers: workers})
}

func guardReport(command *cobra.Command, options report.Options) outputs.Report {
	options.Decode = decodeHere(command.Context())
	return &guardedReport{builder: report.New(options), command: command}
}

// decodeHere decodes in this process, wherever the fit ran. A report needs only a few thousand rows.
func decodeHere(ctx context.Context) report.Decoder {
	return func(model []byte, in client.Input) (*pb.Tensor, error) {
		service, disconnect, err := new(connect.Flags).Client()
		if err != nil {
			return nil, err
		}
		defer disconnect()
		return service.Decode(ctx, model, in, client.DecodeOptions{CanonicalBase: true})
	}
}

// title leaves out the folders, since a report is passed around.
func title(files []string) string {
	const named = 2
	var names []string
	for _, file := range files[:min(len(files), named)] {
		names = append(names, filepath.Base(file))
	}
	if len(files) > named {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(files)-named)
	}
	return strings.Join(names, ", ")
}

// guardedReport turns any failure to draw into a warning, so that the fit's other files are kept.
type guardedReport struct {
	builder *report.Builder
	command *cobra.Command
	err     error
}

func (g *guardedReport) try(step func()) {
	defer func() {
		if cause := recover(); cause != nil {
			g.err = fmt.Errorf("report: %v", cause)
		}
	}()
	if g.err == nil {
		step()
	}
}

func (g *guardedReport) Observe(event *pb.FitResponse) error {
	g.try(func() { g.builder.Add(event) })
	return nil
}

func (g *guardedReport) Write(w io.Writer) error {
	var page bytes.Buffer
	if g.try(func() { g.err = g.builder.Write(&page) }); g.err != nil {
		warn(g.command, []string{"the report could not be drawn: " + g.err.Error()})
		page.Reset()
		fmt.Fprintf(&page, "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>Seifert report</title>\n"+
			"<p>The report could not be drawn: %s. The answer is in summary.json.</p>\n", html.EscapeString(g.err.Error()))
	}
	_, err := page.WriteTo(w)
	return err
}
