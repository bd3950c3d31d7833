package prompt

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/skanren/skanren/cmd/skanren/internal/replace"
)

const maxHistory = 1000

// A history is the lines entered so far, also in earlier sessions. It is a
// convenience, so a file that cannot be read or written is no error.
type history struct {
	path  string // empty to keep no file
	lines []string
}

func historyPath() string {
	if path, set := os.LookupEnv("SKANREN_HISTORY"); set {
		return path
	}
	if state := os.Getenv("XDG_STATE_HOME"); state != "" {
		return filepath.Join(state, "skanren", "history")
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".local", "state", "skanren", "history")
	}
	return ""
}

func loadHistory(path string) *history {
	data, _ := os.ReadFile(path)
	lines := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })
	if len(lines) > 2*maxHistory {
		lines = lines[len(lines)-maxHistory:]
		_ = replace.Text(context.Background(), path, strings.Join(lines, "\n")+"\n")
	}
	return &history{path, lines}
}

func (h *history) Len() int          { return len(h.lines) }
func (h *history) At(age int) string { return h.lines[len(h.lines)-1-age] }

func (h *history) Add(line string) {
	if strings.TrimSpace(line) == "" || h.Len() > 0 && h.At(0) == line {
		return
	}
	h.lines = append(h.lines, line)
	if h.path == "" || os.MkdirAll(filepath.Dir(h.path), 0o700) != nil {
		return
	}
	if file, err := os.OpenFile(h.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err == nil {
		file.WriteString(line + "\n")
		file.Close()
	}
}
