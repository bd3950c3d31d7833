package facts

import "math/bits"

// plainRows reads rows up to an offset, for as long as they are plain: the
// right number of cells, one separator between them, and no quote, padding or
// comment. It gives what anyRow would, several times faster.
func (s *scanner) plainRows(until int) {
	text, separator, last := s.text, s.table.layout.separator, len(s.targets)-1
	for s.at < until {
		at := s.at
		for i, target := range s.targets {
			after := separator
			if i == last {
				after = '\n'
			}
			if len(text)-at < 8 {
				return
			}
			if number, length := leadingNumber(text[at : at+8]); length < 8 && text[at+length] == after && length > 0 && (text[at] != '0' || length == 1) {
				if target != nil {
					target.tokens[s.rows], target.largest = token(number), max(target.largest, number)
				}
				at += length + 1
				continue
			}
			end := at
			for end < len(text) && !s.stops[text[end]] {
				end++
			}
			if end == at || end == len(text) || text[end] != after || !s.isPlain(text[at:end]) {
				return
			}
			if target != nil {
				target.tokens[s.rows] = target.token(text[at:end])
			}
			at = end + 1
		}
		s.lines[s.rows] = s.line
		s.at, s.line, s.rows = at, s.line+1, s.rows+1
	}
}

// isPlain reports whether a cell is certainly its own text.
func (s *scanner) isPlain(cell string) bool {
	first, last := cell[0], cell[len(cell)-1]
	switch {
	case first <= ' ' || first > '~' || last <= ' ' || last > '~' || first == '"' || first == '$':
		return false
	case first == '#':
		return len(cell) > 1 && cell[1] != ' '
	}
	return first != '(' && first != '[' || !s.table.layout.lists
}

// leadingNumber returns the number that eight bytes start with, and how many
// digits it has. It works on all eight at once, because a loop that ends after
// a varying number of digits is mispredicted for every cell.
func leadingNumber(text string) (number uint32, length int) {
	_ = text[7]
	word := uint64(text[0]) | uint64(text[1])<<8 | uint64(text[2])<<16 | uint64(text[3])<<24 |
		uint64(text[4])<<32 | uint64(text[5])<<40 | uint64(text[6])<<48 | uint64(text[7])<<56
	word ^= 0x3030303030303030
	length = bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) / 8
	word <<= (64 - 8*length) & 63
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return uint32(word * (10000<<32 + 1) >> 32), length
}
