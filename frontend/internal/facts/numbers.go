package facts

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// A numberSet is the distinct numbers among some columns' tokens. Numbers that
// lie close together, as the nodes of a graph do, are bits: finding one's rank
// then needs no hashing, and a table small enough to stay in the cache.
type numberSet struct {
	sorted []uint32
	blocks []numberBlock     // nil if the numbers are far apart
	ranks  map[uint32]uint32 // otherwise
}

// A numberBlock stands for 32 consecutive numbers.
type numberBlock struct {
	present uint32
	before  uint32 // how many smaller numbers the set has
}

func newNumberSet(columns []*column) *numberSet {
	const bitsPerCell = 32
	largest, cells := uint32(0), 0
	for _, c := range columns {
		largest, cells = max(largest, c.largest), cells+len(c.tokens)
	}
	if int(largest)/bitsPerCell > cells {
		return sparseSet(columns)
	}
	s := &numberSet{blocks: make([]numberBlock, largest/32+1)}
	for _, c := range columns {
		for _, t := range c.tokens {
			if !t.isText() {
				s.blocks[t/32].present |= 1 << (t % 32)
			}
		}
	}
	count := 0
	for i := range s.blocks {
		s.blocks[i].before = uint32(count)
		count += bits.OnesCount32(s.blocks[i].present)
	}
	s.sorted = make([]uint32, 0, count)
	for i, block := range s.blocks {
		for rest := block.present; rest != 0; rest &= rest - 1 {
			s.sorted = append(s.sorted, uint32(32*i+bits.TrailingZeros32(rest)))
		}
	}
	return s
}

func sparseSet(columns []*column) *numberSet {
	s := &numberSet{ranks: make(map[uint32]uint32)}
	for _, c := range columns {
		for _, t := range c.tokens {
			if !t.isText() {
				s.ranks[uint32(t)] = 0
			}
		}
	}
	s.sorted = make([]uint32, 0, len(s.ranks))
	for number := range s.ranks {
		s.sorted = append(s.sorted, number)
	}
	slices.Sort(s.sorted)
	for rank, number := range s.sorted {
		s.ranks[number] = uint32(rank)
	}
	return s
}

// rank returns a member's position in s.sorted.
func (s *numberSet) rank(number token) uint32 {
	if s.blocks == nil {
		return s.ranks[uint32(number)]
	}
	block := s.blocks[number/32]
	return block.before + uint32(bits.OnesCount32(block.present&(1<<(number%32)-1)))
}

// texts spells the numbers, in order and in one allocation.
func (s *numberSet) texts() []string {
	texts := make([]string, len(s.sorted))
	if len(texts) == 0 {
		return texts
	}
	var all strings.Builder
	var digits [10]byte
	all.Grow(len(texts) * len(strconv.Itoa(int(s.sorted[len(texts)-1]))))
	for i, number := range s.sorted {
		start := all.Len()
		all.Write(strconv.AppendUint(digits[:0], uint64(number), 10))
		texts[i] = all.String()[start:]
	}
	return texts
}
