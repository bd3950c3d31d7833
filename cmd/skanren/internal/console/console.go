// Package console writes what is meant for the person at the terminal:
// messages, colour, and a line of progress that gets out of the way.
package console

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/term"

	"github.com/skanren/skanren/frontend/source"
)

// Terminal returns the descriptor of a stream that is a terminal.
func Terminal[Stream any](stream Stream) (descriptor int, ok bool) {
	file, ok := any(stream).(*os.File)
	if !ok {
		return 0, false
	}
	return int(file.Fd()), term.IsTerminal(int(file.Fd()))
}

// A Style is a terminal's code for a colour or a weight of text.
type Style string

// The styles.
const (
	Bold   Style = "1"
	Faint  Style = "2"
	Red    Style = "31"
	Green  Style = "32"
	Yellow Style = "33"
	Cyan   Style = "36"
)

// A Palette styles text. The zero Palette leaves it plain.
type Palette struct{ colour bool }

// PaletteFor returns the palette that suits w: plain, unless w is a terminal and NO_COLOR is empty.
func PaletteFor(w io.Writer) Palette {
	return Palette{colour: Capable(w) && os.Getenv("NO_COLOR") == ""}
}

// Capable reports whether w is a terminal that can move its cursor and show colour.
func Capable(w io.Writer) bool {
	_, terminal := Terminal(w)
	return terminal && os.Getenv("TERM") != "dumb"
}

// Paint returns text in a style.
func (p Palette) Paint(style Style, text string) string {
	if !p.colour || text == "" {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// A Console is standard error. Several goroutines may use it.
type Console struct {
	palette Palette
	live    bool // progress can be drawn

	mutex    sync.Mutex
	w        io.Writer
	progress *progress // nil between pieces of work
}

// New returns a console that writes to w.
func New(w io.Writer) *Console {
	return &Console{w: w, palette: PaletteFor(w), live: Capable(w)}
}

// Linef writes one line, in which no control character survives.
func (c *Console) Linef(format string, args ...any) {
	c.write(source.Printable(fmt.Sprintf(format, args...)))
}

// Error reports err. A message about a place in a file starts with that place.
func (c *Console) Error(err error) {
	if list, ok := errors.AsType[source.Diagnostics](err); ok {
		c.Diagnostics(list)
	} else if one, ok := errors.AsType[*source.Diagnostic](err); ok {
		c.Diagnostics(source.Diagnostics{one})
	} else {
		c.write(c.palette.Paint(Red, "skanren: ") + Lines(err.Error()))
	}
}

// Incomplete reports why there may be more answers than were printed.
func (c *Console) Incomplete(reason string) {
	c.write(c.palette.Paint(Yellow, "skanren: incomplete: ") + Lines(reason))
}

// Diagnostics reports errors and warnings.
func (c *Console) Diagnostics(list source.Diagnostics) {
	for _, d := range list {
		lines := strings.Split(d.Error(), "\n")
		style := Red
		if d.Warning {
			style = Yellow
		}
		if d.File == "" {
			lines[0] = "skanren: " + lines[0]
		}
		lines[0] = c.palette.Paint(Bold+";"+style, lines[0])
		if d.Excerpt != "" && d.Column > 0 {
			lines[2] = c.palette.Paint(style, lines[2])
		}
		if last := len(lines) - 1; d.Hint != "" {
			lines[last] = c.palette.Paint(Cyan, lines[last])
		}
		c.write(strings.Join(lines, "\n"))
	}
}

func (c *Console) write(line string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.erase()
	io.WriteString(c.w, line+"\n") // there is nowhere to report a failure
}

// Lines is source.Printable for a text whose tabs and line breaks are meant.
func Lines(text string) string {
	var b strings.Builder
	for {
		end := strings.IndexAny(text, "\t\n")
		if end < 0 {
			return b.String() + source.Printable(text)
		}
		b.WriteString(source.Printable(text[:end]))
		b.WriteByte(text[end])
		text = text[end+1:]
	}
}
