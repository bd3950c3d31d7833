// Package table stores rows of integer cells, one after another in a flat slice.
//
// A table finds equal rows by open addressing, or by direct addressing once it
// holds a fair share of the rows that could exist. Indexes are built when a join
// first asks for them: sorted lists for a table that is complete, and chains
// for one that still grows.
package table

import (
	"math"
	"math/bits"

	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/eval/internal/budget"
)

const (
	firstSlots = 8
	// sparseness is how many direct slots are worth one hashed slot.
	sparseness = 8
	maxRows    = math.MaxInt32
)

// A Table is a list of rows. They keep their numbers as it grows.
type Table struct {
	Width, Len int
	Cells      []int64
	Sizes      []int64 // of each column's range

	account  budget.Account
	identity []int    // the columns that tell rows apart
	space    int64    // how many values they have together
	floor    uint32   // rows below it are sealed, and their slots count as empty
	slots    []uint32 // row numbers from 1
	direct   bool
	shift    uint8
	room     int // rows to go before the slots must grow
	indexes  []*Index
	fixed    bool
}

// New returns an empty table. Between one Seal and the next, all its rows must
// agree in the shared columns, which are in ascending order.
func New(account budget.Account, sizes []int64, shared []int) *Table {
	const overhead = 256
	account.Use(overhead+8*int64(len(sizes)), account.Owner)
	t := &Table{Width: len(sizes), Sizes: sizes, account: account, space: 1}
	for column, size := range sizes {
		if len(shared) > 0 && shared[0] == column {
			shared = shared[1:]
			continue
		}
		t.identity = append(t.identity, column)
		t.space = min(t.space, maxRows) * min(size, maxRows)
	}
	t.resize(firstSlots)
	return t
}

// Twin returns an empty table with the same columns.
func (t *Table) Twin() *Table {
	twin := &Table{Width: t.Width, Sizes: t.Sizes, account: t.account, identity: t.identity, space: t.space}
	twin.resize(firstSlots)
	return twin
}

// Fixed returns a table that reads the given cells in place. Its rows may
// repeat, and can be found only through an Index.
func Fixed(account budget.Account, sizes, cells []int64, rows int) *Table {
	return &Table{Width: len(sizes), Len: rows, Cells: cells, Sizes: sizes, account: account, fixed: true}
}

// Row returns a row's cells.
func (t *Table) Row(row int) []int64 { return t.Cells[row*t.Width : (row+1)*t.Width] }

// Find returns the number of the unsealed row with these cells, or -1.
func (t *Table) Find(cells []int64) int {
	if entry := *t.slot(cells); entry > t.floor {
		return int(entry - 1)
	}
	return -1
}

// Insert adds a row unless Find would find it, and returns its number.
func (t *Table) Insert(cells []int64) (row int, added bool) {
	slot := t.slot(cells)
	if *slot > t.floor {
		return int(*slot - 1), false
	}
	if t.Len == maxRows {
		budget.Fail(&mono.Incomplete{Reason: t.account.Owner.Label() + " has too many rows for one table"})
	}
	t.Cells = budget.Reserve(t.account, t.Cells, t.Width)
	for _, cell := range cells { // rows are too short for copy to pay
		t.Cells = append(t.Cells, cell)
	}
	t.Len++
	*slot = uint32(t.Len)
	if t.Len-int(t.floor) > t.room {
		t.resize(2 * len(t.slots))
	}
	return t.Len - 1, true
}

// slot returns the slot that holds the row, or the empty one where it belongs.
func (t *Table) slot(cells []int64) *uint32 {
	if t.direct {
		var position int64
		for _, column := range t.identity {
			position = position*t.Sizes[column] + cells[column]
		}
		return &t.slots[position]
	}
probe:
	for i := t.hash(cells); ; i = (i + 1) & (len(t.slots) - 1) {
		entry := t.slots[i]
		if entry <= t.floor {
			return &t.slots[i]
		}
		other := t.Cells[int(entry-1)*t.Width:]
		for _, column := range t.identity {
			if other[column] != cells[column] {
				continue probe
			}
		}
		return &t.slots[i]
	}
}

func (t *Table) hash(cells []int64) int {
	const golden = 0x9E3779B97F4A7C15
	var hash uint64
	for _, column := range t.identity {
		hash = (bits.RotateLeft64(hash, 29) ^ uint64(cells[column])) * golden
	}
	return int(hash >> (t.shift & 63))
}

func (t *Table) resize(slots int) {
	t.room, t.shift = slots/2, uint8(64-bits.TrailingZeros(uint(slots)))
	if t.direct = t.space <= min(sparseness*int64(slots), maxRows-1); t.direct {
		slots, t.room = int(t.space), maxRows
	}
	budget.Free(t.account, t.slots)
	t.slots = nil
	t.slots = budget.Make[uint32](t.account, slots)
	for row := int(t.floor); row < t.Len; row++ {
		t.account.Step(0)
		if t.direct {
			*t.slot(t.Row(row)) = uint32(row + 1)
			continue
		}
		i := t.hash(t.Row(row))
		for t.slots[i] != 0 {
			i = (i + 1) & (slots - 1)
		}
		t.slots[i] = uint32(row + 1)
	}
}

// Seal hides the present rows from Find and Insert.
func (t *Table) Seal() { t.floor = uint32(t.Len) }

// Clear empties a table without indexes, in time that follows its length.
func (t *Table) Clear() {
	if t.Len == 0 {
		return
	}
	oversized := len(t.slots) > 8*sparseness*(t.Len+firstSlots)
	t.Len, t.floor, t.Cells = 0, 0, t.Cells[:0]
	if oversized {
		t.resize(firstSlots)
	} else {
		clear(t.slots)
	}
}

// Freeze gives back the slots of a table that will not change again, and makes it Fixed.
func (t *Table) Freeze() {
	budget.Free(t.account, t.slots)
	t.slots, t.fixed = nil, true
}

// Free gives back all the table's memory.
func (t *Table) Free() {
	t.Freeze()
	budget.Free(t.account, t.Cells)
	t.Len, t.Cells = 0, nil
}
