package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"seifert/client/report"
	pb "seifert/gen/go/seifert/v1"
)

func TestAFailureToDrawIsOnlyAWarning(t *testing.T) {
	for name, builder := range map[string]*report.Builder{"an error": report.New(report.Options{}), "a panic": nil} {
		var page, stderr strings.Builder
		command := new(cobra.Command)
		command.SetErr(&stderr)
		guarded := &guardedReport{builder: builder, command: command}
		if err := guarded.Observe(new(pb.FitResponse)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		err := guarded.Write(&page)
		if err != nil || !strings.Contains(page.String(), "could not be drawn") || !strings.Contains(stderr.String(), "warning") {
			t.Errorf("%s: got %v, the page %q and the warning %q", name, err, &page, &stderr)
		}
	}
}
