package render

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Progress is a bar for each stage in turn. It draws only on a terminal.
type Progress struct {
	terminal io.Writer
	stage    string
	total    int64
	bar      *progressbar.ProgressBar
}

// NewProgress returns a Progress that draws on w, if w is a terminal.
func NewProgress(w io.Writer) *Progress {
	if file := terminalOf(w); file != nil && os.Getenv("TERM") != "dumb" {
		return &Progress{terminal: file}
	}
	return new(Progress)
}

// Show draws a stage. A total of 0 is unknown.
func (p *Progress) Show(stage string, done, total int64) {
	if p.terminal == nil {
		return
	}
	if p.bar == nil || stage != p.stage || total != p.total {
		p.Clear()
		p.stage, p.total = stage, total
		p.bar = progressbar.NewOptions64(max(total, 1),
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionClearOnFinish(),
			progressbar.OptionThrottle(50*time.Millisecond),
		)
	}
	_ = p.bar.Set64(min(done, total)) // a bar that cannot be drawn is no reason to stop
}

// Clear removes the bar, so that other text can be printed.
func (p *Progress) Clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
		p.bar = nil
	}
}
