package table

import (
	"math"
	"regexp"
	"slices"

	"seifert/client/internal/format"
)

// Names of columns that describe a row, and are rarely measurements. A unit may follow.
var telltaleNames = []struct {
	pattern *regexp.Regexp
	what    string
}{
	{regexp.MustCompile(`(?i)(^|[ _.-])(time|timestamp|datetime|date|elapsed|epoch)([ _.-]?(s|ms|us|ns|sec|utc)|\s*[(\[].*)?$`), "a time"},
	{regexp.MustCompile(`(?i)(^|[ _.-])(label|class|cluster|category|group|subject|condition|target|id)$`), "a label"},
	{regexp.MustCompile(`(?i)^(frame|trial|step|iteration|counter|sample|index)([ _.-]?(no|nr|num|number|index))?$`), "a counter"},
}

// warnOfDoubtfulColumns names the columns of the sample that would distort its shape unnoticed, going
// by their names and by the first rows.
func (l *layout) warnOfDoubtfulColumns(body []record, remarks *format.Remarks) {
	const most = 5
	columns, fractional := make([][]float64, len(l.values)), 0
	for i, column := range l.values {
		columns[i] = numbersOf(cellsOf(body, column))
		if !allIntegers(columns[i]) {
			fractional++
		}
	}
	var doubts []string
	for i, column := range l.values {
		if why := l.doubt(column, columns[i], 2*fractional >= len(l.values)); why != "" {
			doubts = append(doubts, l.columnName(column)+" "+why)
		}
	}
	if len(doubts) == len(l.values) || len(doubts) > most { // then such columns are what the table is about
		return
	}
	for _, doubt := range doubts {
		remarks.Warnf("%s, but is read as part of each sample; leave it out with --drop-columns", doubt)
	}
}

// doubt says why a column may be no measurement, or returns "". A few whole values stand out only
// among columns of fractions.
func (l *layout) doubt(column int, values []float64, amongFractions bool) string {
	const convincing, fewValues = 20, 50
	for _, name := range telltaleNames {
		if l.names != nil && name.pattern.MatchString(l.names[column]) {
			return "is named like " + name.what
		}
	}
	if len(values) < convincing {
		return ""
	}
	if risesSteadily(values) {
		return "rises steadily, like a time or a counter"
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
	if amongFractions && allIntegers(values) && distinct > 1 && distinct <= min(fewValues, len(values)/4) {
		return "holds a few whole numbers, like a label"
	}
	return ""
}

// risesSteadily reports whether the values always rise, mostly by about the same step. A sorted
// measurement rises too, but by steps of very different sizes.
func risesSteadily(values []float64) bool {
	steps := make([]float64, len(values)-1)
	for i := range steps {
		steps[i] = values[i+1] - values[i]
	}
	slices.Sort(steps)
	return steps[0] > 0 && steps[len(steps)*3/4] <= 1.2*steps[len(steps)/4]
}

func numbersOf(cells []string) []float64 {
	var values []float64
	for _, cell := range cells {
		v, ok := number(cell, '.')
		if !ok {
			v, ok = number(cell, ',')
		}
		if ok && !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	return values
}

func allIntegers(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}
