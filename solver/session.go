package solver

import (
	"context"

	"github.com/skanren/skanren/cnf"
	"github.com/skanren/skanren/solver/internal/gopher"
)

// A session solves one formula again and again, as clauses are added to it.
type session interface {
	Solve(ctx context.Context) ([]bool, error)
	Add(clause []int32)
}

// open starts a session on a formula, without the answers that are already found.
func (s *search) open(formula *cnf.Formula) (session, error) {
	var opened session = restarting{s.options.Solver, formula}
	if s.options.Solver == nil {
		var err error
		if opened, err = gopher.Open(s.ctx, formula.Variables(), formula.Clauses(), formula.Shown()); err != nil {
			return nil, err
		}
	}
	for _, row := range s.rows {
		opened.Add(formula.Blocking(row))
	}
	return opened, nil
}

// restarting is a session on a Solver, which can only start from the beginning.
type restarting struct {
	solver  Solver
	formula *cnf.Formula
}

func (r restarting) Add(clause []int32) { r.formula.Add(clause) }

func (r restarting) Solve(ctx context.Context) ([]bool, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	for clause := range r.formula.Clauses() {
		if len(clause) == 0 { // not every solver reads one
			return nil, nil
		}
	}
	return r.solver.Solve(ctx, r.formula)
}
