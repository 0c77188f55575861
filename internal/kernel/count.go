//go:build countflops

package kernel

import (
	"os"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// flops lies in the file of 8 bytes that SEIFERT_FLOPS names, so that the benchmark can read it after the
// process has ended.
var flops = func() *atomic.Int64 {
	file, err := os.OpenFile(os.Getenv("SEIFERT_FLOPS"), os.O_RDWR, 0)
	if err != nil {
		panic(err)
	}
	data, err := unix.Mmap(int(file.Fd()), 0, 8, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		panic(err)
	}
	return (*atomic.Int64)(unsafe.Pointer(&data[0]))
}()

func countProduct(rows, cols, depth int) { flops.Add(2 * int64(rows) * int64(cols) * int64(depth)) }
