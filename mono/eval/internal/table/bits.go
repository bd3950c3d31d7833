package table

import "github.com/skanren/skanren/mono/eval/internal/budget"

// Bits need no hashing and never move, and rows that are alike lie close together.
// So a table of some size takes them even if they need more memory, up to a point.
const (
	minBitRows    = 1 << 10
	bitsPerRow    = 256     // no more than slots take
	lavishPerRow  = 1 << 14 // if there are few in all
	maxLavishBits = 1 << 26
)

// Unnumber lets Find and Insert return 0 for any row that the table has already.
func (t *Table) Unnumber() { t.unnumbered = true }

// Number undoes Unnumber.
func (t *Table) Number() {
	if t.unnumbered = false; t.present == nil {
		return
	}
	t.dropSlots()
	rows := t.Len
	t.Len, t.Cells = int(t.floor), t.Cells[:int(t.floor)*t.Width]
	t.resize(firstSlots)
	// Each row is written over itself.
	for t.Len < rows {
		t.account.Step(0)
		t.Insert(t.Row(t.Len))
	}
}

func (t *Table) suitsBits() bool {
	rows := int64(t.Len) - int64(t.floor)
	return t.space <= exactSpace && t.account.Fits(2*t.space) &&
		(t.space <= bitsPerRow*rows || rows >= minBitRows && t.space <= min(lavishPerRow*rows, maxLavishBits))
}

func (t *Table) useBits() {
	t.dropSlots()
	t.present, t.room = budget.Make[uint64](t.account, int(t.space/64+1)), maxRows
	for row := int(t.floor); row < t.Len; row++ {
		t.account.Step(0)
		code := t.code(t.Row(row))
		t.present[code/64] |= 1 << (code % 64)
	}
}
