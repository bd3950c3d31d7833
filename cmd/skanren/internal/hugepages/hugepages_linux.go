package hugepages

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	chunk    = 4 << 20  // the heap grows by multiples of this
	reserve  = 64 << 20 // the size of the stack

	madviseCollapse = 25
)

// This package imports next to nothing, so that it comes before the packages that allocate as they start.
func init() {
	stackTop, done := new(uintptr), make(chan struct{})
	go func() {
		growStack(nil)
		var local byte
		*stackTop = uintptr(unsafe.Pointer(&local))
		close(done)
	}()
	<-done
	advise((*stackTop-reserve)&^(chunk-1), reserve+2*chunk, syscall.MADV_HUGEPAGE)

	// The part of the heap that is in use already has small pages.
	inUse := uintptr(unsafe.Pointer(stackTop))
	advise(inUse&^(chunk-1), chunk, syscall.MADV_HUGEPAGE)
	advise(inUse&^(hugePage-1), hugePage, madviseCollapse)
}

// A filler, passed by value, takes twice its size in a frame, which Go rounds up to reserve.
type filler [reserve / 4]byte

//go:noinline
func growStack(never *filler) {
	if never != nil {
		take(*never)
	}
}

//go:noinline
func take(filler) {}

func advise(address, length, advice uintptr) {
	syscall.RawSyscall(syscall.SYS_MADVISE, address, length, advice)
}
