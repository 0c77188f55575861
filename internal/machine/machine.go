// Package machine tells how much memory and disk this process may use.
package machine

import (
	"fmt"
	"sync"
)

// assumedMemory stands in where the system does not say.
const assumedMemory = 8 << 30

// Memory is the physical memory in bytes, or the limit of a container or a batch job if that is lower.
func Memory() int64 { return memoryOnce() }

var memoryOnce = sync.OnceValue(memory)

// CheckDisk refuses to write more bytes into a folder than its disk has free. It accepts any number on a
// file system that does not report its size.
func CheckDisk(dir string, bytes int64) error {
	if free, known := freeDisk(dir); known && float64(bytes) > free {
		return fmt.Errorf("%s are needed in %s, and its disk has %s free", Size(bytes), dir, Size(int64(free)))
	}
	return nil
}

// Size spells a number of bytes for a message, as in "1.5 GiB".
func Size(bytes int64) string {
	size, units := float64(bytes)/1024, "KMGTPE"
	for ; size >= 1024; units = units[1:] {
		size /= 1024
	}
	return fmt.Sprintf("%.1f %ciB", size, units[0])
}
