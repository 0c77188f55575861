package svg

import (
	"encoding/xml"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestNumbersAreShortAndFinite(t *testing.T) {
	var path Path
	path.Line(Pt(1.26, -0.5), Pt(-0.01, 3), Pt(math.NaN(), math.Inf(-1)))
	path.Dot(Pt(2.6, 7.4))
	if want := "M1.3 -0.5L0 3L9999 -9999M3 7h0"; string(path) != want {
		t.Errorf("got %s, want %s", path, want)
	}
}

func TestStringsStayText(t *testing.T) {
	const odd = `"></text><g a='%s'>&`
	p := New(1, 1, odd)
	p.Text(odd, Point{}, odd)
	var got struct {
		Label string `xml:"aria-label,attr"`
		Text  struct {
			Class string `xml:"class,attr"`
			Body  string `xml:",chardata"`
		} `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(p.HTML()), &got); err != nil || got.Label != odd || got.Text.Class != odd || got.Text.Body != odd {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestTicksAreRound(t *testing.T) {
	for axis, want := range map[Axis][]string{
		{Max: 0.3}:                       {"0", "0.1", "0.2", "0.3"},
		{Max: 177}:                       {"0", "50", "100", "150"},
		{Max: 2, Whole: true}:            {"0", "1", "2"},
		{Max: 360, Step: 180, Unit: "°"}: {"0°", "180°", "360°"},
		{Max: math.Inf(1), Whole: true}:  {"0", "1"},
	} {
		var got []string
		for _, label := range axis.ticks {
			got = append(got, label)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%+v: %s", axis, diff)
		}
	}
}
