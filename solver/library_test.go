package solver_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/solver"
)

// The module is the program of docs/library.md. It takes its other dependencies from the module cache.
func TestAnotherModuleBuildsAgainstTheLibrary(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is missing")
	}
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	read := func(path string) string {
		text, err := os.ReadFile(filepath.Join(root, path))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	const library = "github.com/skanren/skanren"
	page := regexp.MustCompile("(?s)```go\n(package main.*?)```.*?```text\n(.*?)```").FindStringSubmatch(read("docs/library.md"))
	if page == nil {
		t.Fatal("docs/library.md has no program with its output")
	}
	files := map[string]string{
		"go.mod":  strings.Replace(read("go.mod"), library, "example.com/user", 1) + fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", library, root),
		"go.sum":  read("go.sum"),
		"main.go": page[1],
	}
	module := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(module, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.CommandContext(t.Context(), "go", "run", ".")
	command.Dir, command.Env = module, append(os.Environ(), "GOPROXY=off", "GOWORK=off", "GOFLAGS=-buildvcs=false")
	if got, err := command.CombinedOutput(); err != nil || string(got) != page[2] {
		t.Errorf("the program prints\n%s%v\nand the page says\n%s", got, err, page[2])
	}
}

func TestWeightsThatWereNotReadAreNotTakenForOne(t *testing.T) {
	for _, loading := range []frontend.Options{{}, {FactRows: map[string][][]string{"open": {{"1", "101"}}}}} {
		program, err := frontend.LoadText(t.Context(), "test.skn", "(deffacts (open (x : 2) weight) (rows (0 11)))", loading)
		if err != nil {
			t.Fatal(err)
		}
		for _, engine := range []solver.Engine{solver.Auto, solver.Reference} {
			for _, err = range solver.RunIn(t.Context(), weekdays{}, program, solver.Options{Engine: engine}) {
			}
			if err == nil || !strings.Contains(err.Error(), "loaded as boolean") {
				t.Errorf("%s: got %v", engine, err)
			}
		}
	}
}

// The queries need polymorphism, recursion and facts, and the last has enough
// conflicts to keep gophersat at its package-level buffer.
const sharedProgram = `
	(deftype Node Symbol)
	(deffacts (edge (x : Node) (y : Node) weight) (rows ("a" "b" 1) ("b" "c" 2) ("c" "d" 1) ("a" "d" 9) ("d" "b" 3)))
	(defrel (differ (x : α) (y : α)) (=/= x y))
	(defrel (connect (x : Node) (y : Node)) (disj (edge x y) (fresh ((z : Node)) (connect x z) (connect z y))))
	(run ((x : Node) (y : Node)) (connect x y) (differ x y))
	(run ((a : 6) (b : 6) (c : 6) (d : 6)) (distinct a b c d) (fresh ((sum : 11)) (plus a b sum) (plus c d sum)))`

func allAnswers(ctx context.Context, program *core.Program, options solver.Options) (string, error) {
	var text strings.Builder
	for result, err := range solver.Run(ctx, program, options) {
		if err != nil {
			return "", err
		}
		if result.Incomplete != nil {
			return "", result.Incomplete
		}
		for values, weight := range result.Answers {
			fmt.Fprintln(&text, values, weight)
		}
	}
	return text.String(), nil
}

// Each call must give what it gives alone. All share two programs, so the race
// detector sees any stage that writes to one, or to a package's variable.
func TestConcurrentCallsShareAProgram(t *testing.T) {
	ctx := t.Context()
	load := func(semiring string) (*core.Program, error) {
		return frontend.LoadText(ctx, "shared.skn", sharedProgram, frontend.Options{Semiring: semiring})
	}
	var boolean, tropical *core.Program
	explained := func(program *core.Program, engine solver.Engine) (string, error) {
		e, err := solver.Explain(ctx, program, 0, solver.Options{Engine: engine})
		if e == nil {
			return "", err
		}
		return stepTree(e.Steps), nil
	}
	calls := map[string]func() (string, error){
		"auto":           func() (string, error) { return allAnswers(ctx, boolean, solver.Options{}) },
		"sat":            func() (string, error) { return allAnswers(ctx, boolean, solver.Options{Engine: solver.SAT}) },
		"reference":      func() (string, error) { return allAnswers(ctx, boolean, solver.Options{Engine: solver.Reference}) },
		"a depth":        func() (string, error) { return allAnswers(ctx, tropical, solver.Options{Depth: new(9)}) },
		"tropical":       func() (string, error) { return allAnswers(ctx, tropical, solver.Options{}) },
		"explain":        func() (string, error) { return explained(tropical, solver.Eval) },
		"explain by sat": func() (string, error) { return explained(boolean, solver.SAT) },
		"format":         func() (string, error) { return frontend.Format("shared.skn", []byte(sharedProgram)) },
		"load": func() (string, error) {
			program, err := load("bottleneck")
			if err != nil {
				return "", err
			}
			return allAnswers(ctx, program, solver.Options{})
		},
		"compile": func() (string, error) {
			var text bytes.Buffer
			formula, _, err := solver.Compile(ctx, boolean, 0, solver.Options{})
			if err == nil {
				err = formula.WriteDIMACS(&text)
			}
			return text.String(), err
		},
	}
	// The programs are loaded anew for the concurrent calls, so that those meet whatever is built on first use.
	reload := func() {
		var err error
		if boolean, err = load("boolean"); err == nil {
			tropical, err = load("tropical")
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	reload()
	alone := map[string]string{}
	for name, call := range calls {
		var err error
		if alone[name], err = call(); err != nil || alone[name] == "" {
			t.Fatalf("%s gives %q, %v", name, alone[name], err)
		}
	}
	reload()
	var group sync.WaitGroup
	for name, call := range calls {
		for range 4 {
			group.Go(func() {
				if got, err := call(); got != alone[name] || err != nil {
					t.Errorf("%s gives\n%s%v\nand alone\n%s", name, got, err, alone[name])
				}
			})
		}
	}
	group.Wait()
}
