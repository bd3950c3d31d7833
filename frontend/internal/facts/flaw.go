package facts

import (
	"fmt"
	"strings"

	"github.com/skanren/skanren/frontend/internal/phrase"
	"github.com/skanren/skanren/frontend/source"
)

// A flaw is a fault in a row. Only those that are reported get a line number, which takes counting.
type flaw struct {
	offset        int
	message, hint string
}

// The kinds of doubt about a row that is read all the same.
const (
	swallowed = iota // a quoted cell may have taken in other rows
	emptyText        // a missing value may have been quoted
	doubtKinds
)

// check returns what is wrong with a row, and notes what is doubtful.
func (s *scanner) check(r record) *flaw {
	t, l := s.table, &s.table.layout
	if r.flaw != nil {
		return r.flaw
	}
	if len(r.cells) > len(l.titles) || len(r.cells) < len(l.titles) && !s.endsInBlanks(r) {
		return s.countFlaw(r)
	}
	for i, at := range l.sources[:len(t.format.Params)] {
		name := t.format.Params[i].Name
		if at >= len(r.cells) || r.cells[at].blank() {
			offset := r.start + len(strings.TrimSuffix(s.text[r.start:r.end], "\n"))
			if at < len(r.cells) {
				offset = r.cells[at].offset
			}
			return &flaw{offset, "the cell for " + name + " is empty", `the empty text is written ""`}
		}
		if c := r.cells[at]; c.text == "" && (l.separator != '\t' || isCSV(t.file.Name)) && s.warnings[emptyText] == nil {
			s.warnings[emptyText] = &flaw{c.offset, "the cell for " + name + " is read as the empty text", ""}
		}
	}
	for _, c := range r.cells {
		if s.warnings[swallowed] == nil && c.quoted && s.text[c.offset] == '"' && strings.Contains(c.text, "\n") &&
			(len(l.titles) == 1 || strings.Count(c.text, string(l.separator)) >= len(l.titles)-1) {
			s.warnings[swallowed] = &flaw{c.offset, "this quoted cell runs over several lines that look like rows", quotesHint}
		}
	}
	return nil
}

// endsInBlanks reports whether a short row has the separators of a full one.
func (s *scanner) endsInBlanks(r record) bool {
	l, last := &s.table.layout, r.cells[len(r.cells)-1]
	_, end, _ := l.cell(s.text, last.offset)
	return l.separator != ' ' && len(r.cells)+strings.Count(s.text[end:r.end], string(l.separator)) >= len(l.titles)
}

func (s *scanner) countFlaw(r record) *flaw {
	l := &s.table.layout
	f := &flaw{offset: r.start, message: countMessage(l.titles, len(r.cells))}
	advice := "(separator ...) after the path changes that"
	if len(r.cells) > len(l.titles) {
		f.offset = r.cells[len(l.titles)].offset
		advice = "quote a cell that has one, or add (separator ...) or (columns ...) after the path"
	}
	if len(s.flaws) == 0 {
		f.hint = "cells are taken to be separated by " + l.name() + "; " + advice
	}
	return f
}

// suggestTitle adds to the error about a first row that it may be a title.
func (t *Table) suggestTitle(d *source.Diagnostic, firstGood uint32) {
	if t.layout.header == nil && d.Line < int(firstGood) {
		d.Hint = strings.TrimPrefix(fmt.Sprintf("%s; if this is a title, add (skip %d) after the path", d.Hint, firstGood-1), "; ")
	}
}

func (t *Table) report(f *flaw) *source.Diagnostic {
	d := t.errorAt(f.offset, "%s", f.message)
	d.Hint = f.hint
	return d
}

func countMessage(titles []string, found int) string {
	return fmt.Sprintf("expected %s (%s), but the row has %d", phrase.Count(len(titles), "cell"), phrase.Clip(strings.Join(titles, ", ")), found)
}
