package bitrows

import (
	"math"
	"math/bits"

	"github.com/skanren/skanren/mono/eval/internal/budget"
)

// A Set has one bit for each row that its columns allow, in ascending order.
type Set struct {
	sizes []int64
	words []uint64
}

// SetWords returns the size of a Set for columns of the given sizes, or a huge number.
func SetWords(sizes []int64) int64 {
	rows := int64(1)
	for _, size := range sizes {
		if rows > math.MaxInt64/size {
			return math.MaxInt64
		}
		rows *= size
	}
	return rows/wordBits + 1
}

// NewSet returns an empty set.
func NewSet(account budget.Account, sizes []int64) *Set {
	return &Set{sizes, budget.Make[uint64](account, int(SetWords(sizes)))}
}

// Add adds a row, and reports whether it is new.
func (s *Set) Add(row []int64) bool {
	var position uint64
	for i, size := range s.sizes {
		position = position*uint64(size) + uint64(row[i])
	}
	word, bit := &s.words[position/wordBits], uint64(1)<<(position%wordBits)
	added := *word&bit == 0
	*word |= bit
	return added
}

// Rows yields the rows in ascending order. Each is valid until the next.
func (s *Set) Rows(yield func([]int64) bool) {
	row := make([]int64, len(s.sizes))
	for i, word := range s.words {
		for ; word != 0; word &= word - 1 {
			position := int64(i)*wordBits + int64(bits.TrailingZeros64(word))
			for column := len(row) - 1; column >= 0; column-- {
				position, row[column] = position/s.sizes[column], position%s.sizes[column]
			}
			if !yield(row) {
				return
			}
		}
	}
}
