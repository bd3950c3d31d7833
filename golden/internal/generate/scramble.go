package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Scramble respells a generated program with odd spacing, square brackets and
// comments of every kind. It also returns a word from each comment, in order.
func Scramble(text string, seed int) (scrambled string, comments []string) {
	s := scrambler{random: rand.New(rand.NewPCG(uint64(seed), 0))}
	s.items(parse(text))
	return s.text.String(), s.comments
}

type scrambler struct {
	random   *rand.Rand
	text     strings.Builder
	comments []string
}

func (s *scrambler) items(n *node) {
	for _, item := range n.items {
		s.gap()
		if item.atom != "" {
			s.text.WriteString(item.atom)
			continue
		}
		brackets := "()"
		if s.random.IntN(8) == 0 {
			brackets = "[]"
		}
		s.text.WriteByte(brackets[0])
		s.items(item)
		s.text.WriteByte(brackets[1])
	}
	s.gap()
}

func (s *scrambler) gap() {
	spaces := []string{"\n", "\n\n\n", "\t", "   ", "\n  "}
	comments := []string{" ; %s )\n", "\n;; %s \"\n", " #| %s ( |# ", " #|\n %s #| nested |#\n|#", " #;%s ", " #; (%s (a b) ; inner\n) "}
	switch choice := s.random.IntN(150); {
	case choice < len(comments):
		word := fmt.Sprintf("note%d.", len(s.comments))
		s.comments = append(s.comments, word)
		fmt.Fprintf(&s.text, comments[choice], word)
	case choice < 20:
		s.text.WriteString(spaces[choice%len(spaces)])
	default:
		s.text.WriteByte(' ')
	}
}
