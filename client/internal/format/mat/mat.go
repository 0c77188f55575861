// Package mat reads real, full, numeric arrays from MATLAB's level 5 files (save -v6 and -v7).
package mat

import (
	"bufio"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"seifert/client/internal/format"
	"seifert/client/internal/seekable"
)

// Magic starts these files. Those of save -v7.3 are HDF5.
const Magic = "MATLAB 5.0 MAT-file"

const (
	headerBytes = 128
	tagBytes    = 8

	miMatrix     = 14
	miCompressed = 15
)

// Read returns the variable called name. An empty name means the only numeric array. The first
// dimension counts the rows, except that a 1 x n vector gives n rows.
func Read(ctx context.Context, data *io.SectionReader, name string, scratch *seekable.Scratch, remarks *format.Remarks) (*format.Array, error) {
	variables, err := list(ctx, data)
	if err != nil {
		return nil, err
	}
	if name == "" {
		variables = preferArrays(variables)
	}
	var names []string
	for _, v := range variables {
		names = append(names, v.name)
	}
	i, err := format.Choose(names, name)
	if err != nil {
		return nil, err
	}
	array, err := variables[i].read(ctx, scratch, remarks)
	if err != nil {
		return nil, format.Within(fmt.Sprintf("variable %q", names[i]), err)
	}
	return array, nil
}

// preferArrays leaves out text, structures and scalars, unless there is nothing else.
func preferArrays(variables []variable) []variable {
	var arrays []variable
	for _, v := range variables {
		if v.refusal() == nil && format.Width(v.shape) > 1 {
			arrays = append(arrays, v)
		}
	}
	if arrays == nil {
		return variables
	}
	return arrays
}

// list reads the heading of each variable.
func list(ctx context.Context, data *io.SectionReader) ([]variable, error) {
	order, err := byteOrder(data)
	if err != nil {
		return nil, err
	}
	var variables []variable
	for offset := int64(headerBytes); offset < data.Size(); {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		place := fmt.Sprintf("byte %d", offset)
		var tag [tagBytes]byte
		if err := format.ReadAt(data, tag[:], offset, place); err != nil {
			return nil, err
		}
		kind, size := order.Uint32(tag[:]), tagBytes+int64(order.Uint32(tag[4:]))
		if kind != miMatrix && kind != miCompressed {
			return nil, format.Errorf(place, "a variable should start here, not an element of type %d", kind)
		}
		if offset+size > data.Size() {
			return nil, format.Errorf(place, "truncated: the variable needs %d bytes, but the file has %d", offset+size, data.Size())
		}
		v := variable{element: io.NewSectionReader(data, offset, size), compressed: kind == miCompressed, order: order}
		if err := v.readHeading(); err != nil {
			return nil, format.Errorf(place, "the variable is damaged: %w", err)
		}
		if v.name != "" { // MATLAB keeps the workspace of its objects under no name
			variables = append(variables, v)
		}
		offset += size
	}
	return variables, nil
}

func byteOrder(data *io.SectionReader) (binary.ByteOrder, error) {
	var header [headerBytes]byte
	if err := format.ReadAt(data, header[:], 0, "header"); err != nil {
		return nil, err
	}
	switch string(header[124:]) {
	case "\x00\x01IM":
		return binary.LittleEndian, nil
	case "\x01\x00MI":
		return binary.BigEndian, nil
	default:
		return nil, format.Errorf("header", "not a MATLAB level 5 file: save with -v7")
	}
}

// variable is one top-level element of a file.
type variable struct {
	element    *io.SectionReader
	compressed bool
	order      binary.ByteOrder

	name   string
	flags  uint32
	shape  []int
	values tag // of the real part, for a numeric class
}

// matrix streams the variable's matrix element, tag included.
func (v *variable) matrix() (io.Reader, error) {
	if v.compressed {
		return zlib.NewReader(bufio.NewReader(io.NewSectionReader(v.element, tagBytes, v.element.Size()-tagBytes)))
	}
	return io.NewSectionReader(v.element, 0, v.element.Size()), nil
}

func (v *variable) read(ctx context.Context, scratch *seekable.Scratch, remarks *format.Remarks) (*format.Array, error) {
	if err := v.refusal(); err != nil {
		return nil, err
	}
	number, ok := numbers[v.values.kind]
	if !ok {
		return nil, fmt.Errorf("its values have the unknown type %d", v.values.kind)
	}
	number.BigEndian = v.order == binary.BigEndian
	content := v.element
	if v.compressed {
		stream, err := v.matrix()
		if err == nil {
			declared := func(*io.SectionReader) (int64, error) { return v.values.start + v.values.size, nil }
			content, err = format.CopyDeclared(ctx, stream, declared, scratch, remarks)
		}
		if err != nil {
			return nil, err
		}
	}
	shape := v.shape
	if len(shape) == 2 && shape[0] == 1 {
		shape = shape[1:]
	}
	values := io.NewSectionReader(content, 0, min(content.Size(), v.values.start+v.values.size))
	array, _, err := format.NewArray(values, v.values.start, number, shape)
	if err != nil {
		return nil, err
	}
	if int64(format.Width(shape)*number.Size) != v.values.size {
		return nil, errors.New("its dimensions disagree with its number of values")
	}
	remarks.Notef("MATLAB variable %q of size %s, stored as %s", v.name, format.Dimensions(v.shape), number)
	array.ColumnMajor = true
	return array, nil
}
