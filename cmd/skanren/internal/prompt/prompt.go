// Package prompt reads the REPL's lines: with editing, history and completion
// from a terminal, and plainly from anything else.
package prompt

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"golang.org/x/term"

	"github.com/skanren/skanren/cmd/skanren/internal/console"
)

// ErrCancelled is the error for a line that the user gave up with Ctrl-C.
var ErrCancelled = errors.New("cancelled")

// A Reader reads lines.
type Reader interface {
	// ReadLine returns the next line without its line break, or io.EOF.
	ReadLine(prompt string) (string, error)
	// Close leaves a terminal as it was found, even while ReadLine is waiting.
	Close()
}

// New returns a reader of in, and whether a person is typing it. Prompts and
// editing show on screen, and Tab completes the words that words returns.
func New(in io.Reader, screen io.Writer, words func() []string) (_ Reader, interactive bool) {
	keyboard, typed := console.Terminal(in)
	if !typed {
		return plain{bufio.NewReader(in), io.Discard}, false
	}
	cooked, err := term.GetState(keyboard)
	if err != nil || !console.Capable(screen) {
		return plain{bufio.NewReader(in), screen}, true
	}
	e := &editor{keyboard: keyboard, cooked: cooked, keys: keys{in: in}}
	e.terminal = term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{&e.keys, screen}, "")
	e.terminal.History = loadHistory(historyPath())
	e.terminal.AutoCompleteCallback = func(line string, cursor int, key rune) (string, int, bool) {
		if key != '\t' {
			return "", 0, false
		}
		added := completion(line[:cursor], words())
		return line[:cursor] + added + line[cursor:], cursor + len(added), true
	}
	return e, true
}

type plain struct {
	in     *bufio.Reader
	screen io.Writer
}

func (plain) Close() {}

func (p plain) ReadLine(prompt string) (string, error) {
	io.WriteString(p.screen, prompt)
	line, err := p.in.ReadString('\n')
	if err == io.EOF && line != "" {
		err = nil
	}
	return strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\ufeff"), err
}

type editor struct {
	keyboard int
	cooked   *term.State
	keys     keys
	terminal *term.Terminal
}

func (e *editor) Close() { term.Restore(e.keyboard, e.cooked) }

// ReadLine keeps the terminal raw only meanwhile, so that Ctrl-C interrupts a query.
func (e *editor) ReadLine(prompt string) (string, error) {
	if _, err := term.MakeRaw(e.keyboard); err != nil {
		return "", err
	}
	defer e.Close()
	if width, height, err := term.GetSize(e.keyboard); err == nil && width > 0 {
		e.terminal.SetSize(width, height)
	}
	e.terminal.SetPrompt(prompt)
	e.keys.cancelled = false
	line, err := e.terminal.ReadLine()
	if e.keys.cancelled {
		return "", ErrCancelled
	}
	return line, err
}

// keys turns Ctrl-C, which the editor would take for the end of input, into an emptied line.
type keys struct {
	in        io.Reader
	cancelled bool
}

func (k *keys) Read(data []byte) (int, error) {
	const ctrlC, endEraseEnter = 3, "\x05\x15\r"
	n, err := k.in.Read(data)
	if bytes.IndexByte(data[:n], ctrlC) >= 0 {
		k.cancelled = true
		n = copy(data, endEraseEnter)
	}
	return n, err
}

// completion returns what all the words that start like the last word of a text go on with.
func completion(text string, words []string) string {
	start := text[strings.LastIndexAny(text, " ()[]")+1:]
	if start == "" {
		return " " // as in pasted text
	}
	var shared []rune
	matches := 0
	for _, word := range words {
		rest, ok := strings.CutPrefix(word, start)
		if !ok {
			continue
		}
		if matches++; matches == 1 {
			shared = []rune(rest + " ")
		}
		for !strings.HasPrefix(rest+" ", string(shared)) {
			shared = shared[:len(shared)-1]
		}
	}
	if matches == 0 {
		return " "
	}
	return string(shared)
}
