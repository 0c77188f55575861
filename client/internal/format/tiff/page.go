package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"seifert/client/internal/format"
	"seifert/client/internal/format/chunked"
	"seifert/client/internal/format/codec"
)

// The photometric interpretations that have a meaning here.
const (
	WhiteIsZero = 0
	BlackIsZero = 1
	RGB         = 2
	Palette     = 3
	yCbCr       = 6
)

// The meanings of an extra sample.
const (
	PremultipliedAlpha = 1
	PlainAlpha         = 2
)

const (
	compressionNone     = 1
	compressionGroup3   = 3
	compressionGroup4   = 4
	compressionJPEG     = 7
	compressionPackBits = 32773

	predictorNone       = 1
	predictorHorizontal = 2
	predictorFloat      = 3

	// maxPieceBytes bounds a strip or tile that must be unpacked, and so held, as a whole.
	maxPieceBytes = 2 << 30
)

var codecs = map[int]codec.Codec{
	compressionNone: codec.None, 5: codec.LZW, 8: codec.Deflate, 32946: codec.Deflate, compressionPackBits: codec.PackBits, 50000: codec.Zstd,
	// These three depend on the page, so the decoder supplies them.
	compressionGroup3: {Name: "CCITT Group 3", Ratio: 8 << 10}, compressionGroup4: {Name: "CCITT Group 4", Ratio: 8 << 10},
	compressionJPEG: {Name: "JPEG", Ratio: 2 << 10},
}

var otherCompressions = map[int]string{
	2: "CCITT modified Huffman", 6: "old-style JPEG", 32809: "ThunderScan", 33003: "JPEG 2000", 33005: "JPEG 2000", 34712: "JPEG 2000",
	34887: "LERC", 34925: "LZMA", 34933: "PNG", 22610: "JPEG XR", 34934: "JPEG XR", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL",
	65000: "EER", 65001: "EER", 65002: "EER",
}

const resave = `save it again with tifffile.imwrite("new.tif", tifffile.imread("old.tif"))`

// Page is one picture, or in a volumetric file several slices.
type Page struct {
	Width, Height, Depth, Channels int
	Planar                         bool          // whether each channel is a picture of its own
	Number                         format.Number // of the unpacked samples
	Bits                           int           // in a stored sample
	Photometric                    int
	Extra                          int     // the meaning of the first extra sample
	ColorMap                       []int64 // the reds, greens and blues of a palette, up to 65,535

	data                   *io.SectionReader
	compression, predictor int
	reversedBits           bool
	piece                  [3]int // the depth, height and width of a strip or tile
	offsets, sizes         []int64
	shift                  int64 // added to the offsets
	jpegTables             string
	storedAsYCbCr          bool
	ignoredPredictor       bool
}

func readPage(d directory) (*Page, error) {
	p := &Page{
		Width: d.number(tagWidth, 0), Height: d.number(tagHeight, 0), Depth: d.number(tagDepth, 1), Channels: d.number(tagSamples, 1),
		Bits: d.number(tagBitsPerSample, 1), Photometric: d.number(tagPhotometric, WhiteIsZero), Extra: d.number(tagExtraSamples, 0),
		data: d.data, compression: d.number(tagCompression, compressionNone), predictor: d.number(tagPredictor, predictorNone),
		reversedBits: d.number(tagFillOrder, 1) == 2, jpegTables: d.text(tagJPEGTables),
	}
	p.Planar = d.number(tagPlanar, 1) == 2 && p.Channels > 1
	if p.Photometric == Palette {
		p.ColorMap = d.integers(tagColorMap)
	}
	if min(p.Width, p.Height, p.Depth, p.Channels) < 1 {
		return nil, fmt.Errorf("%d x %d pixels with %s are no picture", p.Width, p.Height, format.Count(p.Channels, "channel"))
	}
	for _, step := range []func(directory) error{p.readNumber, p.readCompression, p.readPieces} {
		if err := step(d); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Page) readNumber(d directory) error {
	sampleFormat := d.number(tagSampleFormat, 1)
	kind := map[int]format.Kind{1: format.Uint, 2: format.Int, 3: format.Float, 4: format.Uint}[sampleFormat]
	p.Number = format.Number{Kind: kind, Size: (p.Bits + 7) / 8, BigEndian: d.bigEndian}
	bits := d.integers(tagBitsPerSample)
	switch whole := slices.Contains([]int{8, 16, 32, 64}, p.Bits); {
	case kind == "":
		return fmt.Errorf("samples of format %d (5 and 6 are complex) are not read: save the real and imaginary parts as channels", sampleFormat)
	case len(slices.Compact(bits[:min(len(bits), p.Channels)])) > 1:
		return errors.New("channels with different numbers of bits are not read: " + resave)
	case whole && (kind != format.Float || p.Bits > 8), kind == format.Uint && p.Bits > 0 && p.Bits < 16:
		return nil
	default:
		return fmt.Errorf("%d-bit samples of type %s are not read: %s", p.Bits, kind, resave)
	}
}

func (p *Page) readCompression(d directory) error {
	p.compression = cmp.Or(p.compression, compressionNone)
	if _, ok := codecs[p.compression]; !ok {
		return fmt.Errorf("compression %d (%s) is not read: %s", p.compression, cmp.Or(otherCompressions[p.compression], "unknown"), resave)
	}
	fax := p.compression == compressionGroup3 || p.compression == compressionGroup4
	// libtiff applies a predictor only with the dictionary compressions. tifffile also writes one with PackBits.
	if p.predictor = cmp.Or(p.predictor, predictorNone); p.predictor != predictorNone && (fax || p.compression == compressionNone ||
		p.compression == compressionJPEG || p.compression == compressionPackBits && !strings.HasPrefix(d.writer, "tifffile")) {
		p.predictor, p.ignoredPredictor = predictorNone, true
	}
	if p.storedAsYCbCr = p.Photometric == yCbCr; p.storedAsYCbCr && p.compression == compressionJPEG && !p.Planar {
		p.Photometric = RGB
	}
	switch {
	case p.predictor > predictorFloat || p.predictor != predictorNone && p.Bits%8 != 0:
		return fmt.Errorf("predictor %d with %d-bit samples is not read: %s", p.predictor, p.Bits, resave)
	case fax && p.Bits*p.Channels != 1, p.compression == compressionJPEG && (p.Bits != 8 || p.interleaved() != 1 && p.interleaved() != 3):
		return fmt.Errorf("%s compression of %s of %d bits is not read: %s", codecs[p.compression].Name, format.Count(p.Channels, "channel"), p.Bits, resave)
	case p.compression == compressionGroup3 && d.number(tagT4Options, 0) != 0:
		return errors.New("CCITT Group 3 compression with two-dimensional coding or fill bits is not read: " + resave)
	case p.Photometric == yCbCr && !slices.Equal(d.integers(tagSubsampling), []int64{1, 1}):
		return errors.New("subsampled YCbCr is read only with JPEG compression: save the picture as RGB")
	}
	return nil
}

// readPieces finds the strips or tiles, and checks that the file can hold them.
func (p *Page) readPieces(d directory) error {
	p.piece = [3]int{1, min(cmp.Or(d.number(tagRowsPerStrip, 0), p.Height), p.Height), p.Width}
	if d.count(tagTileWidth) > 0 {
		p.piece = [3]int{d.number(tagTileDepth, 1), d.number(tagTileHeight, 0), d.number(tagTileWidth, 0)}
	}
	if p.offsets, p.sizes = d.integers(tagTileOffsets), d.integers(tagTileBytes); len(p.offsets) == 0 {
		p.offsets, p.sizes = d.integers(tagStripOffsets), d.integers(tagStripBytes)
	}
	if slices.Min(p.piece[:]) < 1 {
		return fmt.Errorf("tiles of %s pixels hold nothing", format.Dimensions(p.piece[:]))
	}
	pieceBytes := float64(p.piece[0]) * float64(p.piece[1]) * float64(p.piece[2]) * float64(p.interleaved()) * float64(p.Bits) / 8
	if max(p.storedBytes(), pieceBytes) > p.capacity() {
		return fmt.Errorf("truncated: %d bytes cannot hold %d x %d pixels", p.data.Size(), p.Width, p.Height)
	}
	if pieceBytes > maxPieceBytes && !p.inPlace() {
		return fmt.Errorf("strips or tiles of more than %d bytes are not read: %s", maxPieceBytes, resave)
	}
	shape, chunk := p.grid()
	count := format.Width(chunked.Counts(shape, chunk))
	if len(p.offsets) < count {
		return fmt.Errorf("it has %d strips or tiles, but its size needs %d", len(p.offsets), count)
	}
	if p.compression == compressionNone { // whose sizes old writers omit or get wrong
		p.sizes = make([]int64, count)
		for i := range p.sizes {
			p.sizes[i] = int64(p.lines(i) * p.lineBytes())
		}
	}
	if len(p.sizes) < count {
		return errors.New("the sizes of its strips or tiles are missing")
	}
	p.offsets, p.sizes = p.offsets[:count], p.sizes[:count]
	return p.checkPieces()
}

func (p *Page) checkPieces() error {
	for i, offset := range p.offsets {
		if offset == 0 || p.sizes[i] == 0 {
			return fmt.Errorf("strip or tile %d was never written", i+1)
		}
		if end := offset + p.shift + p.sizes[i]; end > p.data.Size() {
			return fmt.Errorf("the file is truncated: it ends before byte %d", end)
		}
	}
	return nil
}

// storedBytes is the size of the pixels without compression.
func (p *Page) storedBytes() float64 {
	return float64(p.Depth) * float64(p.Height) * float64(p.Width) * float64(p.Channels) * float64(p.Bits) / 8
}

// capacity is the most that the whole file could unpack to.
func (p *Page) capacity() float64 {
	return float64(p.data.Size()) * float64(codecs[p.compression].Ratio)
}

// interleaved is the number of samples that a pixel has in one strip or tile.
func (p *Page) interleaved() int {
	if p.Planar {
		return 1
	}
	return p.Channels
}

// grid returns the shapes of the page and of its pieces, as slices, planes, lines, pixels and samples.
func (p *Page) grid() (shape, chunk []int) {
	return []int{p.Depth, p.Channels / p.interleaved(), p.Height, p.Width, p.interleaved()}, []int{p.piece[0], 1, p.piece[1], p.piece[2], p.interleaved()}
}

// lineBytes is the size of one stored line of a strip or tile.
func (p *Page) lineBytes() int { return (p.piece[2]*p.interleaved()*p.Bits + 7) / 8 }

// lines is the number of lines that the i-th stored piece must hold. The last strip of a picture may be short.
func (p *Page) lines(i int) int {
	if p.piece[0] > 1 || p.piece[2] != p.Width {
		return p.piece[0] * p.piece[1]
	}
	down := (p.Height + p.piece[1] - 1) / p.piece[1]
	return min(p.piece[1], p.Height-i%down*p.piece[1])
}

// inPlace reports whether the strips, one after another, are the unpacked page.
func (p *Page) inPlace() bool {
	return p.compression == compressionNone && p.Bits%8 == 0 && !p.reversedBits && p.piece[0] == 1 && p.piece[2] == p.Width && (p.Depth == 1 || !p.Planar)
}

// shape is that of the unpacked samples of one slice.
func (p *Page) shape() []int {
	switch {
	case p.Channels == 1:
		return []int{p.Height, p.Width}
	case p.Planar:
		return []int{p.Channels, p.Height, p.Width}
	default:
		return []int{p.Height, p.Width, p.Channels}
	}
}
