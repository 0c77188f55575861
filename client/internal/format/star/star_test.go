package star

import (
	"io"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"seifert/client/internal/format"
	"seifert/client/internal/format/formattest"
)

const syntax = `# a comment
data_general
_title "two words"  _empty ''
_note
;first
second
;
data_rows
loop_
_name #1 [a remark]
_value #2
'it's here' 5'3
data_01.mrc	data_02.mrc # names that look like keywords
split
  row
data_
loop_
_only`

func TestScan(t *testing.T) {
	var rows [][]string
	tables, err := Scan(t.Context(), formattest.Data(syntax), func(_ *Table, values []string) error {
		rows = append(rows, slices.Clone(values))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	wantTables := []*Table{{"general", []string{"title", "empty", "note"}, 1}, {"rows", []string{"name", "value"}, 3}, {"", []string{"only"}, 0}}
	wantRows := [][]string{{"two words", "", "first\nsecond"}, {"it's here", "5'3"}, {"data_01.mrc", "data_02.mrc"}, {"split", "row"}}
	if diff := cmp.Diff(wantTables, tables) + cmp.Diff(wantRows, rows); diff != "" {
		t.Error(diff)
	}
}

const opticsLast = `data_particles
loop_
_rlnImageName
_rlnOpticsGroup
_rlnOriginXAngst
_rlnOriginYAngst
_rlnAngleTilt
_rlnAngleRot
000009@b.mrcs 2 3 -6 90 90
1@a.mrcs      1 3 -6 60 180
2@b.mrcs:mrcs 1 0  0  0  17
data_optics
loop_
_rlnImagePixelSize
_rlnOpticsGroup
1.5 1
3.0 2
`

func TestParticles(t *testing.T) {
	for content, want := range map[string]*Particles{
		opticsLast: {
			Stacks: []string{"b.mrcs", "a.mrcs"}, HasPoses: true, HasShifts: true, PixelSizes: []float64{3, 1.5},
			List: []Particle{
				{Stack: 0, Image: 9, ShiftX: 1, ShiftY: -2, Direction: [3]float64{0, 1, 0}},
				{Stack: 1, Image: 1, ShiftX: 2, ShiftY: -4, Direction: [3]float64{-0.8660254037844386, 0, 0.5}},
				{Stack: 0, Image: 2, ShiftX: 0, ShiftY: 0, Direction: [3]float64{0, 0, 1}},
			},
		},
		"data_\nloop_\n_rlnImageName\n_rlnOriginX\n_rlnOriginY\n_rlnDetectorPixelSize\n_rlnMagnification\none.mrc 3 -6 5 25000": {
			Stacks: []string{"one.mrc"}, HasShifts: true, PixelSizes: []float64{2}, List: []Particle{{Stack: 0, Image: 0, ShiftX: 3, ShiftY: -6, Direction: [3]float64{0, 0, 1}}},
		},
	} {
		got, err := Read(t.Context(), formattest.Data(content), new(format.Remarks))
		if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-15), cmpopts.IgnoreFields(Particles{}, "PoseColumns")); err != nil || diff != "" {
			t.Error(err, diff)
		}
	}
}

func TestRefusals(t *testing.T) {
	const loop = "data_\nloop_\n_rlnImageName\n_rlnOriginXAngst\n"
	for content, want := range map[string]string{
		loop + "1@a\n2@a 0\n": "line 5: the row has too few values",
		loop + "1@a 0 0\n":    "line 5: the row has 3 values for 2 labels",
		loop + "1@a 0\n2@a":   "line 6: the row has 1 value for 2 labels",
		loop + "0@a 0\n":      "line 5: the image name",
		loop + "1@a nan\n":    "line 5: rlnOriginXAngst",
		loop + "1@a 2\n":      "particle 1: its shift is in Angstroms",
		loop + "'1@a 0\n":     "line 5: the quote",
		"data_\n_a\n_b 1\n":   "_a before this line has no value",
		"data_\n_a\n;text\n":  "line 3: the text",
		"x,y\n1,2\n":          "not a STAR file",
	} {
		_, err := Read(t.Context(), formattest.Data(content), new(format.Remarks))
		formattest.WantError(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	formattest.Fuzz(f, 1024, func(t *testing.T, data *io.SectionReader) {
		if p, err := Read(t.Context(), data, new(format.Remarks)); err == nil {
			for _, particle := range p.List {
				if int(particle.Stack) >= len(p.Stacks) || particle.Image < 0 {
					t.Errorf("particle %v names no image of %q", particle, p.Stacks)
				}
			}
		}
	}, []byte(syntax), []byte(opticsLast), []byte("data_\nloop_\n_rlnImageName\n_rlnDefocusU\n_rlnVoltage\n_rlnCtfDataArePhaseFlipped\n1@a 1e4 300 true"))
}
