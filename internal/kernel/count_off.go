//go:build !countflops

package kernel

// countProduct adds up the arithmetic of the matrix products in a build with the tag countflops.
func countProduct(_, _, _ int) {}
