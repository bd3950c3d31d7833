//go:build amd64 || arm64

package hugepages

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"unsafe"
)

// The package rests on how Go's runtime grows and frees stacks, which a new release may change.
func TestNewMemoryIsAdvised(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("the kernel has no huge pages")
	}
	Prepare(3)
	block := make([]byte, Block/2)
	address := uintptr(unsafe.Pointer(&block[len(block)-1]))
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(maps)) {
		var start, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &start, &end); err == nil {
			inside = start <= address && address < end
		} else if inside && strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			return
		}
	}
	t.Errorf("the memory at %x has no advice", address)
}
