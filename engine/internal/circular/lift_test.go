package circular

import (
	"errors"
	"slices"
	"testing"

	"seifert/engine/rips"
)

// ringCandidate is the barcode of a 12-gon, with its representative replaced by a multiple.
func ringCandidate(t *testing.T, multiple int32) *candidate {
	t.Helper()
	hops := metric(func(i, j int) float32 { return float32(min((i-j+12)%12, (j-i+12)%12)) })
	marks, err := newLandmarks(t.Context(), hops, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, 12)
	if err != nil {
		t.Fatal(err)
	}
	c, err := newCandidate(t.Context(), marks, DefaultPrime)
	if err != nil {
		t.Fatal(err)
	}
	for at, e := range c.diagram.Cocycles[0] {
		c.diagram.Cocycles[0][at].Value = e.Value * multiple % DefaultPrime
	}
	return c
}

func TestEveryMultipleLiftsToAGenerator(t *testing.T) {
	for multiple := int32(1); multiple < DefaultPrime; multiple++ {
		c := ringCandidate(t, multiple)
		links, err := c.lift(t.Context(), 0, c.diagram.H1[0].Death)
		if err != nil {
			t.Fatal(err)
		}
		var period int32
		for _, l := range links {
			switch (c.rows[l.j] - c.rows[l.i] + 12) % 12 {
			case 1:
				period += l.winding
			case 11:
				period -= l.winding
			}
		}
		if period != 1 && period != -1 {
			t.Errorf("%d times the class winds %d times", multiple, period)
		}
	}
}

func TestACochainThatIsNotClosedHasNoLift(t *testing.T) {
	c := ringCandidate(t, 1)
	c.diagram.Cocycles[0] = slices.Delete(c.diagram.Cocycles[0], 1, 2)
	if _, err := c.lift(t.Context(), 0, c.diagram.H1[0].Death); !errors.Is(err, errNoLift) {
		t.Errorf("got %v", err)
	}
}

// The loop that is born first runs twice around the band, so the representative holds halves.
func TestHalvesAreLifted(t *testing.T) {
	cloud := mobiusRim.sample(400, 0, 1)
	rows := make([]int, cloud.points.Rows)
	for i := range rows {
		rows[i] = i
	}
	marks, err := newLandmarks(t.Context(), euclidean{cloud.points}, rows, 100)
	if err != nil {
		t.Fatal(err)
	}
	c, err := newCandidate(t.Context(), marks, DefaultPrime)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(c.diagram.Cocycles[0], func(e rips.Entry) bool { return 2*e.Value%DefaultPrime == 1 }) {
		t.Fatal("the representative holds no half")
	}
	links, err := c.lift(t.Context(), 0, c.diagram.H1[0].Death)
	if err != nil {
		t.Fatal(err)
	}
	if rim, band := divisibility(shorter(links, 0.5)), divisibility(links); rim != 2 || band != 1 {
		t.Errorf("the class is %d times a generator of the rim and %d times one of the band, want 2 and 1", rim, band)
	}
}
