package input

import (
	"archive/zip"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"seifert/client/internal/format/cryosparc"
	"seifert/client/internal/format/flo"
	"seifert/client/internal/format/hdf5"
	"seifert/client/internal/format/mat"
	"seifert/client/internal/format/mrc"
	"seifert/client/internal/format/npy"
	"seifert/client/internal/format/npz"
	"seifert/client/internal/format/picture"
	"seifert/client/internal/format/text"
)

// kind is a file format, named as in messages.
type kind string

const (
	kindNPY     kind = "NumPy array"
	kindNPZ     kind = "NumPy archive"
	kindMAT     kind = "MATLAB file"
	kindHDF5    kind = "file in HDF5 format"
	kindTable   kind = "text table"
	kindSheet   kind = "workbook"
	kindMRC     kind = "stack or volume"
	kindSTAR    kind = "STAR table"
	kindCS      kind = "cryoSPARC table"
	kindFlow    kind = "flow field"
	kindPicture kind = "picture"
)

func (k kind) hasPatches() bool { return k == kindFlow || k == kindPicture }

func (k kind) isTable() bool { return k == kindTable || k == kindSheet }

// hasParts reports whether FILE:NAME chooses a part of such a file.
func (k kind) hasParts() bool { return k == kindNPZ || k == kindMAT || k == kindHDF5 || k == kindSheet }

// hasAxes reports whether such a file leaves it open which of its axes counts the samples.
func (k kind) hasAxes() bool { return k == kindNPY || k == kindTable || k.hasParts() }

func (k kind) hasParticles() bool { return k == kindSTAR || k == kindCS }

var kindByExtension = map[string]kind{
	".npy": kindNPY, ".npz": kindNPZ, ".mat": kindMAT,
	".h5": kindHDF5, ".hdf5": kindHDF5, ".hdf": kindHDF5, ".nxs": kindHDF5,
	".csv": kindTable, ".tsv": kindTable, ".tab": kindTable, ".txt": kindTable, ".dat": kindTable,
	".xlsx": kindSheet, ".xlsm": kindSheet,
	".mrc": kindMRC, ".mrcs": kindMRC, ".map": kindMRC, ".ccp4": kindMRC, ".st": kindMRC,
	".star": kindSTAR, ".cs": kindCS, ".flo": kindFlow,
	".png": kindPicture, ".jpg": kindPicture, ".jpeg": kindPicture, ".pfm": kindPicture,
	".tif": kindPicture, ".tiff": kindPicture, ".btf": kindPicture, ".stk": kindPicture, ".lsm": kindPicture,
}

// extension is in lower case, and looks behind that of a compressor.
func extension(path string) string {
	path = strings.ToLower(path)
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".bz2"))
}

var starBlock = regexp.MustCompile(`(?m)^data_\S*\s+(loop_|_)`)

// identify goes by a file's signature, and then by its name. Any text that is left is taken for a table.
func identify(data *io.SectionReader, extension string) (kind, error) {
	start, err := startOf(data)
	if err != nil {
		return "", err
	}
	starts := func(magic string) bool { return strings.HasPrefix(start, magic) }
	switch named, other := kindByExtension[extension], foreignBySignature(start); {
	case starts(npy.Magic) && (named == kindCS || cryosparc.Starts(start)):
		return kindCS, nil
	case starts(npy.Magic):
		return kindNPY, nil
	case starts(npz.Magic):
		return identifyZip(data, extension)
	case starts(mat.Magic):
		return kindMAT, nil
	case starts(flo.Magic):
		return kindFlow, nil
	case starts(hdf5.Magic):
		return kindHDF5, nil
	case named == kindMRC || mrc.Starts(start): // before the next ones, which its first size can spell
		return kindMRC, nil
	case picture.Starts(start):
		return kindPicture, nil
	case other != nil:
		return "", other.refusal()
	case starts("\x80\x02") || starts("\x80\x03") || starts("\x80\x04") || starts("\x80\x05"):
		return "", errors.New("it is a Python pickle, which is never loaded: save the array with numpy.save")
	case starts("version https://git-lfs"):
		return "", errors.New("it is a Git LFS pointer, not the data: run git lfs pull")
	case hdf5.Find(data) > 0: // behind a block of the user's, as in MATLAB's files
		return kindHDF5, nil
	case named != "" && (named != kindTable || !text.IsBinary(start)):
		return named, nil
	case text.IsBinary(start):
		return "", unknownBinary(extension)
	case starBlock.MatchString(start):
		return kindSTAR, nil
	default:
		return kindTable, nil
	}
}

// identifyZip tells apart the formats that are zip archives.
func identifyZip(data *io.SectionReader, extension string) (kind, error) {
	var members []*zip.File
	if archive, _ := zip.NewReader(data, data.Size()); archive != nil { // the format's own reader reports an error
		members = archive.File
	}
	has := func(suffixes ...string) bool {
		return slices.ContainsFunc(members, func(member *zip.File) bool {
			return slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(member.Name, suffix) })
		})
	}
	switch other := foreignByExtension(extension); {
	case has(".npy"):
		return kindNPZ, nil
	case other != nil:
		return "", other.refusal()
	case has(zarrMarks...):
		return "", zarr.refusal()
	case has("xl/workbook.xml") || kindByExtension[extension] == kindSheet:
		return kindSheet, nil
	default:
		return kindNPZ, nil
	}
}
