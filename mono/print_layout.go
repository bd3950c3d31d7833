package mono

import (
	"strconv"
	"strings"
)

const (
	lineWidth = 100
	maxIndent = 60 // or the text of deeply nested goals would grow with the square of their depth
)

// A form is a goal's text before it is broken into lines.
type form struct {
	head  string  // without brackets if there are items
	items []*form // each gets a line, unless all fit on one
	width int     // on one line
}

func line(text string) *form { return &form{head: text, width: len(text)} }

func block(head string, items []*form) *form {
	f := &form{head: head, items: items, width: len(head) + 2}
	for _, item := range items {
		f.width += 1 + item.width
	}
	return f
}

func list(head string, items ...string) string {
	if len(items) == 0 {
		return "(" + head + ")"
	}
	return "(" + head + " " + strings.Join(items, " ") + ")"
}

func (f *form) String() string {
	var text strings.Builder
	f.write(&text, 0)
	return text.String()
}

func (f *form) write(text *strings.Builder, indent int) {
	if f.items == nil {
		text.WriteString(f.head)
		return
	}
	separator, inner := " ", 0
	if indent+f.width > lineWidth {
		inner = min(indent+2, maxIndent)
		separator = "\n" + strings.Repeat(" ", inner)
	}
	text.WriteString("(" + f.head)
	for _, item := range f.items {
		text.WriteString(separator)
		item.write(text, inner)
	}
	text.WriteByte(')')
}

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
