package golden_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/sebdah/goldie/v2"
)

// enginesFor returns the engines that can answer a case. The first is the judge of the others.
func enginesFor(c testCase) []string {
	semiring := regexp.MustCompile(`(?m)^\(semiring (\w+)\)`).FindStringSubmatch(c.text)
	switch {
	case strings.Contains(c.path, "/wide/"):
		return []string{"sat", "auto"}
	case semiring != nil && semiring[1] != "boolean":
		return []string{"reference", "eval", "auto"}
	}
	return []string{"reference", "eval", "auto", "sat"}
}

func TestAnswers(t *testing.T) {
	t.Parallel()
	eachCase(t, "answers", func(t *testing.T, c testCase) {
		if len(c.flagSets) > 1 {
			t.Fatal("a case of answers takes one line of flags")
		}
		// The case's own flags come last, so that they win.
		answer := func(t *testing.T, flags string) outcome {
			return invoke(t, "", "run --format tsv", c.path, flags, c.flagSets[0])
		}
		engines := enginesFor(c)
		want := answer(t, "--engine "+engines[0])
		if !c.answered(want) {
			t.Fatal(want)
		}
		c.assert(t, want.stdout)
		agree := func(name string, run func(*testing.T) outcome) {
			t.Run(name, func(t *testing.T) {
				if got := run(t); !c.answered(got) || got.stdout != want.stdout {
					t.Errorf("exit %d\n%s%s", got.exitCode, got.stderr, goldie.Diff(goldie.ClassicDiff, got.stdout, want.stdout))
				}
			})
		}
		for _, engine := range engines {
			for _, poly := range []string{"patterns", "specialize"} {
				agree(engine+"-"+poly, func(t *testing.T) outcome { return answer(t, "--engine "+engine+" --poly "+poly) })
			}
			if engine != "sat" {
				continue
			}
			agree("tabulated", func(t *testing.T) outcome { return answer(t, "--engine sat --tabulate") })
			for _, solver := range []string{"cadical", "minisat"} {
				agree(solver, func(t *testing.T) outcome {
					needSolver(t, solver)
					return answer(t, "--engine sat --solver "+solver)
				})
			}
		}
		agree("mono", func(t *testing.T) outcome {
			printed := invoke(t, "", "mono", c.path, c.flagSets[0])
			if printed.exitCode != 0 {
				return printed
			}
			return invoke(t, printed.stdout, "run --format tsv -")
		})
	})
}

func TestTranscripts(t *testing.T) {
	t.Parallel()
	for folder, name := range map[string]string{"dimacs": "compile", "errors": "run", "explain": "explain", "formats": "run", "mono": "mono"} {
		t.Run(folder, func(t *testing.T) {
			t.Parallel()
			eachCase(t, folder, func(t *testing.T, c testCase) {
				var runs []string
				for _, flags := range c.flagSets {
					got := invoke(t, "", name, c.path, flags)
					if failed := got.exitCode != 0; failed != (folder == "errors") && folder != "formats" {
						t.Fatalf("exit %d\n%s", got.exitCode, got)
					}
					heading := ""
					if len(c.flagSets) > 1 {
						heading = "$ skanren " + name + " " + flags + "\n"
					}
					runs = append(runs, heading+got.String())
				}
				c.assert(t, strings.Join(runs, "\n"))
			})
		})
	}
}

// A golden formula could be wrong from its first day, so a solver's model of it must be an answer.
func TestFormulasDecodeToAnswers(t *testing.T) {
	t.Parallel()
	needSolver(t, "cadical")
	eachCase(t, "dimacs", func(t *testing.T, c testCase) {
		path := filepath.Join(t.TempDir(), "formula.cnf")
		if err := os.WriteFile(path, []byte(invoke(t, "", "compile", c.path, c.flagSets[0]).stdout), 0o666); err != nil {
			t.Fatal(err)
		}
		model, _ := exec.Command("cadical", path).Output() // its exit code is its verdict
		decoded := invoke(t, string(model), "decode --format tsv", "'"+path+"'")
		all := invoke(t, "", "run --format tsv --engine reference", c.path, c.flagSets[0])
		if decoded.exitCode != 0 || !c.answered(all) {
			t.Fatalf("decode:\n%s\nrun:\n%s", decoded, all)
		}
		_, row, _ := strings.Cut(decoded.stdout, "\n")
		_, rows, _ := strings.Cut(all.stdout, "\n")
		if (row == "") != (rows == "") || !strings.Contains("\n"+rows, "\n"+row) {
			t.Errorf("the model says\n%s\nbut the answers are\n%s", decoded, all)
		}
	})
}
