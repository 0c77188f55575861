//go:build !linux && !darwin

package machine

func memory() int64 { return assumedMemory }

func freeDisk(string) (float64, bool) { return 0, false }
