package input

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"seifert/client/internal/format"
)

// Describe tells how [Open] reads the files, as text for a person. It fails where Open does, except
// that it describes a STAR table that lists no images or whose stacks are absent, and says so.
func Describe(ctx context.Context, paths []string, opts Options) (string, error) {
	set, err := newFileSet(opts)
	if err != nil {
		return "", err
	}
	defer set.close()
	source, err := set.open(ctx, paths)
	if err != nil && !errors.Is(err, errNoImages) && !errors.Is(err, errNoStack) {
		return "", err
	}
	var text strings.Builder
	line := func(label, content string, args ...any) {
		fmt.Fprintf(&text, "%-9s%s\n", label+":", fmt.Sprintf(content, args...))
	}
	describeFiles(&text, set.inputs)
	if err != nil {
		line("rows", "none can be read: %v", err)
	} else {
		describeRows(line, source)
	}
	for _, warning := range set.warnings {
		line("warning", "%s", warning)
	}
	return text.String(), nil
}

func describeFiles(text *strings.Builder, files []*file) {
	const most = 8
	for _, f := range files[:min(len(files), most)] {
		fmt.Fprintln(text, f.name())
		for _, note := range f.Notes {
			fmt.Fprintln(text, " ", note)
		}
	}
	if len(files) > most {
		fmt.Fprintf(text, "and %s\n", format.Count(len(files)-most, "more file"))
	}
}

func describeRows(line func(label, content string, args ...any), s *Source) {
	if counts, opts := s.Patches(), s.set.opts.Patches; counts.Drawn > 0 {
		line("patches", "%d drawn with seed %d; dropped: %d unknown, %d flat, %d outside the top %.4g%% by contrast, %d over the limit of %d",
			counts.Drawn, opts.Seed, counts.Unknown, counts.Flat, counts.LowContrast, 100*opts.Contrast, counts.Surplus, opts.Max)
		var steps []string
		if s.set.inputs[0].kind == kindPicture && !opts.Linear {
			steps = append(steps, "log intensity")
		}
		if !opts.KeepMean {
			steps = append(steps, "mean removed")
		}
		if !opts.KeepContrast {
			steps = append(steps, "scaled to contrast norm 1")
		}
		if steps != nil {
			line("values", "%s", strings.Join(steps, ", "))
		}
	}
	line("rows", "%d, each of shape %s, as %s", s.rows, format.Dimensions(s.shape), s.dtype)
	switch implied := s.Implied(); {
	case implied.BaseSpace != "":
		line("base", "carried by the input, on the %s", implied.BaseSpace)
	case s.base != nil:
		line("base", "carried by the input, %s a row", format.Count(format.Width(s.base.shape), "value"))
	case implied.BaseMap != "":
		line("base", "the map %s", implied.BaseMap)
	default:
		line("base", "none in the input")
	}
}
