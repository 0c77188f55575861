// Package heap sets up the Go heap for a process that does one user's short jobs.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// hugeBytes is the part of the heap that gets huge pages. Faulting in small ones takes a sixth of a
// short fit.
const hugeBytes = 192 << 20

var (
	once sync.Once
	// ballast puts off the first collections, which would otherwise come every few megabytes.
	ballast []byte
)

// Prepare trades about 30 MB of memory for speed. It only reserves addresses, and touches none of them.
func Prepare() { prepare(16 << 20) }

// PrepareForRows is Prepare for a heap that will hold uploaded rows. By default garbage would grow as
// large as they are, all of it in pages that must be faulted in.
func PrepareForRows() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(12)
	}
	prepare(256 << 20)
}

func prepare(ballastBytes int) {
	once.Do(func() {
		// Pages that a collection had used and freed would make the runtime clear a whole range.
		defer debug.SetGCPercent(debug.SetGCPercent(-1))
		ballast = make([]byte, ballastBytes)
		runtime.KeepAlive(ballast)
		if adviseHugePages(hugeBytes) {
			runtime.GC() // hands the advised range back, for all that is allocated next
		}
	})
}
