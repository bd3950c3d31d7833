package frontend_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/source"
	"github.com/skanren/skanren/mono/semiring"
)

// TestMessages loads each file in testdata/messages. A comment that starts with
// ;! gives a message, with its column, or a hint for the code on or above its line.
func TestMessages(t *testing.T) {
	for path, text := range samples(t, "testdata/messages/*.skn") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var want, got []string
			codeLine := 0
			for i, line := range strings.Split(text, "\n") {
				code, message, found := strings.Cut(line, " ;! ")
				if strings.TrimSpace(code) != "" {
					codeLine = i + 1
				}
				if found {
					want = append(want, fmt.Sprint(codeLine, ": ", message))
				}
			}
			program, err := frontend.LoadText(t.Context(), filepath.Base(path), text, frontend.Options{Weights: semiring.Checks()})
			messages, _ := errors.AsType[source.Diagnostics](err)
			if err == nil {
				messages = program.Warnings
			}
			for _, d := range messages {
				severity := map[bool]string{false: "error", true: "warning"}[d.Warning]
				if got = append(got, fmt.Sprintf("%d: %s %d: %s", d.Line, severity, d.Column, d.Message)); d.Hint != "" {
					got = append(got, fmt.Sprintf("%d: hint: %s", d.Line, d.Hint))
				}
			}
			if len(want) == 0 || !slices.Equal(got, want) {
				t.Errorf("missing:\n%s\nunexpected:\n%s", lacking(got, want), lacking(want, got))
			}
		})
	}
}

func lacking(have, all []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(all), func(line string) bool { return slices.Contains(have, line) }), "\n")
}

// samples returns the texts of the files that match a pattern, by path.
func samples(t testing.TB, pattern string) map[string]string {
	paths, err := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no files match %s: %v", pattern, err)
	}
	texts := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(data)
	}
	return texts
}

func TestMessageShowsTheLine(t *testing.T) {
	_, err := frontend.LoadText(t.Context(), "a.skn", "(defrel (größe (x : α)) succeed)\n(run () (größe 0_2) (grösse 0_2))\n", frontend.Options{})
	want := `a.skn:2:22: unknown relation grösse
  (run () (größe 0_2) (grösse 0_2))
                       ^
  hint: did you mean größe?`
	if fmt.Sprint(err) != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}
