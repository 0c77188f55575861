//go:build !linux

package spool

func newSlab(size int64) []byte { return make([]byte, size) }
