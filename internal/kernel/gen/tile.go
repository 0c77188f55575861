package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile is six rows of two vectors: with the operands, that fills the 16 registers of AVX2.
const (
	tileRows    = 6
	tileVectors = 2
)

func productTiles(l lanes) {
	emitTiles(l, func(sum, a, b vector) { l.fma(sum, a, b) })
}

func distanceTiles(l lanes) {
	emitTiles(l, func(sum, a, b vector) {
		difference := l.sub(b, a)
		l.fma(sum, difference, difference)
	})
}

func emitTiles(l lanes, addTerm func(sum, a, b vector)) {
	defer flushDenormals()()
	rows, step, b, c := stripRows(), byteStride("aStep"), base("b"), base("c")
	// Each tile asks for part of the strips below, which would otherwise come from memory unannounced.
	ahead := copied(rows[tileRows-1])
	consume(integer("cols"), tileVectors*l.count(), func() {
		sums, offset, depth := several(tileRows*tileVectors, l.zero), zeroed(), integer("depth")
		terms := func(n int) {
			for k := range n {
				var panel [tileVectors]vector
				for j := range panel {
					panel[j] = l.load(at(b, (k*tileVectors+j)*l.bytes))
				}
				for i, row := range rows {
					a := l.broadcast(indexed(row, offset, 1))
					for j, v := range panel {
						addTerm(sums[i*tileVectors+j], a, v)
					}
				}
				build.ADDQ(step, offset)
			}
			build.ADDQ(operand.U32(n*tileVectors*l.bytes), b)
		}
		consume(depth, unroll, func() {
			next := integer("aStride")
			build.LEAQ(indexed(ahead, next, 4), next)
			build.PREFETCHT1(indexed(next, offset, 1))
			terms(unroll)
		})
		consume(depth, 1, func() { terms(1) })
		build.ADDQ(byteStride("aStride"), ahead)
		storeTile(l, sums, c)
		build.ADDQ(operand.U32(tileVectors*l.bytes), c)
	})
}

// stripRows returns a pointer to each row of the strip. Rows that it lacks repeat the first.
func stripRows() []reg.Register {
	rows, stride, count := []reg.Register{base("a")}, byteStride("aStride"), integer("rows")
	for i := 1; i < tileRows; i++ {
		row := build.GP64()
		build.LEAQ(indexed(rows[i-1], stride, 1), row)
		build.CMPQ(count, operand.U32(i))
		build.CMOVQLE(rows[0], row)
		rows = append(rows, row)
	}
	return rows
}

func storeTile(l lanes, sums []vector, c reg.Register) {
	overwrite, done := newLabel("overwrite"), newLabel("stored")
	row, stride := copied(c), byteStride("cStride")
	store := func(add bool) {
		for i := range tileRows {
			for j, sum := range sums[i*tileVectors:][:tileVectors] {
				if add {
					l.addTo(sum, at(row, j*l.bytes))
				}
				l.move(sum, at(row, j*l.bytes))
			}
			build.ADDQ(stride, row)
			build.CMPQ(argument("rows"), operand.U32(i+1))
			build.JLE(done)
		}
	}
	build.CMPB(argument("add"), operand.U8(0))
	build.JEQ(overwrite)
	store(true)
	build.JMP(done)
	build.Label(string(overwrite))
	store(false)
	build.Label(string(done))
}

// flushDenormals treats denormal operands and results as zero until restore, since many processors
// take a hundred cycles over each. The runtime never preempts assembly, so no Go code sees the mode.
func flushDenormals() (restore func()) {
	const flushToZero, denormalsAreZero = 1 << 15, 1 << 6
	saved := build.AllocLocal(8)
	changed, mode := saved.Offset(4), build.GP32()
	build.VSTMXCSR(saved)
	build.MOVL(saved, mode)
	build.ORL(operand.U32(flushToZero|denormalsAreZero), mode)
	build.MOVL(mode, changed)
	build.VLDMXCSR(changed)
	return func() { build.VLDMXCSR(saved) }
}

func copyPanel(l lanes) {
	dst, src, stride := base("dst"), base("src"), byteStride("stride")
	consume(integer("rows"), 1, func() {
		for j := range tileVectors {
			l.move(l.load(at(src, j*l.bytes)), at(dst, j*l.bytes))
			build.PREFETCHT1(indexed(src, stride, 8).Offset(j * l.bytes))
		}
		build.ADDQ(stride, src)
		build.ADDQ(operand.U32(tileVectors*l.bytes), dst)
	})
}

// transpose8 turns eight rows, whose columns fill a YMM register whatever the instruction set. Rows i
// and i+4 share a register, so that no shuffle crosses its halves.
func transpose8(lanes) {
	l := lanes{bytes: 32, element: 4}
	dst, dstStride, stride := base("dst"), byteStride("dstStride"), byteStride("srcStride")
	rows := []reg.Register{base("src")}
	for i := range 3 {
		rows = append(rows, copied(rows[i]))
		build.ADDQ(stride, rows[i+1])
	}
	consume(integer("cols"), 4, func() {
		var r [4]vector
		for i, row := range rows {
			r[i] = l.fresh()
			build.VMOVUPS(at(row, 0), r[i].AsX())
			build.VINSERTF128(operand.U8(1), indexed(row, stride, 4), r[i], r[i])
			build.ADDQ(operand.U32(16), row)
		}
		for _, interleave := range []func(...op){build.VUNPCKLPS, build.VUNPCKHPS} {
			upper, lower := l.result(interleave, nil, r[1], r[0]), l.result(interleave, nil, r[3], r[2])
			for _, pairs := range []operand.U8{0x44, 0xee} {
				l.move(l.result(build.VSHUFPS, nil, pairs, lower, upper), at(dst, 0))
				build.ADDQ(dstStride, dst)
			}
		}
	})
}
