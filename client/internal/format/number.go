package format

import (
	"encoding/binary"
	"fmt"
	"math"
)

// Kind is a family of stored numbers.
type Kind string

// The kinds of stored numbers.
const (
	Bool  Kind = "bool"
	Int   Kind = "int"
	Uint  Kind = "uint"
	Float Kind = "float"
)

// Number is the encoding of one stored value. Size is 1, 2, 4 or 8 bytes, or 16 for the padded
// 80-bit floats of x86.
type Number struct {
	Kind      Kind
	Size      int
	BigEndian bool
}

// The two encodings in which rows are delivered.
var (
	Float32 = Number{Kind: Float, Size: 4}
	Float64 = Number{Kind: Float, Size: 8}
)

func (n Number) String() string {
	switch {
	case n.Kind == Bool:
		return "bool"
	case n.BigEndian && n.Size > 1:
		return fmt.Sprintf("big-endian %s%d", n.Kind, 8*n.Size)
	default:
		return fmt.Sprintf("%s%d", n.Kind, 8*n.Size)
	}
}

// Widened is Float32 if that holds every value of n exactly, and otherwise Float64.
func (n Number) Widened() Number {
	if n.Size <= 2 || n.Kind == Float && n.Size == 4 {
		return Float32
	}
	return Float64
}

// Order is the byte order of n.
func (n Number) Order() binary.ByteOrder {
	if n.BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// Put stores v as the i-th value of dst. The encoding n is Float32 or Float64.
func (n Number) Put(dst []byte, i int, v float64) {
	if n.Size == 4 {
		binary.LittleEndian.PutUint32(dst[4*i:], math.Float32bits(float32(v)))
	} else {
		binary.LittleEndian.PutUint64(dst[8*i:], math.Float64bits(v))
	}
}

// Value decodes the i-th value of src.
func (n Number) Value(src []byte, i int) float64 {
	src = src[i*n.Size:]
	if n.Size == 16 {
		return extended(src, n.BigEndian)
	}
	bits := n.bits(src)
	switch {
	case n.Kind == Bool:
		return float64(min(bits, 1))
	case n.Kind == Uint:
		return float64(bits)
	case n.Kind == Int:
		unused := 64 - 8*n.Size
		return float64(int64(bits<<unused) >> unused)
	case n.Size == 2:
		return half(uint16(bits))
	case n.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	default:
		return math.Float64frombits(bits)
	}
}

func (n Number) bits(src []byte) uint64 {
	switch {
	case n.Size == 1:
		return uint64(src[0])
	case n.Size == 2 && n.BigEndian:
		return uint64(binary.BigEndian.Uint16(src))
	case n.Size == 2:
		return uint64(binary.LittleEndian.Uint16(src))
	case n.Size == 4 && n.BigEndian:
		return uint64(binary.BigEndian.Uint32(src))
	case n.Size == 4:
		return uint64(binary.LittleEndian.Uint32(src))
	case n.BigEndian:
		return binary.BigEndian.Uint64(src)
	default:
		return binary.LittleEndian.Uint64(src)
	}
}

// half decodes an IEEE 754 binary16 value.
func half(h uint16) float64 {
	sign, rest := uint32(h>>15)<<31, uint32(h&0x7fff)<<13
	if h&0x7c00 == 0x7c00 {
		return float64(math.Float32frombits(sign | 0xff<<23 | rest))
	}
	// In binary32's fields the value is off by the difference of the biases, subnormals included.
	return float64(math.Float32frombits(sign|rest)) * 0x1p112
}

// extended decodes an x86 80-bit float in 16 bytes: 64 bits of significand with an explicit leading
// one, then the exponent and the sign.
func extended(src []byte, bigEndian bool) float64 {
	significand, top := binary.LittleEndian.Uint64(src), binary.LittleEndian.Uint16(src[8:])
	if bigEndian {
		significand, top = binary.BigEndian.Uint64(src[8:]), binary.BigEndian.Uint16(src[6:])
	}
	exponent := int(top & 0x7fff)
	if exponent != 0 && significand>>63 == 0 || exponent == 0x7fff && significand<<1 != 0 {
		return math.NaN()
	}
	v := math.Ldexp(float64(significand), exponent-16383-63)
	if top>>15 == 1 {
		return -v
	}
	return v
}
