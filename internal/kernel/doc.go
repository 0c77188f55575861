// Package kernel holds the vector loops that the engine and the particle reader spend their time in.
//
// Each loop exists three times: for AVX-512 and for AVX2 with FMA, both written by the generator in
// the gen folder, and in Go. The best one that the processor runs is chosen at start-up; the purego
// build tag leaves only the Go twins.
//
// Every function runs on the calling goroutine and is safe for concurrent use. On one instruction
// set, the same arguments give the same bits, wherever they lie in memory. Between instruction sets
// results differ by rounding alone. The vector forms of the matrix products count values under
// 1.2e-38 as zero, so callers scale their data to about 1.
//
// Shapes that do not fit are a fault in the calling code, and panic before any memory is touched.
// A destination must not overlap an argument unless the function says that it may.
package kernel

//go:generate go run -C gen .
