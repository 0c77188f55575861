// Package heap sets up the Go heap for a process that does one short job.
package heap

import (
	"runtime"
	"sync"
)

const (
	// ballastBytes puts off the first collections, which would otherwise come every few megabytes.
	ballastBytes = 16 << 20
	// hugeBytes is the part of the heap that gets huge pages. Faulting in small ones takes a sixth of a
	// short fit.
	hugeBytes = 192 << 20
)

var ballast []byte

// Prepare trades about 30 MB of memory for speed. It only reserves addresses, and touches none of them.
func Prepare() { prepare() }

var prepare = sync.OnceFunc(func() {
	ballast = make([]byte, ballastBytes)
	runtime.KeepAlive(ballast)
	if adviseHugePages(hugeBytes) {
		runtime.GC() // hands the advised range back, for all that is allocated next
	}
})
