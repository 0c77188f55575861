package input

import (
	"errors"
	"fmt"

	"seifert/client/internal/format"
	"seifert/client/internal/format/star"
)

// chooseFlips returns the test for the images of a table whose phases are to be flipped, and records in
// the file whether all its images will then be flipped. In automatic mode, a table whose functions
// cannot be used is read as it is, with a warning.
func chooseFlips(f *file, mode string) (func(star.Particle) bool, error) {
	table := f.particles
	none := func(star.Particle) bool { return false }
	flips := func(p star.Particle) bool { return mode == "flip" || !p.Corrected }
	pending := 0
	var problem error
	for i, p := range table.List {
		if !flips(p) {
			continue
		}
		if pending++; problem == nil && table.HasCTF {
			if err := p.CTF.Check(); err != nil {
				problem = format.Errorf(fmt.Sprintf("particle %d", i+1), "%v", err)
			}
		}
	}
	switch {
	case pending == 0:
		f.phaseFlipped = true
		f.Notef("the table says that the phases have been flipped already")
	case mode == "" || mode == "none":
		f.Notef("phases are not flipped")
	case !table.HasCTF && mode == "flip":
		return nil, errors.New("the phases cannot be flipped, because the table gives no defocus")
	case !table.HasCTF:
		f.Notef("the table gives no defocus, so phases are not flipped")
	case problem != nil && mode == "flip":
		return nil, fmt.Errorf("the phases cannot be flipped: %w", problem)
	case problem != nil:
		f.Warnf("phases are not flipped, because the CTF cannot be computed: %v", problem)
	default:
		f.phaseFlipped = true
		f.Notef("the phases of %s are flipped by the table's CTF", format.Count(pending, "image"))
		return flips, nil
	}
	return none, nil
}
