package spool

import (
	"os"
	"path"
	"strconv"
	"strings"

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

// MachineMemory is the physical memory, or the limit of a container or batch job if that is lower.
func MachineMemory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	memory := int64(info.Totalram) * int64(info.Unit)
	groups, _ := os.ReadFile("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		group, unified := strings.CutPrefix(strings.TrimSpace(line), "0::")
		for more := unified && path.IsAbs(group); more; group = path.Dir(group) {
			text, _ := os.ReadFile(path.Join("/sys/fs/cgroup", group, "memory.max"))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				memory = min(memory, limit)
			}
			more = group != "/"
		}
	}
	return memory
}
