package spool

import (
	"golang.org/x/sys/unix"
)

const hugePageBytes = 2 << 20

// newSlab asks for huge pages, since faulting in small ones costs more than copying rows into them.
func newSlab(size int64) []byte {
	slab := make([]byte, size)
	if size >= hugePageBytes {
		_ = unix.Madvise(slab, unix.MADV_HUGEPAGE) // advice only
	}
	if size >= 4*hugePageBytes {
		// Another core faults in the second half while the first is being filled.
		half := slab[size/2:]
		go func() { _ = unix.Madvise(half, unix.MADV_POPULATE_WRITE) }()
	}
	return slab
}
