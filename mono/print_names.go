package mono

import "strconv"

// A nameSet hands out names that differ.
type nameSet map[string]nameUse

type nameUse struct {
	taken   bool
	numbers int // the last that was tried after this name
}

// claim takes name, or if that is taken, name with a number.
func (s nameSet) claim(name string) string {
	if s[name].taken {
		return s.number(name)
	}
	s[name] = nameUse{true, s[name].numbers}
	return name
}

// number takes name with the next free number after it.
func (s nameSet) number(name string) string {
	for {
		use := s[name]
		use.numbers++
		s[name] = use
		if numbered := name + "-" + strconv.Itoa(use.numbers); !s[numbered].taken {
			return s.claim(numbered)
		}
	}
}

func (s nameSet) release(name string) { s[name] = nameUse{false, s[name].numbers} }
