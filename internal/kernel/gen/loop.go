package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// argument returns the place of a scalar argument.
func argument(name string) operand.Mem {
	basic, err := build.Param(name).Resolve()
	must(err)
	return basic.Addr
}

func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }
func base(name string) reg.Register    { return build.Load(build.Param(name).Base(), build.GP64()) }
func length(name string) reg.Register  { return build.Load(build.Param(name).Len(), build.GP64()) }

// byteStride loads a stride that counts float32 values.
func byteStride(name string) reg.Register {
	stride := integer(name)
	build.SHLQ(operand.U8(2), stride)
	return stride
}

func zeroed() reg.GPVirtual {
	r := build.GP64()
	build.XORL(r.As32(), r.As32())
	return r
}

func copied(from op) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(from, r)
	return r
}

func at(pointer reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: pointer, Disp: offset}
}

func indexed(pointer, index reg.Register, scale int) operand.Mem {
	return operand.Mem{Base: pointer, Index: index, Scale: uint8(scale)}
}

func several(n int, one func() vector) []vector {
	vectors := make([]vector, n)
	for i := range vectors {
		vectors[i] = one()
	}
	return vectors
}

var labels int

func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

// consume emits: for remaining >= n { body(); remaining -= n }.
func consume(remaining reg.Register, n int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	build.CMPQ(remaining, operand.U32(n))
	build.JL(done)
	build.Label(string(loop))
	body()
	build.SUBQ(operand.U32(n), remaining)
	build.CMPQ(remaining, operand.U32(n))
	build.JGE(loop)
	build.Label(string(done))
}

// unroll is the number of independent sums that hides the latency of an addition.
const unroll = 4

// A place is where one step of a loop over slices works.
type place struct {
	lanes
	index reg.Register
	// slot numbers the steps of an unrolled turn.
	slot int
}

// in returns the place in a slice whose elements have the given size.
func (p place) in(slice reg.Register, element int) operand.Mem {
	return indexed(slice, p.index, element).Offset(p.slot * p.count() * element)
}

func (p place) get(slice reg.Register) vector    { return p.load(p.in(slice, p.element)) }
func (p place) put(slice reg.Register, v vector) { p.move(v, p.in(slice, p.element)) }

// A walk visits the indices of a slice in order.
type walk struct{ index, remaining reg.Register }

func over(slice string) walk { return walk{zeroed(), length(slice)} }

// by takes as many turns of the given number of steps as fit.
func (w walk) by(l lanes, steps int, step func(place)) {
	consume(w.remaining, steps*l.count(), func() {
		for slot := range steps {
			step(place{l, w.index, slot})
		}
		build.ADDQ(operand.U32(steps*l.count()), w.index)
	})
}

// each covers a slice with unrolled vectors, single vectors and then single values.
func each(l lanes, slice string, step func(place)) {
	w := over(slice)
	w.by(l, unroll, step)
	w.by(l, 1, step)
	w.by(l.single(), 1, step)
}

// reduce is each with running totals, which it merges and returns from the function.
func reduce(l lanes, slice string, start func() vector, merge func(lanes, op, op), step func(p place, total vector)) {
	w, totals := over(slice), several(unroll, start)
	update := func(p place) { step(p, totals[p.slot]) }
	w.by(l, unroll, update)
	w.by(l, 1, update)
	total := l.fold(totals, merge)
	w.by(l.single(), 1, update)
	returnLowest(l, total)
}

func returnLowest(l lanes, v vector) {
	result, err := build.ReturnIndex(0).Resolve()
	must(err)
	l.single().move(v, result.Addr)
}
