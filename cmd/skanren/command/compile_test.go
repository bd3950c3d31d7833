package command_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	sat "github.com/crillab/gophersat/solver"
)

// solve returns a solver's output for a formula.
func solve(t *testing.T, dimacs string) string {
	problem, err := sat.ParseCNF(strings.NewReader(dimacs))
	if err != nil {
		t.Fatal(err)
	}
	s := sat.New(problem)
	if s.Solve() != sat.Sat {
		return "s UNSATISFIABLE\n"
	}
	output := "s SATISFIABLE\nv"
	for i, value := range s.Model() {
		output += " " + map[bool]string{false: "-"}[value] + strconv.Itoa(i+1)
	}
	return output + " 0\n"
}

func TestCompileThenDecode(t *testing.T) {
	inFolder(t)
	skanren(t, "compile", "graph.skn", "-q", `(connect "b" y)`, "-o", "out.cnf").succeeds("")
	formula := read(t, "out.cnf")
	skanren(t, "compile", "graph.skn", "-q", `(connect "b" y)`).succeeds(formula)
	model := solve(t, formula)
	write(t, "model", model)
	os.Remove("graph.skn")
	os.Remove("edges.csv")

	piped(t, model, "decode", "out.cnf", "--format", "tsv").succeeds("y\nc\n")
	piped(t, formula, "decode", "-", "model", "--format", "csv").succeeds("y\nc\n")
	piped(t, strings.TrimSuffix(model, " 0\n"), "decode", "out.cnf").exits(1).prints("")
	piped(t, "", "decode", "out.cnf").exits(1).prints("")
	skanren(t, "decode", "out.cnf", "absent").exits(1).says("cannot read absent")
}

func TestUnsatisfiableIsNoOnlyIfExact(t *testing.T) {
	inFolder(t)
	skanren(t, "compile", "graph.skn", "-q", `(connect "c" "a")`, "-o", "exact.cnf").succeeds("")
	piped(t, solve(t, read(t, "exact.cnf")), "decode", "exact.cnf").succeeds("false\n")
	skanren(t, "compile", "graph.skn", "-q", `(connect "a" "c")`, "--depth", "1", "-o", "bounded.cnf").succeeds("")
	piped(t, solve(t, read(t, "bounded.cnf")), "decode", "bounded.cnf").exits(3).prints("unknown\n")
}

func TestFailedCompileKeepsTheOldOutput(t *testing.T) {
	inFolder(t, "out.cnf", "old")
	skanren(t, "compile", "graph.skn", "--semiring", "count", "-o", "out.cnf").exits(1).says("boolean")
	skanren(t, "compile", "graph.skn", "-o", "absent/out.cnf").exits(1).says("cannot write absent/out.cnf")
	if got := read(t, "out.cnf"); got != "old" {
		t.Errorf("out.cnf holds %q", got)
	}
}
