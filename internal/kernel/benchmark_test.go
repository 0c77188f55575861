package kernel

import (
	"fmt"
	"strings"
	"testing"
)

// measure reports the rate of a function that does so many floating-point operations.
func measure(b *testing.B, operations int, f func()) {
	b.ReportAllocs()
	for b.Loop() {
		f()
	}
	b.ReportMetric(float64(operations)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

func eachShape(b *testing.B, shapes [][]int, f func(b *testing.B, shape []int)) {
	for _, shape := range shapes {
		name := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", "x")
		b.Run(name, func(b *testing.B) { onEach(b, func(b *testing.B) { f(b, shape) }) })
	}
}

// BenchmarkGram counts operations as is usual for ssyrk: n(n+1)d.
func BenchmarkGram(b *testing.B) {
	eachShape(b, [][]int{{250, 15408}, {1024, 15408}, {250, 1681}}, func(b *testing.B, s []int) {
		a, dst := normalMatrix(s[0], s[1]), NewMatrix(s[0], s[0])
		measure(b, s[0]*(s[0]+1)*s[1], func() { Gram(dst, a) })
	})
}

func BenchmarkApply(b *testing.B) {
	shapes := [][]int{{512, 64, 15408}, {64, 256, 15408}, {512, 256, 15408}, {256, 128, 32768}, {256, 2, 18}, {256, 64, 256}}
	eachShape(b, shapes, func(b *testing.B, s []int) {
		a, packed, dst := normalMatrix(s[0], s[2]), Pack(normalMatrix(s[1], s[2])), NewMatrix(s[0], s[1])
		measure(b, 2*s[0]*s[1]*s[2], func() { packed.Apply(dst, a) })
	})
}

func BenchmarkMul(b *testing.B) {
	eachShape(b, [][]int{{4, 15408, 250}, {128, 15408, 250}}, func(b *testing.B, s []int) {
		left, right, dst := normalMatrix(s[0], s[2]), normalMatrix(s[2], s[1]), NewMatrix(s[0], s[1])
		measure(b, 2*s[0]*s[1]*s[2], func() { Mul(dst, left, right) })
	})
}

func BenchmarkAddMulTN(b *testing.B) {
	eachShape(b, [][]int{{4, 15408, 250}, {128, 15408, 250}, {15408, 64, 250}}, func(b *testing.B, s []int) {
		left, right, dst := normalMatrix(s[2], s[0]), normalMatrix(s[2], s[1]), NewMatrix(s[0], s[1])
		measure(b, 2*s[0]*s[1]*s[2], func() { AddMulTN(dst, left, right) })
	})
}

func BenchmarkNeighbours(b *testing.B) {
	eachShape(b, [][]int{{250, 4, 8}, {250, 4, 16}, {500, 40, 8}, {2000, 256, 16}}, func(b *testing.B, s []int) {
		points := normalMatrix(s[0], s[1])
		measure(b, 3*s[0]*s[0]*s[1], func() { Neighbours(points, s[2]) })
	})
}

func BenchmarkStreams(b *testing.B) {
	const n = 1 << 16
	m := normalMatrix(3, n)
	for _, c := range []struct {
		name string
		f    func()
	}{
		{"Dot", func() { Dot(m.Row(0), m.Row(1)) }},
		{"Centre", func() { Centre(m.Row(2), m.Row(0), m.Row(1), 2) }},
		{"FirstNonFinite", func() { FirstNonFinite(m.Row(0)) }},
		{"ArgMin", func() { ArgMin(m.Row(0)) }},
		{"Turns", func() { Turns(m.Row(2), m.Row(0), m.Row(1)) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			onEach(b, func(b *testing.B) {
				b.SetBytes(4 * n)
				for b.Loop() {
					c.f()
				}
			})
		})
	}
}
