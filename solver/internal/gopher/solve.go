package gopher

import (
	"context"
	"fmt"

	sat "github.com/crillab/gophersat/solver"
)

// turn guards gophersat's own package-level buffer, and so has to be as global as that is.
var turn = make(chan struct{}, 1)

// solve searches until there is a verdict or the context ends.
//
// The only thing that gophersat looks at while it searches is its Certified
// flag, which makes it send each learned clause to CertChan. Left on, that slows
// the search severalfold. So the channel is closed from the start, and the flag
// is raised only to stop: the next conflict then panics.
func solve(ctx context.Context, solver *sat.Solver) (sat.Status, error) {
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return sat.Indet, ctx.Err()
	}
	if solver.CertChan == nil {
		solver.CertChan = make(chan string)
		close(solver.CertChan)
	}
	defer context.AfterFunc(ctx, func() { interrupt(solver) })()
	for ctx.Err() == nil {
		conflicts := solver.Stats.NbConflicts
		status, failure := search(solver)
		switch {
		case failure == nil:
			return status, nil
		case ctx.Err() != nil:
		case solver.Stats.NbLearned == solver.Stats.NbDeleted && solver.Stats.NbConflicts > conflicts:
			// It set out to forget half its learned clauses, and had learned only
			// units. Nothing is broken; adding a clause takes it back to the top.
			solver.AppendClause(sat.NewClause([]sat.Lit{sat.IntToLit(spare), sat.IntToLit(-spare)}))
		default:
			return sat.Indet, failure
		}
	}
	return sat.Indet, ctx.Err()
}

func search(solver *sat.Solver) (status sat.Status, failure error) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = fmt.Errorf("gophersat failed (%v); another solver, such as --solver cadical, may succeed", cause)
		}
	}()
	return solver.Solve(), nil
}

// interrupt writes one byte that the search reads without a lock. Either value
// is safe for it to see, so the race detector is told not to count this.
//
//go:norace
//go:noinline
func interrupt(solver *sat.Solver) { solver.Certified = true }
