package solver_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/skanren/skanren/cnf"
	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/solver"
)

// backtracking is the simplest SAT solver: it sets the variables in turn, and
// steps back when a clause has become false.
type backtracking struct{ calls int }

func (b *backtracking) Solve(ctx context.Context, formula *cnf.Formula) (cnf.Model, error) {
	b.calls++
	model := make(cnf.Model, formula.Variables()+1)
	var extend func(set int32) bool
	extend = func(set int32) bool {
		possible := func(literal int32) bool {
			variable := max(literal, -literal)
			return variable > set || model[variable] == (literal > 0)
		}
		for clause := range formula.Clauses() {
			if !slices.ContainsFunc(clause, possible) {
				return false
			}
		}
		if int(set) == formula.Variables() {
			return true
		}
		for _, model[set+1] = range []bool{false, true} {
			if ctx.Err() == nil && extend(set+1) {
				return true
			}
		}
		return false
	}
	if extend(0) {
		return model, nil
	}
	return nil, ctx.Err()
}

func ExampleSolver() {
	ctx := context.Background()
	program, err := frontend.LoadText(ctx, "sums.skn", `(run ((a : 4) (b : 4)) (plus a b 3) (< a b))`, frontend.Options{})
	if err != nil {
		log.Fatal(err)
	}
	mine := new(backtracking)
	for result, err := range solver.Run(ctx, program, solver.Options{Engine: solver.SAT, Solver: mine}) {
		if err != nil {
			log.Fatal(err)
		}
		for values := range result.Answers {
			fmt.Println(values)
		}
	}
	fmt.Println("the solver was asked:", mine.calls > 0)
	// Output:
	// [0 3]
	// [1 2]
	// the solver was asked: true
}
