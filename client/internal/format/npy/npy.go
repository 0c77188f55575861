// Package npy reads NumPy's .npy files: versions 1 to 3, every real dtype, both byte orders and both
// memory orders. It never unpickles.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"seifert/client/internal/format"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

const (
	maxHeader = format.MaxHeaderBytes - 12
	maxAxes   = 64 // NumPy's own limit
)

// Read returns the array in data.
func Read(data *io.SectionReader, remarks *format.Remarks) (*format.Array, error) {
	text, end, err := headerText(data)
	if err != nil {
		return nil, err
	}
	h, err := parseHeader(text)
	if err != nil {
		return nil, &format.Error{Place: "header", Err: err}
	}
	array, spare, err := format.NewArray(data, end, h.number, h.shape)
	if err != nil {
		return nil, err
	}
	order := "row-major"
	if h.columnMajor {
		order, array.ColumnMajor = "column-major", true
	}
	remarks.Notef("NumPy array of shape (%s), %s, %s", format.Dimensions(h.shape), h.number, order)
	if h.number.Size == 16 {
		remarks.Warnf("long doubles are read as those of x86, and rounded to float64")
	}
	if spare > 0 {
		remarks.Warnf("the %s after the array are not read", format.Count(spare, "byte"))
	}
	return array, nil
}

// DeclaredSize returns the size of the file that starts with the given bytes, according to its header.
func DeclaredSize(start *io.SectionReader) (int64, error) {
	text, end, err := headerText(start)
	if err != nil {
		return 0, err
	}
	h, err := parseHeader(text)
	if err != nil {
		return 0, &format.Error{Place: "header", Err: err}
	}
	return format.End(end, h.number, h.shape)
}

// headerText returns the header's dictionary and the offset of the values.
func headerText(data *io.SectionReader) (string, int64, error) {
	var lead [12]byte
	if err := format.ReadAt(data, lead[:], 0, "header"); err != nil {
		return "", 0, err
	}
	if string(lead[:len(Magic)]) != Magic {
		return "", 0, format.Errorf("header", "not a .npy file: it starts with %q", lead[:len(Magic)])
	}
	start, length := int64(10), int64(binary.LittleEndian.Uint16(lead[8:]))
	switch lead[6] {
	case 1:
	case 2, 3:
		start, length = 12, int64(binary.LittleEndian.Uint32(lead[8:]))
	default:
		return "", 0, format.Errorf("header", "unknown .npy version %d.%d", lead[6], lead[7])
	}
	if start+length > data.Size() {
		return "", 0, format.Errorf("header", "truncated: the header needs %d bytes, but there are %d", start+length, data.Size())
	}
	if length > maxHeader {
		return "", 0, format.Errorf("header", "%d bytes are too many for an array of numbers", length)
	}
	text := make([]byte, length)
	err := format.ReadAt(data, text, start, "header")
	return string(text), start + length, err
}

type header struct {
	number      format.Number
	columnMajor bool
	shape       []int
}

// The header is a Python dictionary with three keys, in any order.
var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:u?['"]([^'"]*)['"]|[\[(])`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^()]*)\)`)
)

func parseHeader(text string) (h header, err error) {
	descr, order, shape := descrEntry.FindStringSubmatch(text), orderEntry.FindStringSubmatch(text), shapeEntry.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return h, fmt.Errorf("%.100q does not give descr, fortran_order and shape", strings.TrimSpace(text))
	}
	if h.number, err = parseDescr(descr[1]); err != nil {
		return h, err
	}
	h.columnMajor = order[1] == "True"
	for _, word := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.Atoi(strings.TrimSuffix(word, "L")) // Python 2 marks long integers
		if err != nil || len(h.shape) == maxAxes {
			return h, fmt.Errorf("(%.100s) is not a shape", shape[1])
		}
		h.shape = append(h.shape, n)
	}
	return h, nil
}

var numbers = map[string]format.Kind{
	"b1": format.Bool,
	"i1": format.Int, "i2": format.Int, "i4": format.Int, "i8": format.Int,
	"u1": format.Uint, "u2": format.Uint, "u4": format.Uint, "u8": format.Uint,
	"f2": format.Float, "f4": format.Float, "f8": format.Float, "f16": format.Float,
}

func parseDescr(descr string) (format.Number, error) {
	code := strings.TrimLeft(descr, "<>|=")
	if kind, ok := numbers[code]; ok {
		size, err := strconv.Atoi(code[1:])
		return format.Number{Kind: kind, Size: size, BigEndian: descr[0] == '>'}, err
	}
	var err error
	switch {
	case code == "":
		err = errors.New("the array has named fields: save a plain one (numpy.lib.recfunctions.structured_to_unstructured)")
	case code[0] == 'O':
		err = errors.New("the array holds pickled Python objects, which are never loaded: save an array of numbers")
	case code[0] == 'c':
		err = errors.New("the array holds complex numbers: save the real and imaginary parts as columns")
	default:
		err = fmt.Errorf("the dtype %.40q is not a real number type", descr)
	}
	return format.Number{}, err
}
