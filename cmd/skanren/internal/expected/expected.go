// Package expected finds programs and their golden files, and shows how an output differs from one.
package expected

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/skanren/skanren/cmd/skanren/internal/console"
	"github.com/skanren/skanren/frontend/source"
)

// Programs returns the files that paths name, and the .skn files under the
// folders that they name, each once. Hidden files and folders are passed over.
func Programs(paths []string) ([]string, error) {
	var programs []string
	seen := make(map[string]bool)
	for _, path := range paths {
		found, err := under(path)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("there is no .skn file under %s", path)
		}
		for _, program := range found {
			if program = filepath.Clean(program); !seen[program] {
				seen[program], programs = true, append(programs, program)
			}
		}
	}
	return programs, nil
}

func under(path string) (programs []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	root := path + string(filepath.Separator) // so that a link to a folder is followed
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		hidden := path != root && strings.HasPrefix(entry.Name(), ".")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if !hidden && !entry.IsDir() && filepath.Ext(path) == ".skn" {
			programs = append(programs, path)
		}
		return nil
	})
	return programs, err
}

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
