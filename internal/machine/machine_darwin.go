package machine

import (
	"golang.org/x/sys/unix"
)

func memory() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumedMemory
	}
	return int64(bytes)
}

func freeDisk(dir string) (bytes float64, known bool) {
	var disk unix.Statfs_t
	known = unix.Statfs(dir, &disk) == nil && disk.Blocks > 0
	return float64(disk.Bavail) * float64(disk.Bsize), known
}
