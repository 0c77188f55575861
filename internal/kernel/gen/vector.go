package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func dot(l lanes) {
	x, y := base("x"), base("y")
	reduce(l, "x", l.zero, lanes.addTo, func(p place, sum vector) { p.fma(sum, p.get(x), p.get(y)) })
}

func squaredDistance(l lanes) {
	x, y := base("x"), base("y")
	reduce(l, "x", l.zero, lanes.addTo, func(p place, sum vector) {
		difference := p.sub(p.get(x), p.get(y))
		p.fma(sum, difference, difference)
	})
}

func axpy(l lanes) {
	alpha, x, y := l.broadcast(argument("alpha")), base("x"), base("y")
	each(l, "x", func(p place) {
		sum := p.get(y)
		p.fma(sum, alpha, p.get(x))
		p.put(y, sum)
	})
}

func axpy2(l lanes) {
	alpha, beta := l.broadcast(argument("alpha")), l.broadcast(argument("beta"))
	row, x, y := base("row"), base("x"), base("y")
	each(l, "row", func(p place) {
		sum := p.get(row)
		p.fma(sum, alpha, p.get(x))
		p.fma(sum, beta, p.get(y))
		p.put(row, sum)
	})
}

func dotAxpy(l lanes) {
	alpha, row, x, y := l.broadcast(argument("alpha")), base("row"), base("x"), base("y")
	reduce(l, "row", l.zero, lanes.addTo, func(p place, total vector) {
		entries, sum := p.get(row), p.get(y)
		p.fma(total, entries, p.get(x))
		p.fma(sum, entries, alpha)
		p.put(y, sum)
	})
}

func shift(l lanes) {
	scale, dst, x, centre := l.broadcast(argument("scale")), base("dst"), base("x"), base("centre")
	each(l, "x", func(p place) { p.storeNarrowed(p.mul(p.sub(p.get(x), p.get(centre)), scale), p.in(dst, 4)) })
}

// sumOfZeros subtracts each value from itself, which unlike a product is quick for denormals.
func sumOfZeros(l lanes) {
	x := base("x")
	reduce(l, "x", l.zero, lanes.addTo, func(p place, sum vector) {
		v := p.get(x)
		p.addTo(sum, p.sub(v, v))
	})
}

func (l lanes) infinity() vector { return l.constant(math.Inf(1)) }

func minimum(l lanes) {
	x := base("x")
	reduce(l, "x", l.infinity, lanes.lower, func(p place, least vector) { p.lower(least, p.get(x)) })
}

func atMost(l lanes) {
	bound, x, mask := l.broadcast(argument("bound")), base("x"), zeroed()
	each(l, "x", func(p place) {
		bits := p.compareBits(p.get(x), lessOrEqual, bound)
		if p.slot > 0 {
			build.SHLQ(operand.U8(p.slot*p.count()), bits)
		}
		build.SHLXQ(p.index, bits, bits)
		build.ORQ(bits, mask)
	})
	build.Store(mask, build.ReturnIndex(0))
}

func rankBound(l lanes) {
	const hands = 32
	x, minima := base("x"), several(hands/l.count(), l.infinity)
	over("x").by(l, len(minima), func(p place) { p.lower(minima[p.slot], p.get(x)) })

	// The rank of a minimum is the number of minima that do not exceed it.
	spilled, ranks := build.AllocLocal(4*hands), several(len(minima), l.zero)
	for i, v := range minima {
		l.move(v, spilled.Offset(i*l.bytes))
	}
	hand := zeroed()
	consume(copied(operand.U32(hands)), 1, func() {
		other := l.broadcast(spilled.Idx(hand, 4))
		for i, v := range minima {
			build.VPSUBD(l.compare(other, lessOrEqual, v), ranks[i], ranks[i])
		}
		build.INCQ(hand)
	})

	k := l.broadcast(argument("k"))
	for i, rank := range ranks {
		build.VCVTDQ2PS(rank, rank)
		minima[i] = l.choose(l.compare(k, lessOrEqual, rank), minima[i], l.infinity())
	}
	returnLowest(l, l.fold(minima, lanes.lower))
}

// arctangent holds the coefficients of t, t³, t⁵, ... in the minimax fit to atan(t)/2π on [0, 1].
// As float32 they are within 5e-9 of it.
var arctangent = []float64{
	0.15915492, -0.053050477, 0.03180856, -0.022538295, 0.01670959,
	-0.01151463, 0.0063313744, -0.002292045, 0.00039099922,
}

// turns finds the angle in the first octant and reflects it into place. dst holds whole vectors.
func turns(l lanes) {
	dst, ys, xs := base("dst"), base("y"), base("x")
	zero, one, unsigned, smallest := l.zero(), l.constant(1), l.bits(0x7fffffff), l.bits(1)
	reflect := func(angle, holds vector, about float64) vector {
		return l.choose(holds, l.sub(l.constant(2*about), angle), angle)
	}
	over("dst").by(l, 1, func(p place) {
		y, x := p.get(ys), p.get(xs)
		height, width := l.and(y, unsigned), l.and(x, unsigned)
		t := l.div(l.min(height, width), l.max(l.max(height, width), smallest))
		square, sum := l.mul(t, t), l.constant(arctangent[len(arctangent)-1])
		for i := len(arctangent) - 2; i >= 0; i-- {
			next := l.constant(arctangent[i])
			l.fma(next, sum, square)
			sum = next
		}
		angle := reflect(l.mul(sum, t), l.compare(width, less, height), 1.0/8)
		angle = reflect(angle, l.compare(x, less, zero), 1.0/4)
		angle = reflect(angle, l.compare(y, less, zero), 1.0/2)
		p.put(dst, l.and(angle, l.compare(angle, less, one)))
	})
}

// rotate carries the lower row of each pair in registers to the next rotation.
func rotate(l lanes) {
	const rowBytes = 16 * 8
	z, rotations := base("z"), base("rotations")
	carried := make([]vector, rowBytes/l.bytes)
	for i := range carried {
		carried[i] = l.load(at(z, i*l.bytes))
	}
	consume(length("rotations"), 2, func() {
		c, s := l.broadcast(at(rotations, 0)), l.broadcast(at(rotations, 8))
		for i, u := range carried {
			v := l.load(at(z, rowBytes+i*l.bytes))
			upper, lower := l.mul(s, v), l.mul(c, v)
			l.fma(upper, c, u)
			l.fnma(lower, s, u)
			l.move(upper, at(z, i*l.bytes))
			l.move(lower, u)
		}
		build.ADDQ(operand.U32(16), rotations)
		build.ADDQ(operand.U32(rowBytes), z)
	})
	for i, u := range carried {
		l.move(u, at(z, i*l.bytes))
	}
}
