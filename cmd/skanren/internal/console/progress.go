package console

import (
	"fmt"
	"io"
	"time"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/skanren/skanren/frontend/source"
)

const (
	quietTime = 400 * time.Millisecond // shorter work shows nothing
	frameTime = 100 * time.Millisecond
	eraseLine = "\r\x1b[K"
)

// progress is the state of one piece of work.
type progress struct {
	phase string
	start time.Time
	timer *time.Timer
	drawn bool
}

// Phase names the work that is going on. A terminal shows it, with the time spent, until Done.
func (c *Console) Phase(phase string) {
	if !c.live {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.progress == nil {
		p := &progress{start: time.Now()}
		p.timer = time.AfterFunc(quietTime, func() { c.draw(p) })
		c.progress = p
	}
	c.progress.phase = phase
}

// Done removes the line of progress.
func (c *Console) Done() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.progress != nil {
		c.erase()
		c.progress.timer.Stop()
		c.progress = nil
	}
}

func (c *Console) draw(p *progress) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.progress != p {
		return
	}
	line := fmt.Sprintf("%.1fs %s", time.Since(p.start).Seconds(), source.Printable(p.phase))
	io.WriteString(c.w, eraseLine+c.palette.Paint(Faint, Clip(line, c.width()-1)))
	p.drawn = true
	p.timer.Reset(frameTime)
}

func (c *Console) erase() {
	if c.progress != nil && c.progress.drawn {
		io.WriteString(c.w, eraseLine)
		c.progress.drawn = false
	}
}

func (c *Console) width() int {
	descriptor, _ := Terminal(c.w)
	if width, _, err := term.GetSize(descriptor); err == nil && width > 0 {
		return width
	}
	return 80
}

// Clip shortens text to a number of a terminal's columns.
func Clip(text string, columns int) string {
	if uniseg.StringWidth(text) <= columns {
		return text
	}
	rest, state := text, -1
	for {
		_, after, width, next := uniseg.FirstGraphemeClusterInString(rest, state)
		if columns -= width; columns < 1 {
			return text[:len(text)-len(rest)] + "…"
		}
		rest, state = after, next
	}
}
