package text

import (
	"slices"
	"strings"
	"testing"

	"seifert/client/internal/format/formattest"
)

func TestEncodingsAndLineEnds(t *testing.T) {
	for _, content := range []string{
		"é\n\nb", "é\r\n\r\nb\r\n", "é\r\rb\r", "\ufeffé\n\n\ufeffb\x1a", "\xe9\n\nb\n",
		"\xff\xfe\xe9\x00\n\x00\n\x00b\x00", "\xfe\xff\x00\xe9\x00\n\x00\n\x00b", "\xe9\x00\n\x00\n\x00b\x00",
		"\xff\xfe\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
	} {
		var got []string
		lines := NewLines(t.Context(), formattest.Data(content))
		for lines.Next() {
			got = append(got, lines.Text)
		}
		if lines.Err() != nil || !slices.Equal(got, []string{"é", "", "b"}) {
			t.Errorf("%q: got %q, %v", content, got, lines.Err())
		}
	}
}

func TestLineEndsAcrossBuffers(t *testing.T) {
	for _, end := range []string{"\r\n", "\r"} {
		lines := NewLines(t.Context(), formattest.Data(strings.Repeat("x"+end, 100_000)))
		for lines.Next() {
			if lines.Text != "x" {
				t.Fatalf("line %d is %q", lines.Number, lines.Text)
			}
		}
		if lines.Number != 100_000 {
			t.Errorf("got %d lines", lines.Number)
		}
	}
}
