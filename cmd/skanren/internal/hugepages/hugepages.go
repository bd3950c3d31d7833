// Package hugepages puts Go's heap in huge pages. Importing it is enough for a small heap.
//
// The first touch of each 4 KiB page is a fault, and in a virtual machine those
// faults can take half of a run. Many Linux systems give 2 MiB pages only to
// memory that asks for them, and Go does not ask. Advice is lost whenever Go maps
// more heap, so the heap is first made to grow, without touching it: a goroutine
// takes a huge stack and ends, which frees the stack at once. An ordinary
// allocation would stay until a collection.
//
// All of this is only advice. If the kernel or the runtime works otherwise, the
// program is merely not faster.
package hugepages

// Block is the number of bytes prepared at the start, and the unit of Prepare.
const Block = 64 << 20
