// Package source describes input text: its encoding, places in it, and
// messages about those places.
//
// A position is a byte offset, which is cheap to carry through every stage.
// Lines and columns are worked out only when there is something to report.
package source

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A File is a named text in UTF-8 whose lines end in "\n".
type File struct {
	Name string
	Text string
}

// A Pos is a place in a File. The zero Pos is nowhere.
type Pos struct {
	File   *File
	Offset int
}

// Errorf returns an error that points at p.
func (p Pos) Errorf(format string, args ...any) *Diagnostic {
	d := &Diagnostic{Message: fmt.Sprintf(format, args...)}
	if p.File == nil {
		return d
	}
	before := p.File.Text[:p.Offset]
	start := strings.LastIndexByte(before, '\n') + 1
	d.File = p.File.Name
	d.Line = strings.Count(before, "\n") + 1
	d.Column = utf8.RuneCountInString(before[start:]) + 1
	d.Excerpt, _, _ = strings.Cut(p.File.Text[start:], "\n")
	return d
}

// String returns "file:line:column".
func (p Pos) String() string { return p.Errorf("").place() }
