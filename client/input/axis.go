package input

import (
	"slices"

	"seifert/client/internal/format"
)

// warnOfAxis warns if the shape of an array suggests that its last axis counts the samples.
func (s *fileSet) warnOfAxis(source *Source) {
	f := s.inputs[0]
	if s.opts.SampleAxis != "" || s.opts.Auxiliary || s.opts.Distances || !f.kind.hasAxes() {
		return
	}
	if shape := append([]int{int(source.rows)}, source.shape...); suggestsLastAxis(shape, f.columnMajor) {
		f.Warnf("its shape is %s, which is read as %s; if it holds %d samples, give --sample-axis last, and if not, --sample-axis first",
			format.Dimensions(shape), format.Count(source.rows, "sample"), shape[len(shape)-1])
	}
}

// suggestsLastAxis reports whether a shape is that of features by samples, or of a stack of pictures
// that is counted last. Both are the custom where arrays are column-major, so less is asked of those.
func suggestsLastAxis(shape []int, columnMajor bool) bool {
	const fewestSamples = 100
	first, last := shape[0], shape[len(shape)-1]
	switch middle := shape[1 : len(shape)-1]; {
	case last < fewestSamples:
		return false
	case len(middle) > 0:
		return last > first && last >= 2*slices.Max(middle) || first == middle[0] && last != first
	case columnMajor:
		return last >= 2*first
	default:
		return last >= 10*first && first < 300 // with more rows, they may well be flattened pictures
	}
}
