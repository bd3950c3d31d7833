package facts

import (
	"syscall"
	"unsafe"
)

// makeLarge is make for a slice that may be long and will be filled at once.
// It asks for huge pages, because otherwise the faults on first touching each
// small page take as long as reading the file.
func makeLarge[T byte | ~uint32 | int64](length int) []T {
	const hugePage = 2 << 20
	slice := make([]T, length)
	if size := length * int(unsafe.Sizeof(slice[0])); size >= 2*hugePage {
		// Go starts large objects on a page. If the advice is refused, nothing is lost.
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&slice[0])), size), syscall.MADV_HUGEPAGE)
	}
	return slice
}
