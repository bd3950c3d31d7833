package gopher

import (
	"context"
	"fmt"

	sat "github.com/crillab/gophersat/solver"
)

// turn guards gophersat's own package-level buffer, and so has to be as global as that is.
var turn = make(chan struct{}, 1)

func takeTurn(ctx context.Context) (release func(), err error) {
	select {
	case turn <- struct{}{}:
		return func() { <-turn }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// solve searches until there is a verdict or the context ends.
//
// The only thing that gophersat looks at while it searches is its Certified
// flag, which makes it send each learned clause to CertChan. Left on, that slows
// the search severalfold. So the channel is closed from the start, and the flag
// is raised only to stop: the next conflict then panics.
func solve(ctx context.Context, solver *sat.Solver) (sat.Status, error) {
	release, err := takeTurn(ctx)
	if err != nil {
		return sat.Indet, err
	}
	defer release()
	closed := closedChannel()
	solver.CertChan = closed
	defer context.AfterFunc(ctx, func() { interrupt(solver, closed) })()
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

// solveWithin listens to a number of learned clauses, and then makes the search panic.
func solveWithin(ctx context.Context, solver *sat.Solver, conflicts int) (sat.Status, error) {
	release, err := takeTurn(ctx)
	if err != nil {
		return sat.Indet, err
	}
	defer release()
	learned, verdict, closed := make(chan string), make(chan sat.Status, 1), closedChannel()
	solver.Certified, solver.CertChan = true, learned
	go func() {
		status, _ := search(solver)
		verdict <- status
	}()
	for {
		select {
		case <-learned:
			if conflicts--; conflicts < 0 || ctx.Err() != nil {
				conflicts = -1
				interrupt(solver, closed)
			}
		case status := <-verdict:
			if conflicts < 0 { // whether it got further before it noticed is a matter of timing
				return sat.Indet, ctx.Err()
			}
			return status, nil
		}
	}
}

func closedChannel() chan string {
	closed := make(chan string)
	close(closed)
	return closed
}

func search(solver *sat.Solver) (status sat.Status, failure error) {
	defer func() {
		if cause := recover(); cause != nil {
			failure = fmt.Errorf("gophersat failed (%v); another solver, such as --solver cadical, may succeed", cause)
		}
	}()
	return solver.Solve(), nil
}

// interrupt writes two words that the search reads without a lock. Any mix of
// their old and new values is safe for it, so the race detector is told to look away.
//
//go:norace
//go:noinline
func interrupt(solver *sat.Solver, closed chan string) {
	solver.CertChan, solver.Certified = closed, true
}
