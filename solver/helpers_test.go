package solver

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/core"
)

func loadText(t testing.TB, text string) *core.Program {
	t.Helper()
	program, err := frontend.LoadText(context.Background(), "test.skn", text, frontend.Options{})
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return program
}

// firstResult answers the first query of a program.
func firstResult(ctx context.Context, t testing.TB, text string, options Options) (*Result[Weight], error) {
	t.Helper()
	for result, err := range Run(ctx, loadText(t, text), options) {
		return result, err
	}
	t.Fatal("the program has no query")
	return nil, nil
}

// complete is firstResult for a query that must be answered in full.
func complete(t testing.TB, text string, options Options) *Result[Weight] {
	t.Helper()
	result, err := firstResult(context.Background(), t, text, options)
	if err == nil && result.Incomplete != nil {
		err = result.Incomplete
	}
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return result
}

func rowsOf(result *Result[Weight]) []string {
	var rows []string
	for values := range result.Answers {
		var words []string
		for _, value := range values {
			words = append(words, value.String())
		}
		rows = append(rows, strings.Join(words, " "))
	}
	return rows
}

func noted(stats Stats, words string) bool {
	return slices.ContainsFunc(stats.Notes, func(note string) bool { return strings.Contains(note, words) })
}

func needProgram(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("SKANREN_REQUIRE_SOLVERS") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("%s is not installed", name)
	}
}
