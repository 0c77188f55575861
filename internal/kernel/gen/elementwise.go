package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func mulAdd(l lanes) {
	alpha, x, y, sums := l.broadcast(argument("alpha")), base("x"), base("y"), base("sum")
	each(l, "x", func(p place) {
		sum := p.get(sums)
		p.fma(sum, p.mul(alpha, p.get(x)), p.get(y))
		p.put(sums, sum)
	})
}

func conjugateMulAdd(l lanes) {
	xRe, xIm, yRe, yIm, sumRe, sumIm := base("xRe"), base("xIm"), base("yRe"), base("yIm"), base("sumRe"), base("sumIm")
	each(l, "xRe", func(p place) {
		a, b, c, d, re, im := p.get(xRe), p.get(xIm), p.get(yRe), p.get(yIm), p.get(sumRe), p.get(sumIm)
		p.fma(re, a, c)
		p.fma(re, b, d)
		p.fma(im, b, c)
		p.fnma(im, a, d)
		p.put(sumRe, re)
		p.put(sumIm, im)
	})
}

func raise(l lanes) {
	dst, x := base("dst"), base("x")
	each(l, "x", func(p place) { p.put(dst, p.max(p.get(x), p.get(dst))) })
}

// odds writes the exponential as a power of two. The nearest integer goes into the exponent's bits, and
// the rest through four terms of the Taylor series after the first.
func odds(l lanes) {
	x, peak := base("x"), base("peak")
	zero, lowest, toBinary := l.zero(), l.constant(-30), l.constant(math.Log2E)
	var series [5]vector
	for i, term := 0, 1.0; i < len(series); i++ {
		series[i], term = l.constant(term), term*math.Ln2/float64(i+1)
	}
	each(l, "x", func(p place) {
		power := p.mul(p.min(p.max(p.sub(p.get(x), p.get(peak)), lowest), zero), toBinary)
		whole := p.result(build.VCVTPS2DQ, nil, power)
		rest, sum := p.sub(power, p.result(build.VCVTDQ2PS, nil, whole)), series[len(series)-1]
		for i := len(series) - 2; i >= 0; i-- {
			sum = p.mul(sum, rest)
			p.addTo(sum, series[i])
		}
		p.put(x, p.result(build.VPADDD, nil, p.result(build.VPSLLD, nil, operand.U8(23), whole), sum))
	})
}
