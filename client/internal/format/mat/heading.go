package mat

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"seifert/client/internal/format"
)

// numbers maps the types of data elements to their encodings. MATLAB stores the values of any class
// in the smallest type that holds them.
var numbers = map[uint32]format.Number{
	1: {Kind: format.Int, Size: 1}, 2: {Kind: format.Uint, Size: 1},
	3: {Kind: format.Int, Size: 2}, 4: {Kind: format.Uint, Size: 2},
	5: {Kind: format.Int, Size: 4}, 6: {Kind: format.Uint, Size: 4},
	7: format.Float32, 9: format.Float64,
	12: {Kind: format.Int, Size: 8}, 13: {Kind: format.Uint, Size: 8},
}

// The low byte of a variable's flags is its class.
const (
	classCell   = 1
	classStruct = 2
	classChar   = 4
	classSparse = 5
	classDouble = 6
	classUint64 = 15
	classOpaque = 17

	flagComplex = 0x800
)

// refusal says why the variable cannot be read, if it cannot.
func (v *variable) refusal() error {
	switch class := uint8(v.flags); {
	case class == classCell || class == classStruct:
		return errors.New("it is a cell array or a structure: save the numeric array inside it as a variable")
	case class == classChar:
		return errors.New("it is text")
	case class == classSparse:
		return errors.New("it is sparse: save full(...) of it")
	case class < classDouble || class > classUint64:
		return errors.New("it is an object, such as a table: save a numeric array")
	case v.flags&flagComplex != 0:
		return errors.New("it is complex: save the real and imaginary parts as columns")
	}
	return nil
}

// readHeading reads the flags, dimensions and name, and finds the values.
func (v *variable) readHeading() error {
	stream, err := v.matrix()
	if err != nil {
		return err
	}
	e := elements{stream: stream, order: v.order}
	if matrix := e.tag(); e.err != nil || matrix.size == 0 {
		return e.err
	}
	flags := e.content()
	if len(flags) < 4 {
		return errors.Join(errors.New("it has no flags"), e.err)
	}
	v.flags = v.order.Uint32(flags)
	if uint8(v.flags) != classOpaque { // which alone has no dimensions
		for dims := e.content(); len(dims) >= 4; dims = dims[4:] {
			v.shape = append(v.shape, int(int32(v.order.Uint32(dims))))
		}
	}
	v.name = string(e.content())
	if v.refusal() == nil {
		v.values = e.tag()
	}
	return e.err
}

// tag announces a data element.
type tag struct {
	kind        uint32
	start, size int64 // of the content, from the start of the matrix element
}

// elements reads the first data elements of a matrix. After an error it gives empty ones.
type elements struct {
	stream io.Reader
	order  binary.ByteOrder
	offset int64
	err    error
}

func (e *elements) take(n int64) []byte {
	raw := make([]byte, n)
	if e.err == nil {
		_, e.err = io.ReadFull(e.stream, raw)
	}
	e.offset += n
	return raw
}

func (e *elements) tag() tag {
	word := e.order.Uint32(e.take(4))
	if small := word >> 16; small != 0 { // up to four bytes share the tag's eight
		return tag{kind: word & 0xffff, start: e.offset, size: int64(small)}
	}
	size := int64(e.order.Uint32(e.take(4)))
	return tag{kind: word, start: e.offset, size: size}
}

func (e *elements) content() []byte {
	const most = 256 // 64 dimensions, or four times the longest name
	t := e.tag()
	if t.size > most {
		e.err = fmt.Errorf("%d bytes are too many for its flags, dimensions or name", t.size)
		return nil
	}
	padded := (t.start+t.size+7)&^7 - t.start
	return e.take(padded)[:t.size]
}
