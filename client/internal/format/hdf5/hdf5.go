// Package hdf5 reads arrays of real numbers from HDF5 files, which include those of MATLAB 7.3 and
// NetCDF 4. It reads compact, contiguous and chunked datasets, and refuses anything else by name.
// Comments cite the sections of the HDF5 File Format Specification, version 3.0.
package hdf5

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"

	"seifert/client/internal/format"
	"seifert/client/internal/seekable"
)

// matlabMagic starts the HDF5 files that MATLAB writes.
const matlabMagic = "MATLAB 7."

// Read returns the dataset at the path name. If that is a group, or empty, it means the only array of
// numbers in that group or in the file. A MATLAB variable has the shape that MATLAB gives it, and
// is column-major.
func Read(ctx context.Context, data *io.SectionReader, name string, scratch *seekable.Scratch, remarks *format.Remarks) (*format.Array, error) {
	f, err := open(ctx, data)
	if err != nil {
		return nil, err
	}
	start := make([]byte, len(matlabMagic))
	_, _ = data.ReadAt(start, 0) // the file has more than this, or it would not have opened
	matlab := string(start) == matlabMagic
	header, name, err := f.choose(name, matlab)
	var array *format.Array
	if err == nil {
		array, err = f.readDataset(header, name, matlab, scratch, remarks)
	}
	if err != nil && name != "" {
		return nil, format.Within(fmt.Sprintf("dataset %q", name), err)
	}
	return array, err
}

// choose returns the header and the path of the dataset that name stands for.
func (f *file) choose(name string, matlab bool) (object, string, error) {
	for {
		hops := 16
		address, err := f.lookUp(f.root, name, &hops)
		if err != nil {
			return nil, name, err
		}
		header := f.object(address)
		if _, sparse := header.attribute("MATLAB_sparse"); sparse {
			return nil, name, errors.New("it is sparse: save full(...) of it")
		}
		if f.err != nil || header.find(messageLayout) != nil {
			return header, name, f.err
		}
		names, others := f.datasets(address, matlab)
		if len(names) == 0 {
			names = others // whose refusal says more than that there is no array
		}
		for i := range names {
			names[i] = path.Join(name, names[i])
		}
		i, err := format.Choose(names, "")
		if err = cmp.Or(f.err, err); err != nil {
			return nil, name, err
		}
		name = names[i]
	}
}

// dataset is an array of numbers in a file.
type dataset struct {
	*file
	extent
	header object
	number format.Number
}

func (f *file) readDataset(header object, name string, matlab bool, scratch *seekable.Scratch, remarks *format.Remarks) (*format.Array, error) {
	d := &dataset{file: f, header: header}
	var err error
	if d.extent, d.number, err = describe(header, matlab); err != nil {
		return nil, err
	}
	shape := slices.Clone(d.now)
	if matlab {
		slices.Reverse(shape)
		remarks.Notef("MATLAB 7.3 variable %q of size %s, stored as %s", name, format.Dimensions(shape), d.number)
		if len(shape) == 2 && shape[0] == 1 {
			shape = shape[1:]
		}
	} else {
		remarks.Notef("HDF5 dataset %q of shape (%s), %s", name, format.Dimensions(shape), d.number)
	}
	values, err := d.values(scratch, remarks)
	if err = cmp.Or(f.err, err); err != nil {
		return nil, err
	}
	array, _, err := format.NewArray(values, 0, d.number, shape)
	if err == nil {
		array.ColumnMajor = matlab
	}
	return array, err
}

// values reads the layout message, and returns the values in row-major order.
func (d *dataset) values(scratch *seekable.Scratch, remarks *format.Remarks) (*io.SectionReader, error) {
	const compact, contiguous, inChunks = 0, 1, 2
	if d.header.find(messageExternal) != nil {
		return nil, unread("its values are in an external file")
	}
	c := d.header.find(messageLayout)
	var (
		class, compactBytes int
		address             int64
		k                   *chunking
	)
	switch version := c.number(1); version {
	case 1, 2:
		axes := c.number(1)
		class = c.number(1)
		if c.skip(5); class != compact {
			address = c.address()
		}
		k = &chunking{dataset: d, address: address, shape: readSizes(c, axes, 4)}
		if class == compact {
			compactBytes = c.number(4)
		}
	case 3, 4, 5:
		switch class = c.number(1); class {
		case compact:
			compactBytes = c.number(2)
		case contiguous:
			address = c.address()
		case inChunks:
			k = d.readChunking(c, version)
		}
	default:
		return nil, unread("its layout has version %d", version)
	}
	switch {
	case class == compact:
		raw := c.bytes(compactBytes)
		return io.NewSectionReader(bytes.NewReader(raw), 0, int64(len(raw))), nil
	case class == contiguous && address == undefined:
		return nil, errors.New("its values were never written")
	case class == contiguous:
		return io.NewSectionReader(d.data, address, max(d.data.Size()-address, 0)), nil
	case class == inChunks:
		values, err := k.values(scratch, remarks)
		if err != nil {
			return nil, err
		}
		return io.NewSectionReader(values, 0, int64(format.Width(d.now)*d.number.Size)), nil
	default:
		return nil, unread("it is a virtual dataset")
	}
}
