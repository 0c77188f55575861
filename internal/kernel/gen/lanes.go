package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op     = operand.Op
	vector = reg.VecVirtual
)

// lanes is a way to use the vector registers: so many bytes at a time, in elements of such a size.
// With a single element it works in the lowest lane of an XMM register, for the tails of loops.
type lanes struct{ bytes, element int }

func (l lanes) count() int    { return l.bytes / l.element }
func (l lanes) single() lanes { return lanes{l.element, l.element} }

// view returns the part of v that l works on.
func (l lanes) view(v reg.Vec) reg.Register {
	switch l.bytes {
	case 64:
		return v.AsZ()
	case 32:
		return v.AsY()
	}
	return v.AsX()
}

func (l lanes) fresh() vector {
	switch l.bytes {
	case 64:
		return build.ZMM()
	case 32:
		return build.YMM()
	}
	return build.XMM()
}

// byElement emits the float32 or the float64 form of an instruction, on l's view of its registers.
func (l lanes) byElement(narrow, wide func(...op), operands ...op) {
	for i, o := range operands {
		if v, ok := o.(reg.Vec); ok {
			operands[i] = l.view(v)
		}
	}
	if l.element == 4 {
		narrow(operands...)
	} else {
		wide(operands...)
	}
}

// result is byElement with a new register for its last operand.
func (l lanes) result(narrow, wide func(...op), operands ...op) vector {
	v := l.fresh()
	l.byElement(narrow, wide, append(operands, v)...)
	return v
}

func (l lanes) sub(a, b op) vector { return l.result(build.VSUBPS, build.VSUBPD, b, a) }
func (l lanes) mul(a, b op) vector { return l.result(build.VMULPS, build.VMULPD, b, a) }
func (l lanes) div(a, b op) vector { return l.result(build.VDIVPS, build.VDIVPD, b, a) }
func (l lanes) and(a, b op) vector { return l.result(build.VANDPS, build.VANDPD, b, a) }

// min and max give b if either argument is NaN.
func (l lanes) min(a, b op) vector { return l.result(build.VMINPS, build.VMINPD, b, a) }
func (l lanes) max(a, b op) vector { return l.result(build.VMAXPS, build.VMAXPD, b, a) }

// These update their first argument.
func (l lanes) addTo(sum, a op)    { l.byElement(build.VADDPS, build.VADDPD, a, sum, sum) }
func (l lanes) lower(least, a op)  { l.byElement(build.VMINPS, build.VMINPD, least, a, least) }
func (l lanes) fma(sum, a, b op)   { l.byElement(build.VFMADD231PS, build.VFMADD231PD, b, a, sum) }
func (l lanes) fnma(diff, a, b op) { l.byElement(build.VFNMADD231PS, build.VFNMADD231PD, b, a, diff) }

func (l lanes) zero() vector {
	v := l.fresh()
	build.VXORPS(v, v, v)
	return v
}

func (l lanes) move(from, to op) {
	if l.count() == 1 {
		l.byElement(build.VMOVSS, build.VMOVSD, from, to)
	} else {
		l.byElement(build.VMOVUPS, build.VMOVUPD, from, to)
	}
}

func (l lanes) load(from op) vector {
	v := l.fresh()
	l.move(from, v)
	return v
}

// storeNarrowed stores v as float32.
func (l lanes) storeNarrowed(v vector, to operand.Mem) {
	if l.element == 4 {
		l.move(v, to)
		return
	}
	half := lanes{l.bytes / 2, 4}
	narrowed := half.fresh()
	switch l.bytes {
	case 64:
		build.VCVTPD2PS(v, narrowed)
	case 32:
		build.VCVTPD2PSY(v, narrowed)
	default:
		build.VCVTPD2PSX(v, narrowed)
	}
	half.move(narrowed, to)
}

func (l lanes) broadcast(from operand.Mem) vector {
	return l.result(build.VBROADCASTSS, build.VBROADCASTSD, from)
}

var constants = map[uint32]operand.Mem{}

// bits returns a vector of float32 with the given bits in every lane.
func (l lanes) bits(pattern uint32) vector {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = build.ConstData(fmt.Sprintf("bits%08x", pattern), operand.U32(pattern))
	}
	return l.broadcast(constants[pattern])
}

func (l lanes) constant(value float64) vector { return l.bits(math.Float32bits(float32(value))) }

// Comparisons of float32, both false for NaN.
const (
	less        = operand.U8(0x11)
	lessOrEqual = operand.U8(0x12)
)

// compare returns a vector with every bit set in the lanes where the relation holds.
func (l lanes) compare(a vector, relation operand.U8, b vector) vector {
	holds := l.fresh()
	if l.bytes == 64 {
		k := build.K()
		build.VCMPPS(relation, b, a, k)
		build.VPMOVM2D(k, holds)
	} else {
		build.VCMPPS(relation, l.view(b), l.view(a), holds)
	}
	return holds
}

// compareBits is compare with one bit for each lane.
func (l lanes) compareBits(a vector, relation operand.U8, b vector) reg.GPVirtual {
	mask := build.GP64()
	if l.bytes == 64 {
		k := build.K()
		build.VCMPPS(relation, b, a, k)
		build.KMOVW(k, mask.As32())
		return mask
	}
	build.VMOVMSKPS(l.compare(a, relation, b), mask.As32())
	if l.count() == 1 {
		build.ANDL(operand.U8(1), mask.As32())
	}
	return mask
}

// choose takes yes in the lanes where a comparison held, and no in the rest.
func (l lanes) choose(holds, yes, no vector) vector {
	return l.result(build.VORPS, build.VORPD, l.and(holds, yes), l.result(build.VANDNPS, build.VANDNPD, no, holds))
}

// fold merges all the lanes of some vectors into the lowest lane of the first.
func (l lanes) fold(vectors []vector, merge func(l lanes, into, from op)) vector {
	for n := len(vectors) / 2; n > 0; n /= 2 {
		for i := range n {
			merge(l, vectors[i], vectors[i+n])
		}
	}
	v := vectors[0]
	for l.count() > 1 {
		l.bytes /= 2
		upper := l.fresh()
		switch l.bytes {
		case 32:
			build.VEXTRACTF64X4(operand.U8(1), v.AsZ(), upper)
		case 16:
			build.VEXTRACTF128(operand.U8(1), v.AsY(), upper)
		default:
			build.VPSRLDQ(operand.U8(l.bytes), v.AsX(), upper)
		}
		merge(l, v, upper)
	}
	return v
}
