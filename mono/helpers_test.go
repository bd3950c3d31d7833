package mono_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/reference"
	"github.com/skanren/skanren/mono/semiring"
)

func load(t testing.TB, text string) *core.Program {
	t.Helper()
	program, err := frontend.LoadText(t.Context(), "test.skn", text, frontend.Options{Weights: semiring.Checks()})
	if err != nil {
		t.Fatalf("%v\nin\n%.2000s", err, text)
	}
	return program
}

func lower(t testing.TB, text string, options mono.Options) *mono.Program {
	t.Helper()
	lowered, err := mono.Lower(t.Context(), load(t, text), options)
	if err != nil {
		t.Fatal(err)
	}
	return lowered
}

func sourceOf(t testing.TB, program *mono.Program) string {
	t.Helper()
	var text strings.Builder
	if err := program.WriteSource(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// answers returns a line for each query: its rows between brackets, with their weights unless boolean.
func answers(t *testing.T, program *mono.Program) []string {
	t.Helper()
	var lines []string
	for _, query := range program.Queries {
		switch program.Semiring {
		case "count":
			lines = append(lines, rows(t, semiring.Count{}, query))
		case "tropical":
			lines = append(lines, rows(t, semiring.Tropical{}, query))
		default:
			lines = append(lines, strings.ReplaceAll(rows(t, semiring.Boolean{}, query), "=true", ""))
		}
	}
	return lines
}

func rows[W any](t *testing.T, ring semiring.Semiring[W], query *mono.Query) string {
	t.Helper()
	found, err := reference.Run(t.Context(), ring, query, 0)
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for row, weight := range found.Rows {
		texts = append(texts, fmt.Sprintf("%v=%v", query.Values(nil, row), weight))
	}
	return strings.Join(texts, " ")
}

// wantAnswers checks a program's answers, and those of its printed source.
func wantAnswers(t *testing.T, program *mono.Program, want ...string) {
	t.Helper()
	if got := answers(t, program); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	printed := sourceOf(t, program)
	if got := answers(t, lower(t, printed, mono.Options{})); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q\nfrom\n%s", got, want, printed)
	}
}

// repeated joins n copies of a format, whose %[1]d is the copy's number and %[2]d the next.
func repeated(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format+"\n", i, i+1)
	}
	return text.String()
}
