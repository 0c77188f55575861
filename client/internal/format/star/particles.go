package star

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"seifert/client/internal/ctf"
	"seifert/client/internal/format"
)

// Particle is one row of a RELION table.
type Particle struct {
	Stack int32 // an index into Particles.Stacks
	Image int32 // from 1; 0 if the name is that of a file with one image
	// ShiftX and ShiftY are the translation in pixels that centres the image.
	ShiftX, ShiftY float64
	// Direction is the viewing direction in the frame of the map, a unit vector (x, y, z).
	Direction [3]float64
	// Side is the image's side in pixels according to the table, or 0 if that does not give it. The
	// shifts are in pixels of an image of this side.
	Side int
	// CTF has the pixel size of an image of that side. It is not checked, and is zero if the table gives
	// no defocus. Corrected says that the image's phases have been flipped already.
	CTF       ctf.Parameters
	Corrected bool
}

// Particles is what a STAR file says about images. It is empty for a file that lists none.
type Particles struct {
	Stacks    []string // as the table spells them, in order of first use
	List      []Particle
	HasPoses  bool
	HasShifts bool
	HasCTF    bool
	// PoseColumns names, for messages, the columns that the directions come from.
	PoseColumns string
	Dimensions  int       // the highest rlnImageDimensionality in use: 3 for subtomograms, 0 if it is not given
	PixelSizes  []float64 // in Angstroms: the different ones in use, where they are known
}

// The columns that are read.
const (
	imageName = iota
	opticsGroup
	rot
	tilt
	originX
	originY
	originXAngst
	originYAngst
	imagePixelSize
	detectorPixelSize
	magnification
	imageSize
	imageDimensions
	columnCount
)

var labels = [columnCount]string{
	"rlnImageName", "rlnOpticsGroup", "rlnAngleRot", "rlnAngleTilt", "rlnOriginX", "rlnOriginY",
	"rlnOriginXAngst", "rlnOriginYAngst", "rlnImagePixelSize", "rlnDetectorPixelSize", "rlnMagnification",
	"rlnImageSize", "rlnImageDimensionality",
}

// columns holds the position of each known label in a table, or -1.
type columns [columnCount]int

func columnsOf(table *Table) (c columns) {
	for i, label := range labels {
		c[i] = slices.IndexFunc(table.Labels, func(l string) bool { return strings.EqualFold(l, label) })
	}
	return c
}

func (c *columns) has(column int) bool { return c[column] >= 0 }

// numbers parses a row's numeric columns. Absent ones are 0.
func (c *columns) numbers(values []string) (numbers [columnCount]float64, err error) {
	for column := opticsGroup; column < columnCount; column++ {
		if !c.has(column) {
			continue
		}
		v, err := strconv.ParseFloat(values[c[column]], 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return numbers, fmt.Errorf("%s is %.40q, not a finite number", labels[column], values[c[column]])
		}
		numbers[column] = v
	}
	return numbers, nil
}

// pixelSize is in Angstroms, or 0 if the row does not give it. The detector's is in micrometres.
func pixelSize(numbers [columnCount]float64) float64 {
	if numbers[imagePixelSize] > 0 || numbers[magnification] <= 0 {
		return max(numbers[imagePixelSize], 0)
	}
	return max(numbers[detectorPixelSize]*1e4/numbers[magnification], 0)
}

// imageTable gathers the rows of a table that has image names.
type imageTable struct {
	Particles
	table      *Table
	columns    columns
	stacks     map[string]int32
	scales     []scale // for each particle
	ctfColumns ctfColumns
	ctfRows    []ctfRow // for each particle, if the table has a defocus
}

// scale is what a particle's row, or a row of the optics table, says about the size of images. The
// two are joined at the end, since the optics table may come later.
type scale struct {
	group, pixelSize float64
	side, dimensions int
}

func scaleOf(numbers [columnCount]float64) scale {
	count := func(v float64) int { return int(min(max(v, 0), math.MaxInt32)) }
	return scale{numbers[opticsGroup], pixelSize(numbers), count(numbers[imageSize]), count(numbers[imageDimensions])}
}

// Read returns the particles that the file in data lists: those of the block "particles", or else of
// the first table with image names.
func Read(ctx context.Context, data *io.SectionReader, remarks *format.Remarks) (*Particles, error) {
	var (
		current     *Table
		c           columns
		images      []*imageTable
		optics      = map[float64]scale{} // by group
		microscopes = map[float64]ctfRow{}
	)
	tables, err := Scan(ctx, data, func(table *Table, values []string) error {
		if table != current {
			if current, c = table, columnsOf(table); c.has(imageName) {
				images = append(images, &imageTable{table: table, columns: c, ctfColumns: ctfColumnsOf(table), stacks: map[string]int32{}})
			}
		}
		switch {
		case c.has(imageName):
			return images[len(images)-1].add(values)
		case c.has(opticsGroup) && (c.has(imagePixelSize) || c.has(imageSize) || strings.EqualFold(table.Block, "optics")):
			numbers, err := c.numbers(values)
			optics[numbers[opticsGroup]] = scaleOf(numbers)
			microscopes[numbers[opticsGroup]] = ctfColumnsOf(table).parse(values)
			return err
		default:
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	for _, t := range tables {
		remarks.Notef("STAR block data_%s: %s of %s (%s)", t.Block, format.Count(t.Rows, "row"), format.Count(len(t.Labels), "column"), format.List(t.Labels))
	}
	if len(images) == 0 {
		return &Particles{}, nil
	}
	chosen := images[max(0, slices.IndexFunc(images, func(t *imageTable) bool { return t.table.Block == "particles" }))]
	if len(images) > 1 {
		remarks.Warnf("%d tables list images; only that of data_%s is read", len(images), chosen.table.Block)
	}
	return &chosen.Particles, chosen.finish(optics, microscopes, remarks)
}

func (t *imageTable) add(values []string) error {
	numbers, err := t.columns.numbers(values)
	if err != nil {
		return err
	}
	image, path, err := parseImageName(values[t.columns[imageName]])
	if err != nil {
		return err
	}
	stack, ok := t.stacks[path]
	if !ok {
		stack, path = int32(len(t.Stacks)), strings.Clone(path)
		t.stacks[path], t.Stacks = stack, append(t.Stacks, path)
	}
	p := Particle{Stack: stack, Image: image, ShiftX: numbers[originX], ShiftY: numbers[originY], Direction: direction(numbers[rot], numbers[tilt])}
	if t.inAngstroms() {
		p.ShiftX, p.ShiftY = numbers[originXAngst], numbers[originYAngst]
	}
	t.List = append(t.List, p)
	t.scales = append(t.scales, scaleOf(numbers))
	if t.ctfColumns[defocusU] >= 0 {
		t.ctfRows = append(t.ctfRows, t.ctfColumns.parse(values))
	}
	return nil
}

func (t *imageTable) inAngstroms() bool {
	return t.columns.has(originXAngst) || t.columns.has(originYAngst)
}

// parseImageName splits index@path. RELION lets a path end in ":mrcs" to name its format, and
// cryoSPARC starts it with ">" to say that it is relative to the project.
func parseImageName(name string) (image int32, path string, err error) {
	name = strings.TrimSuffix(strings.TrimSuffix(name, ":mrcs"), ":mrc")
	index, path, ok := strings.Cut(name, "@")
	if !ok {
		return 0, strings.TrimPrefix(name, ">"), nil
	}
	path = strings.TrimPrefix(path, ">")
	n, err := strconv.ParseInt(index, 10, 32)
	if err != nil || n < 1 || path == "" {
		return 0, "", fmt.Errorf("the image name %.80q is not index@path, with an index from 1", name)
	}
	return int32(n), path, nil
}

// direction is the last row of RELION's matrix for the ZYZ angles (rot, tilt, psi) in degrees. Psi
// turns the image about it.
func direction(rot, tilt float64) [3]float64 {
	sinRot, cosRot := math.Sincos(rot * (math.Pi / 180))
	sinTilt, cosTilt := math.Sincos(tilt * (math.Pi / 180))
	return [3]float64{sinTilt * cosRot, sinTilt * sinRot, cosTilt}
}

// finish joins the optics groups, and turns shifts into pixels.
func (t *imageTable) finish(optics map[float64]scale, microscopes map[float64]ctfRow, remarks *format.Remarks) error {
	t.HasPoses, t.PoseColumns = t.columns.has(rot) && t.columns.has(tilt), "rlnAngleRot and rlnAngleTilt"
	sizes := map[float64]bool{}
	for i := range t.List {
		p, s := &t.List[i], t.scales[i]
		group := optics[s.group]
		if !t.columns.has(opticsGroup) && len(optics) == 1 {
			for _, only := range optics {
				group = only
			}
		}
		size := cmp.Or(group.pixelSize, s.pixelSize)
		p.Side, t.Dimensions = cmp.Or(group.side, s.side), max(t.Dimensions, group.dimensions, s.dimensions)
		if t.ctfRows != nil {
			p.CTF, p.Corrected = t.ctfRows[i].join(microscopes[group.group], size)
			t.HasCTF = t.HasCTF || p.CTF.DefocusU != 0 || p.CTF.DefocusV != 0
		}
		if size > 0 && !sizes[size] {
			sizes[size], t.PixelSizes = true, append(t.PixelSizes, size)
		}
		if p.ShiftX == 0 && p.ShiftY == 0 {
			continue
		}
		t.HasShifts = true
		if t.inAngstroms() {
			if p.ShiftX, p.ShiftY = p.ShiftX/size, p.ShiftY/size; !(math.Hypot(p.ShiftX, p.ShiftY) <= math.MaxFloat64) {
				return format.Errorf(fmt.Sprintf("particle %d", i+1), "its shift is in Angstroms, but no rlnImagePixelSize is given for its optics group %g", s.group)
			}
		}
	}
	switch {
	case t.HasShifts && t.inAngstroms():
		remarks.Notef("images are centred by rlnOriginXAngst and rlnOriginYAngst, over the pixel size")
	case t.HasShifts:
		remarks.Notef("images are centred by rlnOriginX and rlnOriginY, in pixels")
	}
	return nil
}
