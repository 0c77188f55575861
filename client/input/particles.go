package input

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"seifert/client/internal/format"
	"seifert/client/internal/format/star"
	"seifert/client/internal/resample"
)

// readParticles makes a row of each image that a particle table lists, in the table's order.
func (s *fileSet) readParticles(ctx context.Context, f *file) (*Source, error) {
	if err := s.parseParticles(ctx, f); err != nil {
		return nil, err
	}
	table, opts := f.particles, s.opts.Particles
	if len(table.List) == 0 {
		return nil, errNoImages
	}
	f.Notef("%s in %s, joined by index@path", format.Count(len(table.List), "image"), format.Count(len(table.Stacks), "stack"))
	if table.HasPoses && unposed(table.List) {
		table.HasPoses = false
		f.Notef("%s are zero in every row, so the table has no poses", table.PoseColumns)
	}
	if table.HasPoses {
		f.Notef("base points are the viewing directions, from %s", table.PoseColumns)
	}
	if sizes := table.PixelSizes; len(sizes) > 1 && slices.Max(sizes) > 1.01*slices.Min(sizes) {
		f.Warnf("pixel sizes run from %g to %g Angstroms, and images are not brought to one scale", slices.Min(sizes), slices.Max(sizes))
	}
	stacks, err := s.openStacks(ctx, f)
	if err != nil {
		return nil, err
	}
	rows := &particleRows{particles: table.List, stacks: stacks, workers: s.opts.Workers}
	if rows.shape, err = imageShape(stacks, opts.Crop); err != nil {
		return nil, err
	}
	if rows.flips, err = chooseFlips(f, opts.CTF); err != nil {
		return nil, err
	}
	if opts.Crop != 0 {
		f.Notef("images are Fourier cropped from %s to %s", format.Dimensions(stacks[0].array.Shape), format.Dimensions(rows.shape))
	}
	if opts.Mask != 0 {
		rows.mask = resample.Mask(rows.shape[0], rows.shape[1], opts.Mask)
		f.Notef("images are masked to a disk of %g times their side", opts.Mask)
	}
	source := &Source{reader: rows, rows: int64(len(table.List)), shape: rows.shape, dtype: Float32, set: s}
	if table.HasPoses {
		source.base = &Source{reader: directionRows{rows}, rows: source.rows, shape: []int{3}, dtype: Float64, set: s}
	}
	return source, nil
}

// unposed reports whether the angles of many particles are all zero, as they are before a refinement in
// three dimensions.
func unposed(particles []star.Particle) bool {
	const many = 100
	return len(particles) >= many && !slices.ContainsFunc(particles, func(p star.Particle) bool { return p.Direction != [3]float64{0, 0, 1} })
}

// summarizeParticles returns nil unless every input is a particle table.
func summarizeParticles(inputs []*file, shape []int) *Particles {
	if slices.ContainsFunc(inputs, func(f *file) bool { return !f.kind.hasParticles() }) {
		return nil
	}
	return &Particles{Square: shape[0] == shape[1], PhaseFlipped: !slices.ContainsFunc(inputs, func(f *file) bool { return !f.phaseFlipped })}
}

// imageShape is the shape of a row. Stacks may differ in size if they are cropped to one.
func imageShape(stacks []arrayRows, crop int) ([]int, error) {
	first := stacks[0]
	for _, stack := range stacks {
		switch shape := stack.array.Shape; {
		case crop == 0 && !slices.Equal(shape, first.array.Shape):
			return nil, fmt.Errorf("the images of %s are %s, but those of %s are %s: crop them to one size",
				stack.file, format.Dimensions(shape), first.file, format.Dimensions(first.array.Shape))
		case crop != 0 && (shape[0] != shape[1] || shape[0] < crop):
			return nil, fmt.Errorf("the images of %s are %s, and cannot be cropped to %d x %d", stack.file, format.Dimensions(shape), crop, crop)
		}
	}
	if crop == 0 {
		return first.array.Shape, nil
	}
	return []int{crop, crop}, nil
}

// particleRows are images, centred, phase flipped, cropped and masked as they are read.
type particleRows struct {
	particles []star.Particle
	stacks    []arrayRows
	shape     []int
	flips     func(star.Particle) bool
	mask      []float64 // nil for none
	workers   int
	benches   sync.Pool
}

// bench is the space in which one image of a given size is worked on.
type bench struct {
	shape     []int
	resampler *resample.Resampler
	raw       []byte
	in, out   []float64
}

func (r *particleRows) read(dst []byte, as DType, first int64) error {
	rowBytes := format.Width(r.shape) * as.Size()
	count := len(dst) / rowBytes
	shares := min(r.workers, count)
	// Each worker takes the next image, so that none waits for a slower one. The first image's error is reported.
	var next atomic.Int64
	errs := make([]error, count)
	err := forEach(context.Background(), shares, shares, func(int) error {
		for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
			if errs[i] = r.readImage(dst[i*rowBytes:][:rowBytes], as, r.particles[int(first)+i]); errs[i] != nil {
				next.Store(int64(count))
			}
		}
		return nil
	})
	return cmp.Or(err, cmp.Or(errs...))
}

func (r *particleRows) readImage(dst []byte, as DType, p star.Particle) error {
	stack := r.stacks[p.Stack]
	flipped := r.flips(p)
	resampled := flipped || p.ShiftX != 0 || p.ShiftY != 0 || !slices.Equal(stack.array.Shape, r.shape)
	if !resampled && r.mask == nil {
		return stack.read(dst, as, imageIndex(p))
	}
	b := r.bench(stack.array.Shape)
	defer r.benches.Put(b)
	if err := stack.read(b.raw, Float32, imageIndex(p)); err != nil {
		return err
	}
	image := b.in
	for i := range image {
		image[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(b.raw[4*i:])))
	}
	switch {
	case flipped:
		image = b.out
		b.resampler.Flip(image, b.in, p.ShiftX, p.ShiftY, p.CTF.Phase())
	case resampled:
		image = b.out
		b.resampler.Apply(image, b.in, p.ShiftX, p.ShiftY)
	}
	for i, weight := range r.mask {
		image[i] *= weight
	}
	for i, v := range image {
		as.number().Put(dst, i, float64(float32(v)))
	}
	return nil
}

func (r *particleRows) bench(shape []int) *bench {
	if b, ok := r.benches.Get().(*bench); ok && slices.Equal(b.shape, shape) {
		return b
	}
	pixels := format.Width(shape)
	return &bench{
		shape: shape, resampler: resample.New(shape[0], shape[1], r.shape[0], r.shape[1]),
		raw: make([]byte, pixels*Float32.Size()), in: make([]float64, pixels), out: make([]float64, format.Width(r.shape)),
	}
}

func (r *particleRows) origin(row int64) Origin {
	p := r.particles[row]
	return r.stacks[p.Stack].origin(imageIndex(p))
}

func imageIndex(p star.Particle) int64 { return int64(max(p.Image, 1) - 1) }

// directionRows are the viewing directions of the same particles.
type directionRows struct{ *particleRows }

func (d directionRows) read(dst []byte, as DType, first int64) error {
	for i := range len(dst) / as.Size() {
		as.number().Put(dst, i, d.particles[int(first)+i/3].Direction[i%3])
	}
	return nil
}
