package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"seifert/client/internal/format"
)

// extent is the shape of a dataset, and the shape that it may grow to.
type extent struct{ now, most []int }

// describe returns a dataset's shape and the encoding of its values, or says why it is no array of
// real numbers.
func describe(o object, matlab bool) (extent, format.Number, error) {
	space, datatype := o.find(messageDataspace), o.find(messageDatatype)
	if space == nil || datatype == nil {
		return extent{}, format.Number{}, errors.New("it is not a dataset")
	}
	shape, shapeErr := readDataspace(space)
	number, numberErr := readDatatype(datatype)
	if matlab {
		numberErr = cmp.Or(matlabRefusal(o), numberErr)
	}
	return shape, number, cmp.Or(space.err, numberErr, shapeErr)
}

var errEmpty = errors.New("it is empty")

// matlabRefusal tells apart the variables that MATLAB stores as integers, but which are not numbers.
func matlabRefusal(o object) error {
	numeric := []string{"double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"}
	if _, empty := o.attribute("MATLAB_empty"); empty {
		return errEmpty
	}
	if class, ok := o.attribute("MATLAB_class"); ok && !slices.Contains(numeric, class) {
		return fmt.Errorf("it is of class %q: save a numeric array", class)
	}
	return nil
}

func readDataspace(c *cursor) (extent, error) {
	const null = 2
	version, rank, flags, kind := c.number(1), c.number(1), c.number(1), c.number(1)
	if version == 1 {
		c.skip(4)
	} else if kind == null {
		return extent{}, errEmpty
	}
	var e extent
	for range rank {
		e.now = append(e.now, c.size())
	}
	e.most = slices.Clone(e.now)
	for axis := range rank * (flags & 1) {
		e.most[axis] = c.optional(c.sizeBytes)
	}
	if slices.Contains(e.now, 0) {
		return e, errEmpty
	}
	return e, nil
}

// The classes of datatypes that are read.
const (
	classInteger  = 0
	classFloat    = 1
	classBitfield = 4
	classEnum     = 8
)

var otherClasses = map[int]string{
	2: "times", 3: "text", 5: "opaque bytes", 6: "records or complex numbers", 7: "references", 9: "text or lists of varying length",
	10: "small arrays", 11: "complex numbers",
}

// floatLayouts gives, by the size in bytes, the precision and the position and length of the exponent
// and of the significand, for IEEE 754 and for the long doubles of x86.
var floatLayouts = map[int][5]int{2: {16, 10, 5, 0, 10}, 4: {32, 23, 8, 0, 23}, 8: {64, 52, 11, 0, 52}, 16: {80, 64, 15, 0, 64}}

func readDatatype(c *cursor) (format.Number, error) {
	class, flags, size := c.number(1)&15, c.number(3), c.number(4)
	if class == classEnum { // as which h5py stores booleans; the integer type follows
		class, flags, size = c.number(1)&15, c.number(3), c.number(4)
	}
	n := format.Number{Kind: format.Uint, Size: size, BigEndian: flags&1 != 0}
	switch class {
	case classInteger, classBitfield:
		if class == classInteger && flags&8 != 0 {
			n.Kind = format.Int
		}
		if offset, precision := c.number(2), c.number(2); offset != 0 || precision != 8*size || !slices.Contains([]int{1, 2, 4, 8}, size) {
			return n, unread("it holds integers of %d bits in %d bytes", precision, size)
		}
	case classFloat:
		const vaxOrder = 0x40
		n.Kind = format.Float
		offset, layout := c.number(2), [5]int{c.number(2), c.number(1), c.number(1), c.number(1), c.number(1)}
		if want, ok := floatLayouts[size]; !ok || offset != 0 || layout != want || flags&vaxOrder != 0 {
			return n, unread("it holds an unusual kind of %d-bit floating-point numbers", layout[0])
		}
	default:
		return n, fmt.Errorf("it holds %s: save a plain array of real numbers", cmp.Or(otherClasses[class], "values of an unknown type"))
	}
	return n, nil
}

// fillValue returns the value of the parts of a dataset that were never written.
func fillValue(o object, size int) []byte {
	if c := o.find(messageFill); c != nil {
		var defined bool
		if version := c.number(1); version < 3 {
			c.skip(2)
			defined = c.number(1) != 0
		} else {
			defined = c.number(1)&0x20 != 0
		}
		if defined && c.number(4) == size && len(c.rest) >= size {
			return c.rest[:size]
		}
	}
	return make([]byte, size)
}
