//go:build !linux

package facts

func makeLarge[T byte | ~uint32 | int64](length int) []T { return make([]T, length) }
