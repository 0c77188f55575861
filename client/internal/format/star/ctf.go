package star

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"seifert/client/internal/ctf"
)

// The columns that describe the contrast transfer function. Each may stand in a particle's row or in
// its optics group's.
const (
	defocusU = iota
	defocusV
	defocusAngle
	phaseShift
	voltage
	sphericalAberration
	amplitudeContrast
	phaseFlipped
	premultiplied
	corrected
	ctfColumnCount
)

var ctfLabels = [ctfColumnCount]string{
	"rlnDefocusU", "rlnDefocusV", "rlnDefocusAngle", "rlnPhaseShift", "rlnVoltage", "rlnSphericalAberration", "rlnAmplitudeContrast",
	"rlnCtfDataArePhaseFlipped", "rlnCtfDataAreCtfPremultiplied", "rlnCtfDataAreCtfCorrected",
}

// ctfColumns holds the position of each of those labels in a table, or -1.
type ctfColumns [ctfColumnCount]int

func ctfColumnsOf(table *Table) (c ctfColumns) {
	for i, label := range ctfLabels {
		c[i] = slices.IndexFunc(table.Labels, func(l string) bool { return strings.EqualFold(l, label) })
	}
	return c
}

// ctfRow holds what one row gives of the function.
type ctfRow struct {
	values [ctfColumnCount]float32
	given  [ctfColumnCount]bool
}

// parse reads a row. A value that is no number becomes NaN and not an error, because it does no harm
// unless the phases are to be flipped.
func (c ctfColumns) parse(values []string) (row ctfRow) {
	for column, at := range c {
		if row.given[column] = at >= 0; at < 0 {
			continue
		}
		v, err := strconv.ParseFloat(values[at], 32)
		if err != nil {
			v = math.NaN()
			if word := strings.ToLower(values[at]); column >= phaseFlipped && (word == "true" || word == "yes") {
				v = 1
			}
		}
		row.values[column] = float32(v)
	}
	return row
}

// join fills in what a particle's row leaves out from its optics group. It also reports whether the
// image has been given the function's sign already.
func (r ctfRow) join(group ctfRow, pixelSize float64) (ctf.Parameters, bool) {
	value := func(column int) float64 {
		if r.given[column] {
			return float64(r.values[column])
		}
		return float64(group.values[column])
	}
	const degree = math.Pi / 180
	p := ctf.Parameters{
		DefocusU: value(defocusU), DefocusV: value(defocusV), Angle: degree * value(defocusAngle), PhaseShift: degree * value(phaseShift),
		Kilovolts: value(voltage), SphericalAberration: value(sphericalAberration), AmplitudeContrast: value(amplitudeContrast), PixelSize: pixelSize,
	}
	if !r.given[defocusV] && !group.given[defocusV] {
		p.DefocusV = p.DefocusU
	}
	return p, value(phaseFlipped) > 0 || value(premultiplied) > 0 || value(corrected) > 0
}
