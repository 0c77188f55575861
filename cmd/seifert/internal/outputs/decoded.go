package outputs

import (
	"seifert/cmd/seifert/internal/arrayfiles"
	pb "seifert/gen/go/seifert/v1"
)

const decodedFile = "decoded.npy"

// Decoded writes the samples of a Decode call as they come.
type Decoded struct {
	*Folder
	array arrayFile
}

// OpenDecoded prepares for one sample for each row of a set.
func OpenDecoded(dir string, set *arrayfiles.Set) (*Decoded, error) {
	folder, err := NewFolder(dir, decodedFile)
	if err != nil {
		return nil, err
	}
	return &Decoded{folder, arrayFile{name: decodedFile, rows: set.Rows()}}, folder.Spare(set.Files(""))
}

// Add takes the next rows.
func (d *Decoded) Add(chunk *pb.Samples) error { return d.array.add(d.Folder, chunk.GetValues()) }

// Commit finishes the file and puts it in place. It returns its name.
func (d *Decoded) Commit() ([]string, error) {
	if err := d.array.close(); err != nil {
		return nil, err
	}
	return d.Folder.Commit()
}
