package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// foreign is a format that is recognized, and not read.
type foreign struct {
	name       string
	extensions string // separated by spaces
	signatures []signature
	remedy     string // a line that converts it
}

type signature struct {
	at    int
	bytes string
}

const (
	viaPillow     = `PIL.Image.open(FILE).save("new.png")`
	viaBioFormats = `bfconvert FILE new.ome.tif (from Bio-Formats)`
	viaPandas     = `pandas.read_excel(FILE).to_csv("new.csv", index=False)`
)

var (
	zarr      = foreign{"Zarr", ".zarr", nil, `numpy.save("new.npy", zarr.open_array(FILE)[...])`}
	zarrMarks = []string{".zarray", ".zgroup", "zarr.json"} // the files that make a folder a Zarr store

	foreigns = []foreign{
		zarr,
		{"NIfTI", ".nii", []signature{{344, "n+1\x00"}, {344, "ni1\x00"}, {4, "n+2\x00"}, {4, "ni2\x00"}}, `numpy.save("new.npy", nibabel.load(FILE).get_fdata())`},
		{"DICOM", ".dcm .dicom", []signature{{128, "DICM"}}, `numpy.save("new.npy", pydicom.dcmread(FILE).pixel_array)`},
		{"BMP", ".bmp", nil, viaPillow},
		{"GIF", ".gif", []signature{{0, "GIF87a"}, {0, "GIF89a"}}, `tifffile.imwrite("new.tif", imageio.v3.imread(FILE))`},
		{"WebP", ".webp", []signature{{8, "WEBPVP8"}}, viaPillow},
		{"Netpbm", ".pgm .ppm .pbm", []signature{{0, "P5\n"}, {0, "P6\n"}, {0, "P2\n#"}, {0, "P3\n#"}}, viaPillow},
		{"FITS", ".fits", []signature{{0, "SIMPLE  =  "}}, `numpy.save("new.npy", astropy.io.fits.getdata(FILE))`},
		{"NRRD", ".nrrd", []signature{{0, "NRRD000"}}, `numpy.save("new.npy", nrrd.read(FILE, index_order="C")[0])`},
		{"classic NetCDF", "", []signature{{0, "CDF\x01"}, {0, "CDF\x02"}, {0, "CDF\x05"}}, `nccopy -k netCDF-4 FILE new.h5`},
		{"HDF4", "", []signature{{0, "\x0e\x03\x13\x01"}}, `h4toh5 FILE new.h5`},
		{"Zeiss CZI", ".czi", []signature{{0, "ZISRAWFILE"}}, viaBioFormats},
		{"Nikon ND2", ".nd2", []signature{{0, "\xda\xce\xbe\x0a"}}, viaBioFormats},
		{"Leica LIF", ".lif", nil, viaBioFormats},
		{"Digital Micrograph", ".dm3 .dm4", nil, `dm2mrc FILE new.mrc (from IMOD)`},
		{"video", ".avi .mp4 .mov .mkv", []signature{{8, "AVI LIST"}, {4, "ftypisom"}, {4, "ftypmp4"}}, `ffmpeg -i FILE frames/%d.png`},
		{"Parquet", ".parquet", []signature{{0, "PAR1\x15"}}, `pandas.read_parquet(FILE).to_csv("new.csv", index=False)`},
		{"PyTorch", ".pt .pth", nil, `numpy.save("new.npy", torch.load(FILE).numpy())`},
		{"old or encrypted Excel", ".xls", []signature{{0, "\xd0\xcf\x11\xe0"}}, viaPandas},
		{"binary Excel", ".xlsb", nil, viaPandas},
		{"OpenDocument", ".ods", nil, viaPandas},
	}
)

const formatsRead = "NumPy (.npy, .npz), MATLAB, HDF5, CSV and other text tables, Excel (.xlsx), MRC, STAR, .flo, PFM, PNG, JPEG and TIFF"

func (f *foreign) refusal() error {
	return fmt.Errorf("the %s format is not read: convert it with %s; the formats that are read are %s", f.name, f.remedy, formatsRead)
}

func foreignBySignature(start string) *foreign {
	// The two letters that mark BMP could start a table, but not if the reserved zeros follow.
	if len(start) > 10 && start[:2] == "BM" && start[6:10] == "\x00\x00\x00\x00" {
		return foreignByExtension(".bmp")
	}
	for i, f := range foreigns {
		if slices.ContainsFunc(f.signatures, func(s signature) bool { return strings.HasPrefix(start[min(s.at, len(start)):], s.bytes) }) {
			return &foreigns[i]
		}
	}
	return nil
}

func foreignByExtension(extension string) *foreign {
	for i, f := range foreigns {
		if slices.Contains(strings.Fields(f.extensions), extension) {
			return &foreigns[i]
		}
	}
	return nil
}

// unknownBinary is the refusal of a file that is no text and has no known signature.
func unknownBinary(extension string) error {
	if other := foreignByExtension(extension); other != nil {
		return other.refusal()
	}
	return errors.New("it is a binary file of an unknown format; the formats that are read are " + formatsRead)
}
