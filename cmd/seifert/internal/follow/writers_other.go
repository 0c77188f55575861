//go:build !linux

package follow

import "os"

func openForWriting(*os.File) bool { return false }
