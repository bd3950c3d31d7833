//go:build !linux || !(amd64 || arm64)

package hugepages

// Prepare does nothing on this system.
func Prepare(blocks int) {}
