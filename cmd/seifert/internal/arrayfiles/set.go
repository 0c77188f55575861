package arrayfiles

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"seifert/client"
	"seifert/client/input"
	"seifert/cmd/seifert/internal/usage"
)

// Set is the open arrays of one call.
type Set struct {
	client.Input
	// Implied is what the format of the samples says about the base.
	Implied input.Implied
	// Particles is nil unless the samples are the images of particle tables.
	Particles *input.Particles
	// Notes tell what became of rows that were dropped, and Warnings what was odd in the files.
	Notes, Warnings []string

	// arrays is empty for rows that came from no file. The first stands for the rows as a whole.
	arrays []array
}

type array struct {
	field  string // as the API spells it
	label  string // as the user named it
	source *input.Source
}

// Open opens the samples at paths, and the arrays that the flags name.
func (f *Flags) Open(ctx context.Context, paths []string) (*Set, error) {
	s := new(Set)
	err := s.open(ctx, f, paths)
	if err == nil {
		err = s.keepDensest(ctx, f)
	}
	if err != nil {
		_ = s.Close() // err is what the user needs
		return nil, err
	}
	fields := map[string]*client.Rows{
		"samples": &s.Samples, "base": &s.Base,
		"member_sets": &s.MemberSets, "member_weights": &s.MemberWeights, "local_angles": &s.LocalAngles,
	}
	for _, a := range s.arrays {
		if *fields[a.field] = a.source; worthRereading(a) {
			*fields[a.field] = client.InPlace(a.source)
		}
	}
	return s, nil
}

// worthRereading says whether reading rows again costs less than holding them. Wide rows are worth a read
// each, and the engine reads narrow samples and base points in blocks. For other rows a read is mostly
// overhead, and particles are transformed by every read.
func worthRereading(a array) bool {
	const pageBytes, narrowBytes = 4096, 256
	inBlocks := a.source.RowBytes() <= narrowBytes && (a.field == "samples" || a.field == "base")
	return (inBlocks || a.source.RowBytes() >= pageBytes) && a.source.Particles() == nil
}

func (s *Set) open(ctx context.Context, f *Flags, paths []string) error {
	switch {
	case len(paths) > 0:
		if err := s.openSamples(ctx, f, paths); err != nil {
			return err
		}
	case f.LocalAngles == "":
		return usage.Errorf("name a file or folder of samples")
	}
	for _, a := range []array{
		{field: "base", label: f.Base}, {field: "member_sets", label: f.MemberSets},
		{field: "member_weights", label: f.MemberWeights}, {field: "local_angles", label: f.LocalAngles},
	} {
		if a.label == "" {
			continue
		}
		if err := s.openBeside(ctx, f, a); err != nil {
			return err
		}
	}
	s.alignDropped()
	return nil
}

func (s *Set) openSamples(ctx context.Context, f *Flags, paths []string) error {
	options := f.Read
	if f.Base != "" || f.MemberSets != "" { // whose length will show a wrong axis for certain
		options.SampleAxis = cmp.Or(options.SampleAxis, "first")
	}
	samples, err := input.Open(ctx, paths, options)
	if err != nil {
		return err
	}
	label := paths[0]
	if len(paths) > 1 {
		label = fmt.Sprintf("%s (with %d more)", label, len(paths)-1)
	}
	s.arrays = append(s.arrays, array{"samples", label, samples})
	s.Implied, s.Particles, s.Warnings = samples.Implied(), samples.Particles(), samples.Warnings()
	if p := samples.Patches(); p.Drawn > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf(
			"Of %d patches drawn, %d had unknown values, %d were flat, %d had low contrast and %d were surplus; %d were kept.",
			p.Drawn, p.Unknown, p.Flat, p.LowContrast, p.Surplus, samples.Rows()))
	}
	switch replaced := f.Base != "" || f.MemberSets != ""; {
	case replaced && len(f.Read.Table.BaseColumns) > 0:
		return usage.Errorf("--base-columns cannot be given with --base or --member-sets")
	case replaced:
		s.Implied.BaseSpace, s.Implied.BaseMap = "", ""
	case samples.Base() != nil:
		s.arrays = append(s.arrays, array{"base", "the base points of " + label, samples.Base()})
	}
	return nil
}

// plainOptions is for an array that is not the samples, to which only the spelling of tables applies.
func (f *Flags) plainOptions() input.Options {
	table := input.TableOptions{Delimiter: f.Read.Table.Delimiter, Decimal: f.Read.Table.Decimal, Header: f.Read.Table.Header}
	return input.Options{Table: table, Auxiliary: true, ScratchDir: f.Read.ScratchDir}
}

// DropImpliedBase leaves out base points that the format brought along, such as a STAR table's poses,
// for a call that has a base map.
func (s *Set) DropImpliedBase() {
	if s.Implied.BaseSpace != "" {
		s.Base, s.Implied.BaseSpace = nil, ""
	}
}

// WarnOfFlipping adds a warning if particle images are not prepared as those of a model or dataset were.
func (s *Set) WarnOfFlipping(flipped bool, whose string) {
	if s.Particles == nil || s.Particles.PhaseFlipped == flipped {
		return
	}
	state := map[bool]string{true: "phase flipped", false: "not phase flipped"}
	s.Warnings = append(s.Warnings, fmt.Sprintf("these images are %s, but those of the %s were recorded as %s", state[!flipped], whose, state[flipped]))
}

// Rows is the number of rows.
func (s *Set) Rows() int64 {
	if s.Samples != nil {
		return s.Samples.Rows()
	}
	return s.LocalAngles.Rows()
}

// Origin tells where a row came from. It has no File if the rows came from none.
func (s *Set) Origin(row int64) input.Origin {
	if len(s.arrays) == 0 {
		return input.Origin{Index: row, X: -1, Y: -1}
	}
	return s.arrays[0].source.Origin(row)
}

// Files lists the files that an array, named as in the API, depends on; with "", those of them all.
func (s *Set) Files(field string) []string {
	var files []string
	for _, a := range s.arrays {
		if field == "" || field == a.field {
			files = append(files, a.source.Files()...)
		}
	}
	return files
}

// Close closes the files.
func (s *Set) Close() error {
	var errs []error
	for _, a := range s.arrays {
		errs = append(errs, a.source.Close())
	}
	return errors.Join(errs...)
}
