// Package expected compares an output with a golden file, and shows how they differ.
package expected

import (
	"fmt"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/skanren/skanren/cmd/skanren/internal/console"
	"github.com/skanren/skanren/frontend/source"
)

// Path returns where a program's golden file is.
func Path(program string) string { return strings.TrimSuffix(program, ".skn") + ".golden" }

// Matches reports whether a golden file holds an output, however an editor saved it.
func Matches(golden []byte, output string) bool {
	return string(golden) == output || text(golden) == output
}

func text(golden []byte) string {
	text, _, err := source.Decode(golden)
	if err != nil {
		return string(golden)
	}
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	return text
}

// Diff returns the start of a unified diff from a golden file to an output, without a last line break.
func Diff(name string, golden []byte, output string, palette console.Palette) string {
	const maxLines = 100
	diff := udiff.Unified(source.Printable(name), "output", text(golden), output)
	lines := strings.SplitN(strings.TrimSuffix(diff, "\n"), "\n", maxLines+1)
	if len(lines) > maxLines {
		lines[maxLines] = fmt.Sprintf("(and %d more lines)", strings.Count(lines[maxLines], "\n")+1)
	}
	styles := map[byte]console.Style{'-': console.Red, '+': console.Green, '@': console.Cyan}
	for i, line := range lines {
		if lines[i] = console.Lines(line); line != "" && styles[line[0]] != "" {
			lines[i] = palette.Paint(styles[line[0]], lines[i])
		}
	}
	return strings.Join(lines, "\n")
}
