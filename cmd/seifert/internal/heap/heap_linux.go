package heap

import "golang.org/x/sys/unix"

func adviseHugePages(bytes int) bool {
	return unix.Madvise(make([]byte, bytes), unix.MADV_HUGEPAGE) == nil
}
