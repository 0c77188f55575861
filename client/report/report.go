// Package report explains a fit in one HTML page, which needs no network and runs no script.
//
// Hand a [Builder] the events of a Fit stream as they come, then write the page. Its memory and the
// page's size do not grow with the number of rows, and the same events give the same bytes. Ask the fit
// for Extras.Base, Scores and FiberAngles, or the page cannot show the base points and the coordinates.
// docs/report.md describes the pictures.
package report

import (
	"errors"
	"fmt"
	"io"

	"seifert/client"
	pb "seifert/gen/go/seifert/v1"
)

// Options tells the report what the stream does not. All of it may be left out.
type Options struct {
	// Title names the input, such as by its files.
	Title string
	// Notes are further lines about the input, such as its columns or a reader's warnings.
	Notes []string
	// Samples are the rows that were fitted. If they are patches, images or densities, a few hundred
	// are read back for thumbnails when the page is written.
	Samples client.Rows
	// Decode is called when the page is written, to show the typical samples that the fit's model holds.
	Decode Decoder
	// Workers bounds the figures that are drawn at once. Zero means one for each core.
	Workers int
}

// Builder gathers what the page needs from a fit. It is not safe for concurrent use.
type Builder struct {
	options Options
	// events has no coordinates and no model.
	events client.Result
	// fit is set by the summary, which follows everything but the coordinates.
	fit *fit
	err error
}

// New returns a builder for one fit.
func New(options Options) *Builder { return &Builder{options: options} }

// Add takes the next event of [client.Client.FitStream], which must not be changed afterwards. It
// cannot fail, so that a report never ends a fit: [Builder.Write] reports a malformed event.
func (b *Builder) Add(event *pb.FitResponse) {
	if b.err != nil {
		return
	}
	switch e := event.GetEvent().(type) {
	case *pb.FitResponse_Summary:
		b.events.Add(event)
		b.fit, b.err = decode(&b.events, b.options.Samples)
		b.events = client.Result{}
	case *pb.FitResponse_Coordinates:
		if b.fit != nil {
			b.err = b.fit.keep(e.Coordinates)
		}
	case *pb.FitResponse_Model:
		if b.fit != nil && b.options.Decode != nil {
			b.fit.model = e.Model.GetData()
		}
	default:
		b.events.Add(event)
	}
}

// Write writes the page. If the samples cannot be read, the page says so in place of the thumbnails.
func (b *Builder) Write(w io.Writer) error {
	switch {
	case b.err != nil:
		return fmt.Errorf("report: %w", b.err)
	case b.fit == nil:
		return errors.New("report: the fit has sent no summary")
	}
	return b.fit.page(b.options).write(w)
}
