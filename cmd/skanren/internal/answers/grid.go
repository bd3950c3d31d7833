package answers

import (
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/skanren/skanren/cmd/skanren/internal/console"
	"github.com/skanren/skanren/frontend/source"
)

const (
	gap = 2
	// maxHeldBytes bounds the text that a grid reads before it settles its widths.
	maxHeldBytes = 1 << 20
	// maxPadding keeps one huge cell from padding every other row.
	maxPadding = 60
)

// A grid lines up cells under a header.
type grid struct {
	out     *[]byte
	palette console.Palette
	header  []string
	widths  []int
	column  int // of the next cell

	released bool
	held     []byte // the cells so far, end to end
	ends     []int
}

func newGrid(out *[]byte, header []string, palette console.Palette) *grid {
	g := &grid{out: out, palette: palette, header: header, widths: make([]int, len(header))}
	for i, name := range header {
		header[i] = source.Printable(name)
		g.widths[i] = min(uniseg.StringWidth(header[i]), maxPadding)
	}
	return g
}

// add takes the next cell, row by row.
func (g *grid) add(cell []byte) {
	if g.released {
		g.write(cell)
		return
	}
	g.widths[g.column] = max(g.widths[g.column], min(width(cell), maxPadding))
	g.held = append(g.held, cell...)
	g.ends = append(g.ends, len(g.held))
	if g.column++; g.column == len(g.widths) {
		if g.column = 0; len(g.held) > maxHeldBytes {
			g.release()
		}
	}
}

// release writes the header and the rows held so far. Later rows are written at once.
func (g *grid) release() {
	if g.released {
		return
	}
	g.released = true
	g.styledRow(console.Bold, func(column int) string { return g.header[column] })
	g.styledRow(console.Faint, func(column int) string { return strings.Repeat("-", g.widths[column]) })
	start := 0
	for _, end := range g.ends {
		g.write(g.held[start:end])
		start = end
	}
	g.held, g.ends = nil, nil
}

func (g *grid) styledRow(style console.Style, cell func(column int) string) {
	start := len(*g.out)
	for column := range g.widths {
		g.write([]byte(cell(column)))
	}
	line := string((*g.out)[start : len(*g.out)-1])
	*g.out = append(append((*g.out)[:start], g.palette.Paint(style, line)...), '\n')
}

func (g *grid) write(cell []byte) {
	line := append(*g.out, cell...)
	if g.column == len(g.widths)-1 {
		*g.out, g.column = append(line, '\n'), 0
		return
	}
	used := min(width(cell), maxPadding)
	g.widths[g.column] = max(g.widths[g.column], used)
	for range g.widths[g.column] - used + gap {
		line = append(line, ' ')
	}
	*g.out = line
	g.column++
}

func width(cell []byte) int {
	for _, c := range cell {
		if c >= utf8.RuneSelf {
			return uniseg.StringWidth(string(cell))
		}
	}
	return len(cell)
}
