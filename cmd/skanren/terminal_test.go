//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/creack/pty"
)

// A terminal has skanren running on it.
type terminal struct {
	t        *testing.T
	cmd      *exec.Cmd
	keyboard *os.File
	closed   chan struct{}

	mutex  sync.Mutex
	screen string // what no expect has passed over yet
}

func onTerminal(t *testing.T, environment string, args ...string) *terminal {
	cmd := program(t, workspace(t), "skanren", args...)
	cmd.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=", environment)
	keyboard, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 200})
	must(t, err)
	t.Cleanup(func() { keyboard.Close() })
	term := &terminal{t: t, cmd: cmd, keyboard: keyboard, closed: make(chan struct{})}
	go func() {
		io.Copy(term, keyboard)
		close(term.closed)
	}()
	return term
}

func (term *terminal) Write(data []byte) (int, error) {
	term.mutex.Lock()
	defer term.mutex.Unlock()
	term.screen += string(data)
	return len(data), nil
}

func (term *terminal) press(keys string) { term.keyboard.WriteString(keys) }

// expect waits for each text to show in turn.
func (term *terminal) expect(texts ...string) {
	term.t.Helper()
	for _, text := range texts {
		var seen string
		if !eventually(func() bool {
			term.mutex.Lock()
			defer term.mutex.Unlock()
			seen = term.screen
			_, after, found := strings.Cut(seen, text)
			if found {
				term.screen = after
			}
			return found
		}) {
			term.t.Fatalf("%q does not show in %q", text, seen)
		}
	}
}

// finish waits for the end, and returns the rest of the screen.
func (term *terminal) finish() string {
	term.cmd.Wait()
	<-term.closed
	return term.screen
}

func TestColour(t *testing.T) {
	t.Parallel()
	for environment, coloured := range map[string]bool{"NO_COLOR=": true, "NO_COLOR=1": false, "TERM=dumb": false} {
		for _, goal := range []string{"(flight x y)", "(misspelt)"} {
			screen := onTerminal(t, environment, "run", "examples/reach.skn", "-q", goal).finish()
			if screen == "" || strings.Contains(screen, "\x1b[0m") != coloured {
				t.Errorf("under %s the screen is %q", environment, screen)
			}
		}
	}
}

func TestREPLOnATerminal(t *testing.T) {
	t.Parallel()
	const ctrlC, ctrlD, up, left = "\x03", "\x04", "\x1b[A", "\x1b[D"
	solver, started := stuckSolver(t)
	term := onTerminal(t, "NO_COLOR=1", "repl", "examples/reach.skn", "--engine", "sat", "--solver", solver)
	term.expect("skn> ")

	term.press(":relat\t\r")
	term.expect("7 rows", "skn> ")
	term.press(":semirng" + left + left + "i\r")
	term.expect("boolean\r\n", "skn> ")
	term.press(up + up + "\r")
	term.expect("7 rows", "skn> ")

	term.press("(flight\r")
	term.expect("...> ")
	term.press(ctrlC)
	term.expect("skn> ")

	term.press(strings.ReplaceAll(needsSearch, "\n", "") + "\r")
	started()
	term.expect("s solving") // the line of progress
	term.press(ctrlC)
	term.expect("unknown", "interrupted", "skn> ")

	term.press(ctrlD)
	if screen := term.finish(); !term.cmd.ProcessState.Success() {
		t.Errorf("%v after %q", term.cmd.ProcessState, screen)
	}
}
