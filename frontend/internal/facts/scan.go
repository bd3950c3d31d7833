package facts

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/skanren/skanren/frontend/source"
)

const (
	smallestPart = 96 << 10 // a shorter one is not worth a goroutine
	checkEvery   = 1 << 18  // bytes scanned between looks at the context and the budget
)

func partCount(size int) int { return max(1, min(runtime.GOMAXPROCS(0), 8, size/smallestPart)) }

// inParallel calls work for each number below count.
func inParallel(count int, work func(i int)) {
	var group sync.WaitGroup
	for i := 1; i < count; i++ {
		group.Go(func() { work(i) })
	}
	if count > 0 {
		work(0)
	}
	group.Wait()
}

// A scanner reads the rows that start between two offsets into a part.
type scanner struct {
	*part
	table     *Table
	text      string
	at, end   int
	line      uint32
	lines     []uint32
	targets   []*column // for each cell of a row, the column it goes to, or nil
	stops     [256]bool // the bytes that end a plain cell
	cells     []cell
	flaws     []*flaw
	warnings  [2]*flaw // the first of each kind
	exhausted error
}

// scan reads the rows, in about count parts.
func (t *Table) scan(ctx context.Context, count int, memory *budget) error {
	scanners, cost, err := t.cut(count, memory)
	if err != nil {
		return err
	}
	inParallel(len(scanners), func(i int) { scanners[i].run(ctx, memory) })
	var flaws []*flaw
	var warnings [2]*flaw
	rows := 0
	for _, s := range scanners {
		if s.exhausted != nil {
			return s.exhausted
		}
		if flaws = append(flaws, s.flaws...); len(flaws) > maxErrors {
			break
		}
		if s.at > s.end { // a quoted cell runs across the cut, so the next part began inside it
			t.parts = nil
			memory.spent.Add(-cost)
			return t.scan(ctx, 1, memory)
		}
		if s.rows > 0 && &t.lines[rows] != &s.lines[0] {
			copy(t.lines[rows:], s.lines[:s.rows])
		}
		s.firstRow, rows = rows, rows+s.rows
		t.parts = append(t.parts, s.part)
		for kind, w := range s.warnings {
			if w != nil && warnings[kind] == nil {
				warnings[kind] = w
			}
		}
	}
	if flaws != nil {
		var problems source.Diagnostics
		for _, f := range flaws[:min(len(flaws), maxErrors+1)] {
			problems = append(problems, t.report(f))
		}
		return t.shorten(problems)
	}
	t.lines = t.lines[:rows]
	for _, w := range warnings {
		if w != nil {
			t.warn(t.report(w))
		}
	}
	return nil
}

// cut divides the text at line ends, and gives each scanner room for a row on each of its lines.
func (t *Table) cut(count int, memory *budget) (scanners []*scanner, cost int64, err error) {
	text, start := t.file.Text, t.layout.start
	firstLine := strings.Count(text[:start], "\n") + 1
	rows := 0
	for left := count; left > 0; left-- {
		end := nextLine(text, start+(len(text)-start)/left)
		s := &scanner{part: new(part), table: t, text: text, at: start, end: end, line: uint32(firstLine + rows)}
		if s.rows = strings.Count(text[start:end], "\n"); end > start && text[end-1] != '\n' {
			s.rows++
		}
		scanners, rows, start = append(scanners, s), rows+s.rows, end
	}
	if firstLine+rows > math.MaxInt32 {
		return nil, 0, fmt.Errorf("the file has more than %d lines", math.MaxInt32)
	}
	// Each row has a line, and each of its cells a token now and a value later.
	cost = int64(rows) * int64(4+(4+8)*t.format.width())
	if err := memory.spend(cost); err != nil {
		return nil, 0, err
	}
	t.lines = make([]uint32, rows)
	rest := t.lines
	for _, s := range scanners {
		s.lines, rest, s.rows = rest[:s.rows], rest[s.rows:], 0
	}
	return scanners, cost, nil
}

func (s *scanner) run(ctx context.Context, memory *budget) {
	plain := s.prepare()
	charged := int64(0)
	for s.at < s.end && len(s.flaws) <= maxErrors && s.exhausted == nil {
		for pause := min(s.end, s.at+checkEvery); s.at < pause && len(s.flaws) <= maxErrors; {
			if plain {
				s.plainRows(pause)
			}
			if s.at < pause {
				s.anyRow()
			}
		}
		size := int64(0)
		for i := range s.columns {
			size += s.columns[i].texts.cost()
		}
		if s.exhausted = ctx.Err(); s.exhausted == nil {
			s.exhausted, charged = memory.spend(size-charged), size
		}
	}
	for i := range s.columns {
		s.columns[i].tokens = s.columns[i].tokens[:s.rows]
	}
}

// prepare makes the columns, and reports whether plainRows can fill them.
func (s *scanner) prepare() (plain bool) {
	l := &s.table.layout
	s.columns, s.targets = make([]column, len(l.sources)), make([]*column, len(l.titles))
	plain = len(l.titles) > 0
	for i, at := range l.sources {
		s.columns[i].tokens = make([]token, len(s.lines))
		if at >= 0 && at < len(s.targets) {
			plain = plain && s.targets[at] == nil
			s.targets[at] = &s.columns[i]
		}
	}
	for b := range s.stops {
		s.stops[b] = l.ends(byte(b))
	}
	return plain
}

// anyRow reads one record of any form.
func (s *scanner) anyRow() {
	t := s.table
	r := t.layout.split(s.text, s.at, s.cells)
	line := s.line
	s.at, s.cells = r.end, r.cells
	s.line += uint32(strings.Count(s.text[r.start:r.end], "\n"))
	if t.format.ignores(r) {
		return
	}
	if f := s.check(r); f != nil {
		s.flaws = append(s.flaws, f)
		return
	}
	for i, at := range t.layout.sources {
		text := ""
		if at >= 0 && at < len(r.cells) {
			text = r.cells[at].text
		}
		s.columns[i].tokens[s.rows] = s.columns[i].token(text)
	}
	s.lines[s.rows] = line
	s.rows++
}

// check returns what is wrong with a row, and notes what is doubtful.
func (s *scanner) check(r record) *flaw {
	const swallowed, emptyText = 0, 1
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
		if c := r.cells[at]; c.text == "" && l.separator != '\t' && s.warnings[emptyText] == nil {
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
	t, l := s.table, &s.table.layout
	f := &flaw{offset: r.start, message: countMessage(l.titles, len(r.cells))}
	surplus := len(r.cells) > len(l.titles)
	if surplus {
		f.offset = r.cells[len(l.titles)].offset
	}
	switch {
	case len(s.flaws) > 0:
	case l.header == nil && r.start == t.firstRecord().start && t.format.Options.header == detect && !slices.ContainsFunc(r.cells, func(c cell) bool { return looksNumeric(c.text) }):
		f.hint = fmt.Sprintf("cells are taken to be separated by %s; after the path, (separator ...) changes that, (skip %d) leaves out a title, and (columns ...) selects columns", l.name(), s.line-1)
	case surplus:
		f.hint = fmt.Sprintf("cells are taken to be separated by %s; quote a cell that has one, or add (separator ...) or (columns ...) after the path", l.name())
	default:
		f.hint = fmt.Sprintf("cells are taken to be separated by %s; (separator ...) after the path changes that", l.name())
	}
	return f
}

func (t *Table) firstRecord() record {
	r := t.layout.split(t.file.Text, t.layout.start, nil)
	for t.format.ignores(r) && r.end < len(t.file.Text) {
		r = t.layout.split(t.file.Text, r.end, r.cells)
	}
	return r
}

func (t *Table) report(f *flaw) *source.Diagnostic {
	d := t.errorAt(f.offset, "%s", f.message)
	d.Hint = f.hint
	return d
}

func countMessage(titles []string, found int) string {
	return fmt.Sprintf("expected %s (%s), but the row has %d", plural(len(titles), "cell", "cells"), clip(strings.Join(titles, ", ")), found)
}

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

// clip shortens a text for a message.
func clip(text string) string {
	const longest = 80
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
