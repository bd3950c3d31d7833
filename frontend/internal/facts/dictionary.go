package facts

import (
	"hash/maphash"
	"iter"
	"strings"
)

// A token stands for a cell's text. A number of up to nine digits, without a
// leading zero, is its own token. Any other text has its place in a dictionary,
// with the highest bit set.
type token uint32

const textBit = 1 << 31

func textToken(id uint32) token { return token(id | textBit) }

func (t token) isText() bool { return t >= textBit }

func (t token) id() uint32 { return uint32(t &^ textBit) }

func (c *column) token(text string) token {
	if number, ok := smallNumber(text); ok {
		c.largest = max(c.largest, number)
		return token(number)
	}
	return textToken(c.texts.add(text))
}

// smallNumber reads a text that is its own token.
func smallNumber(text string) (number uint32, ok bool) {
	if text == "" || len(text) > 9 || text[0] == '0' && len(text) > 1 {
		return 0, false
	}
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		number = 10*number + uint32(digit)
	}
	return number, true
}

// A dictionary numbers distinct texts in the order they come. Unlike a map it
// holds no pointers for the collector to follow, and none into the file.
// The zero value is empty.
type dictionary struct {
	bytes strings.Builder // the texts, end to end
	ends  []int
	slots []uint64 // open addressing: a text's hash in the high half, its id + 1 in the low half
	seed  maphash.Seed
}

func (d *dictionary) len() int { return len(d.ends) }

func (d *dictionary) text(id uint32) string {
	start := 0
	if id > 0 {
		start = d.ends[id-1]
	}
	return d.bytes.String()[start:d.ends[id]]
}

func (d *dictionary) all() iter.Seq2[uint32, string] {
	return func(yield func(uint32, string) bool) {
		for id := range uint32(d.len()) {
			if !yield(id, d.text(id)) {
				return
			}
		}
	}
}

// cost estimates the bytes that the texts take here and, later, as symbols.
func (d *dictionary) cost() int64 { return 2*int64(d.bytes.Len()) + 96*int64(d.len()) }

// probe returns the slot that has a text, or the empty one where it belongs.
func (d *dictionary) probe(text string) (slot *uint64, hash uint64) {
	hash = maphash.String(d.seed, text) >> 32
	mask := uint64(len(d.slots) - 1)
	for at := hash; ; at++ {
		if slot = &d.slots[at&mask]; *slot == 0 || *slot>>32 == hash && d.text(uint32(*slot)-1) == text {
			return slot, hash
		}
	}
}

func (d *dictionary) find(text string) (id uint32, found bool) {
	if d.slots == nil {
		return 0, false
	}
	slot, _ := d.probe(text)
	return uint32(*slot) - 1, *slot != 0
}

func (d *dictionary) add(text string) (id uint32) {
	if 3*len(d.ends) >= 2*len(d.slots) {
		d.reserve(len(d.ends) + 8)
	}
	slot, hash := d.probe(text)
	if *slot == 0 {
		d.bytes.Grow(len(text)) // doubles, where writing alone would add a quarter
		d.bytes.WriteString(text)
		d.ends = append(d.ends, d.bytes.Len())
		*slot = hash<<32 | uint64(len(d.ends))
	}
	return uint32(*slot) - 1
}

// expect makes room for growing by a factor.
func (d *dictionary) expect(factor float64) {
	if factor > 1 && d.len() > 0 {
		d.reserve(int(factor * float64(d.len())))
		d.bytes.Grow(int((factor - 1) * float64(d.bytes.Len())))
	}
}

// reserve makes room for a number of texts in all.
func (d *dictionary) reserve(count int) {
	old := d.slots
	if old == nil {
		d.seed = maphash.MakeSeed()
	}
	size := max(len(old), 8)
	for 2*size+3 <= 3*count {
		size *= 2
	}
	if size == len(old) {
		return
	}
	d.ends = append(make([]int, 0, 2*size/3+1), d.ends...)
	d.slots = make([]uint64, size)
	mask := uint64(size - 1)
	for _, slot := range old {
		if slot != 0 {
			at := slot >> 32
			for d.slots[at&mask] != 0 {
				at++
			}
			d.slots[at&mask] = slot
		}
	}
}
