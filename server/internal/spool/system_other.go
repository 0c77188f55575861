//go:build !linux

package spool

func newSlab(size int64) []byte { return make([]byte, size) }

// MachineMemory is a guess, since there is no portable way to ask.
func MachineMemory() int64 { return 8 << 30 }
