package steerable

import (
	"math"

	"seifert/engine/internal/embed"
	"seifert/engine/internal/linear"
	"seifert/internal/kernel"
)

const (
	// MinSide is the side of the smallest images that can be expanded.
	MinSide = 8
	// workingSide is the side to which larger images are Fourier cropped. It is odd, so that the crop
	// keeps whole frequencies and white noise stays white.
	workingSide = 47
)

// preparation brings an image to the working size and to a standard brightness and contrast.
type preparation struct {
	side int
	// An image is first replaced by (image − offset) × scale, which keeps its squares within float32.
	offset, scale float64
	// normalized says that each image is then given a background of mean 0 and variance 1.
	normalized bool

	disk disk
	// crop Fourier crops the lines of an image. It has no rows if the images are small enough.
	crop       kernel.Matrix
	packedCrop *kernel.Packed
	offsets    []float64
	offsets32  []float32
}

func newPreparation(side int, offset, scale float64, normalized bool) *preparation {
	p := &preparation{side: side, offset: offset, scale: scale, normalized: normalized, disk: newDisk(side)}
	if side > workingSide+1 {
		p.disk, p.crop = newDisk(workingSide), fourierCrop(side, workingSide)
		p.packedCrop = kernel.Pack(p.crop)
	}
	p.offsets, p.offsets32 = make([]float64, side), make([]float32, side)
	for i := range side {
		p.offsets[i], p.offsets32[i] = offset, float32(offset)
	}
	return p
}

// fourierCrop returns the matrix that resamples a periodic sequence to a shorter, odd length and drops
// the frequencies that no longer fit.
func fourierCrop(from, to int) kernel.Matrix {
	m := kernel.NewMatrix(to, from)
	for i := range to {
		for j := range from {
			weight := float64(to)
			if half := math.Pi * (float64(i-to/2)/float64(to) - float64(j-from/2)/float64(from)); half != 0 {
				weight = math.Sin(float64(to)*half) / math.Sin(half)
			}
			m.Row(i)[j] = float32(weight / float64(from))
		}
	}
	return m
}

// Workspace is scratch memory for one goroutine. Its zero value is ready to use.
type Workspace struct {
	image, narrow, cropped, inside kernel.Matrix
}

// pixels returns the prepared image, which is valid until the workspace is used again.
func (p *preparation) pixels(row embed.Row, w *Workspace) []float32 {
	image := linear.Resize(&w.image, p.side, p.side)
	for y := range p.side {
		if line := row.Slice(y*p.side, (y+1)*p.side); line.Float32 != nil {
			kernel.Centre(image.Row(y), line.Float32, p.offsets32, float32(min(p.scale, 0x1p126)))
		} else {
			kernel.Centre64(image.Row(y), line.Float64, p.offsets, p.scale)
		}
	}
	if p.packedCrop != nil {
		narrow := linear.Resize(&w.narrow, p.side, workingSide)
		p.packedCrop.Apply(narrow, image)
		image = linear.Resize(&w.cropped, workingSide, workingSide)
		kernel.Mul(image, p.crop, narrow)
	}
	pixels := image.Data
	if p.normalized {
		mean, deviation := moments(pixels, p.disk.outside)
		for i, v := range pixels {
			pixels[i] = (v - float32(mean)) * float32(1/deviation)
		}
	}
	// A blank image, or one with huge values, is treated as empty, so that it cannot spoil the others.
	if largest := float32(1e6 * len(pixels)); !(kernel.Dot(pixels, pixels) < largest) {
		clear(pixels)
	}
	return pixels
}

// moments returns the mean and the standard deviation of some of the pixels.
func moments(pixels []float32, chosen []int) (mean, deviation float64) {
	var sum, squares float64
	for _, i := range chosen {
		v := float64(pixels[i])
		sum, squares = sum+v, squares+v*v
	}
	n := float64(len(chosen))
	return sum / n, math.Sqrt(max(squares/n-sum*sum/(n*n), 0))
}

func pick(dst, pixels []float32, chosen []int) {
	for i, pixel := range chosen {
		dst[i] = pixels[pixel]
	}
}

// fitPreparation chooses the preparation from the first few images. It normalizes them only if their
// background is noise, as it is not for masked or noise-free images.
func fitPreparation(images embed.Sample, side int) (*preparation, error) {
	const (
		enough = 64
		// minBackground is the least deviation of a noisy background, as a share of that in the disk.
		minBackground = 0.2
	)
	count := min(images.Rows, enough)
	middles, ranges := make([]float64, count), make([]float64, count)
	for i := range count {
		row, err := images.Row(0, i)
		if err != nil {
			return nil, err
		}
		least, greatest := math.Inf(1), math.Inf(-1)
		for j := range images.Width {
			least, greatest = min(least, row.At(j)), max(greatest, row.At(j))
		}
		middles[i], ranges[i] = row.At(0), greatest/2-least/2
	}
	scale := 1 / linear.Quantile(ranges, 0.75)
	if math.IsInf(scale, 0) {
		scale = 1
	}
	p := newPreparation(side, linear.Quantile(middles, 0.5), scale, false)
	var w Workspace
	noisy := 0
	for i := range count {
		row, err := images.Row(0, i)
		if err != nil {
			return nil, err
		}
		pixels := p.pixels(row, &w)
		_, background := moments(pixels, p.disk.outside)
		if _, foreground := moments(pixels, p.disk.inside); background > minBackground*foreground {
			noisy++
		}
	}
	p.normalized = 2*noisy > count
	return p, nil
}
