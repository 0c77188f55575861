package input

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/cryosparc"
	"seifert/client/internal/format/star"
)

// readCryoSPARC parses a .cs table. If it lacks the images or their CTFs, they are sought in the
// passthrough tables beside it.
func (s *fileSet) readCryoSPARC(ctx context.Context, f *file) (*star.Particles, error) {
	table, err := cryosparc.Read(ctx, f.data, &f.Remarks)
	if err != nil {
		return nil, err
	}
	dir := filepath.Dir(f.path)
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed offers no passthrough table
	for _, entry := range entries {
		name := entry.Name()
		if table.Complete() || extension(name) != ".cs" || !strings.Contains(name, "passthrough") || name == filepath.Base(f.path) {
			continue
		}
		other := &file{path: filepath.Join(dir, name)}
		if err := s.load(ctx, other); err != nil {
			return nil, inFile(other.path, err)
		}
		passed, err := cryosparc.Read(ctx, other.data, new(format.Remarks))
		if err != nil {
			return nil, inFile(other.path, err)
		}
		if table.Join(passed) {
			f.Notef("missing fields are taken from %s, joined by uid", name)
		}
	}
	return table.Particles(&f.Remarks)
}
