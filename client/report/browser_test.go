package report

import (
	"context"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	pb "seifert/gen/go/seifert/v1"
)

// probe runs after the page has loaded, and writes down what the browser made of it.
const probe = `<script>addEventListener("load", () => {
	document.body.dataset.probe = [
		[...document.querySelectorAll("figure svg")].every(e => e.getBBox().width > 0) ? "drawn" : "blank",
		document.querySelectorAll("img, iframe").length + " foreign elements",
		document.scripts.length - 1 + " scripts",
		performance.getEntriesByType("resource").length + " fetches",
		document.documentElement.scrollWidth <= innerWidth ? "fits" : "overflows",
	].join(", ");
})</script>`

func TestInABrowserNothingIsFetchedAndNamesStayText(t *testing.T) {
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on PATH")
	}
	name := func(field string) string {
		return field + `"'></title></style></svg><img src=/image><script src=/script></script>{{.}}&amp;` + strings.Repeat("w", 300)
	}
	r := recorded(t, "gradient-klein")
	s := r.summary()
	s.Conclusive, s.TotalSpace, s.Notes = false, name("space"), []string{name("note")}
	s.Findings = []*pb.Finding{{Check: name("check"), Reason: name("reason")}}
	s.Settings.Witness, s.Quality.Guarantees[0].Statement = name("setting"), name("guarantee")
	for _, event := range r.events {
		if chart := event.GetTrivialization(); chart.GetSet() == 1 {
			chart.Angles, chart.Failure = nil, name("failure")
		}
	}
	page := r.html(t, Options{Title: name("file"), Notes: []string{name("column")}})
	// The page's own policy would stop the probe, and would hide a fault in the escaping.
	policy := regexp.MustCompile(`<meta http-equiv="Content-Security-Policy" content="default-src 'none';[^>]*>`)
	if !policy.MatchString(page) {
		t.Error("the page has no content security policy")
	}

	var (
		mu        sync.Mutex
		requested []string
	)
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		if requested = append(requested, request.URL.Path); request.URL.Path == "/" {
			_, _ = io.WriteString(w, policy.ReplaceAllLiteralString(page, probe))
		}
	}))
	defer site.Close()

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--user-data-dir=" + t.TempDir(),
		"--window-size=1280,800", "--dump-dom", site.URL,
	}
	if os.Geteuid() == 0 { // Chromium has no sandbox for root
		args = append(args, "--no-sandbox")
	}
	dom, err := exec.CommandContext(ctx, chromium, args...).Output()
	must(t, err)
	site.Close()

	if diff := cmp.Diff([]string{"/"}, requested); diff != "" {
		t.Errorf("requests: %s", diff)
	}
	const want = `data-probe="drawn, 0 foreign elements, 0 scripts, 0 fetches, fits"`
	if got := regexp.MustCompile(`data-probe="[^"]*"`).Find(dom); string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
	text := html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(string(dom), ""))
	expect(t, text, mapped([]string{"file", "column", "space", "note", "check", "reason", "setting", "guarantee", "failure"}, name)...)
}
