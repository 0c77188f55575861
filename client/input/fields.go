package input

import (
	"context"
	"image"

	"seifert/client/internal/format"
	"seifert/client/internal/format/flo"
	"seifert/client/internal/format/picture"
	"seifert/client/internal/patch"
)

// fields is the pictures or flow fields of one file. Their sizes are known before any is decoded.
type fields struct {
	sizes []image.Point
	each  func(ctx context.Context, use func(index int, field patch.Field) error) error
}

// oneField is the fields of a file that has one.
func oneField(field patch.Field) fields {
	width, height, _ := field.Size()
	return fields{[]image.Point{{width, height}}, func(_ context.Context, use func(int, patch.Field) error) error { return use(0, field) }}
}

// fieldsOf gives a picture's logarithms if log is set.
func (s *fileSet) fieldsOf(f *file, log bool) (fields, error) {
	if f.field != nil {
		return oneField(f.field), nil
	}
	if f.picture != nil {
		return fields{f.picture.Sizes, func(ctx context.Context, use func(int, patch.Field) error) error {
			return f.picture.Each(ctx, log, s.scratch.Dir, func(index int, p *picture.Picture) error { return use(index, p) })
		}}, nil
	}
	field, err := flo.Read(f.data, &f.Remarks)
	if err != nil {
		return fields{}, err
	}
	return oneField(field), nil
}

// readWholeFlow returns a flow field as one row of height x width x 2 values, with NaN where it is unknown.
func (s *fileSet) readWholeFlow(ctx context.Context, f *file) (*format.Array, error) {
	flow, err := s.fieldsOf(f, false)
	if err != nil {
		return nil, err
	}
	size, spool := flow.sizes[0], s.scratch.NewSpool(ctx)
	line, raw := make([]float32, 2*size.X), make([]byte, 2*size.X*format.Float32.Size)
	err = flow.each(ctx, func(_ int, field patch.Field) error {
		for y := range size.Y {
			if err := field.Line(line, y); err != nil {
				return err
			}
			for i, v := range line {
				format.Float32.Put(raw, i, float64(v))
			}
			if _, err := spool.Write(raw); err != nil {
				return err
			}
		}
		return nil
	})
	return &format.Array{Data: spool.Reader(), Number: format.Float32, Rows: 1, Shape: []int{size.Y, size.X, 2}}, err
}
