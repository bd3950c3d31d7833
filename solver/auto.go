package solver

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/skanren/skanren/frontend/source"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/eval"
)

const (
	// firstTrySteps is the evaluator's budget for a query that looks narrow, before the solver is let in.
	firstTrySteps = 1 << 27
	// smallSearchBits is the size of a search, as a power of two, that pruning may bring within that budget.
	smallSearchBits = 40
	// manyCells is the number of unknowns from which they are as good as an array.
	manyCells = 32
	// headStart is how long the solver has a search to itself.
	headStart = 500 * time.Millisecond
	// rivalSteps only stops an evaluation that could never finish.
	rivalSteps = 1 << 36
)

// auto answers with the engine that suits the query's shape. A shape can
// mislead, so each engine has the other behind it.
func (j job[W]) auto() (mono.Answers[W], error) {
	if !isBoolean(j.ring) {
		j.stats.Why = "the semiring has weights"
		return j.evaluate(eval.Options{})
	}
	shape := measure(j.query)
	var search bool
	search, j.stats.Why = shape.prefersSAT()
	var first eval.Options
	switch {
	case !search && !shape.dataHeavy():
		first.MaxSteps = firstTrySteps
	case search && j.query.Limit == 0 && shape.widest.bits <= smallSearchBits && !shape.widest.huge:
		search, first.MaxSteps = false, firstTrySteps/4
		j.stats.Why = "all the answers of a small search are wanted, which backtracking lists faster than a solver"
	}
	if !search {
		answers, err := j.evaluate(first)
		if err == nil || j.ctx.Err() != nil || shape.dataHeavy() && j.query.Limit == 0 {
			return answers, err
		}
		j.stats.Why = "the evaluator did not finish within its first budget"
	}
	j.options.Tabulate, j.options.lazy = true, j.options.Solver == nil
	// Listing never wins a search for one array or the like, unless a recursion builds it.
	if (shape.widest.array || shape.widest.cells > manyCells) && j.query.Limit > 0 && (!shape.recursive || j.query.Arity > 0) {
		return j.race(math.MaxInt64, 1+firstTrySteps/int64(1+shape.widest.cells)) // a step can read every cell
	}
	return j.race(headStart, rivalSteps)
}

// isSolverFault reports whether a solver failed. That is reported, not worked
// around: the user may have named a solver that is missing or broken.
func isSolverFault(err error) bool {
	_, incomplete := errors.AsType[*mono.Incomplete](err)
	_, inProgram := errors.AsType[*source.Diagnostic](err)
	return !incomplete && !inProgram
}

type outcome[W any] struct {
	answers mono.Answers[W]
	err     error
}

// race runs the solver and, after a delay or once it has failed, the evaluator beside it. The
// evaluator may only win with an answer that the solver would give too, so that
// the output does not depend on timing.
func (j job[W]) race(delay time.Duration, steps int64) (mono.Answers[W], error) {
	solverCtx, stopSolver := context.WithCancel(j.ctx)
	defer stopSolver()
	rivalCtx, stopRival := context.WithCancel(j.ctx)
	defer stopRival()

	rivalStats := j.stats.clone()
	rival := job[W]{rivalCtx, j.ring, j.query, Options{MaxMemory: j.options.MaxMemory}, &rivalStats}
	if limit := j.query.Limit; limit > 0 && j.query.Arity > 0 {
		oneMore := *j.query
		oneMore.Limit++
		rival.query = &oneMore
	}
	finished := make(chan outcome[W], 1)
	start := time.AfterFunc(delay, func() {
		answers, err := rival.evaluate(eval.Options{MaxSteps: steps, Threads: 1})
		if err == nil && (j.query.Limit == 0 || answers.Count <= int64(j.query.Limit)) {
			stopSolver()
		}
		finished <- outcome[W]{answers, err}
	})

	solver := j
	solver.ctx = solverCtx
	answers, err := solver.solve()
	waiting := start.Stop()
	if err == nil || j.ctx.Err() != nil || isSolverFault(err) {
		if stopRival(); !waiting {
			<-finished
		}
		return answers, err
	}
	if waiting {
		start.Reset(0)
	}
	j.options.report("evaluating")
	other := <-finished
	if other.err != nil && other.answers.Count <= answers.Count {
		return answers, err
	}
	j.stats.Engine, j.stats.Why, j.stats.Notes = Eval, "the evaluator got there before the solver", nil
	j.stats.Phases = append(j.stats.Phases, rivalStats.Phases[len(rivalStats.Phases)-1])
	return other.answers, other.err
}
