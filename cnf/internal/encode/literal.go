package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/cnf/internal/finite"
)

// encode returns the literal of a goal, in a scope of its own.
func (e *Encoder) encode(g *goal, f *frame, exact bool) lit {
	if exact {
		return e.decide(g, f)
	}
	s := e.newScope(false)
	s.gather(g, f)
	return s.literal()
}

// literal returns a literal that can be made true exactly where the scope's conjunction holds.
func (s *scope) literal() lit {
	s.simplify()
	// Recursion comes last, so that nothing is unrolled for a conjunction that fails.
	var recursive []task
	for i := 0; i < len(s.tasks) && !s.failed; i++ {
		switch t := &s.tasks[i]; {
		case t.goal != nil && t.goal.recurs || t.callee != nil && t.callee.recurs:
			recursive = append(recursive, *t)
		case s.asserted && t.kind == differTask && isScalar(t.args[0]):
			s.tick(len(t.args))
			s.b.AssertAllDiffer(s.integers(t.args))
		default:
			s.require(s.taskLiteral(t))
		}
	}
	earlier := len(s.pool.sites)
	for i := 0; i < len(recursive) && !s.failed; i++ {
		holds := s.taskLiteral(&recursive[i])
		if s.require(holds); s.asserted {
			s.b.Notice(holds)
		}
	}
	holds := s.conjunction()
	s.onlyIf(s.pool.sites[earlier:], holds)
	return holds
}

func isScalar(v *value) bool {
	v, _ = v.resolve()
	return v.scalar()
}

func (s *scope) require(l lit) {
	switch {
	case l == circuit.False:
		s.failed = true
	case s.asserted:
		s.b.Assert(l)
	case l != circuit.True:
		s.lits = append(s.lits, l)
	}
}

func (s *scope) conjunction() lit {
	if s.failed {
		return circuit.False
	}
	return s.b.And(s.lits...)
}

func (e *Encoder) integers(values []*value) []finite.Int {
	ints := make([]finite.Int, len(values))
	for i, v := range values {
		ints[i] = e.integer(v)
	}
	return ints
}

// taskLiteral encodes a task. In an exact scope it must be closed.
func (s *scope) taskLiteral(t *task) lit {
	s.tick(1)
	switch t.kind {
	case equalTask:
		return s.equal(t.args[0], t.args[1])
	case differTask:
		return s.allDiffer(t.args)
	case lessTask:
		return s.b.Less(s.integer(t.args[0]), s.integer(t.args[1]))
	case plusTask:
		return s.b.Sum(s.integer(t.args[0]), s.integer(t.args[1]), s.integer(t.args[2]))
	case atTask, putTask:
		return s.elementLiteral(t)
	case tableTask:
		return s.lookupLiteral(t.table, t.args)
	case callTask:
		return s.callLiteral(t.callee, t.args)
	case guardedTask:
		return s.implied(t.guard, t.goal, t.frame)
	}
	switch g := t.goal; g.kind {
	case disjGoal:
		return s.either(g, t.frame)
	case whenGoal:
		return s.implied(s.condition(g, t.frame), g.body, t.frame)
	}
	// A forall that waited for the scope's cells. To an inner scope they are closed.
	return s.encode(t.goal, t.frame, s.exact)
}

func (s *scope) implied(guard lit, g *goal, f *frame) lit {
	if guard == circuit.False {
		return circuit.True
	}
	return s.b.Or(s.b.Negate(guard), s.encode(g, f, s.exact))
}

func (s *scope) either(g *goal, f *frame) lit {
	var branches []lit
	encode := func(i int) (more bool) {
		branches = append(branches, s.encode(g.parts[i], f, s.exact))
		return branches[i] != circuit.True
	}
	if g.recurs && !s.exact {
		s.pool.share(len(g.parts), encode)
	} else {
		for i := 0; i < len(g.parts) && encode(i); i++ {
		}
	}
	return s.b.Or(branches...)
}

func (s *scope) callLiteral(r *relation, args []*value) lit {
	if r.group != nil {
		return s.recursiveCall(r, args)
	}
	key := string(s.callKey(r, args, s.exact))
	if known, ok := s.calls[key]; ok {
		return known
	}
	sites := len(s.pool.sites)
	result := s.encode(r.body, s.callFrame(r, slices.Clip(args)), s.exact)
	// A literal that uses a copy of a recursive body is only good in the branch that took the copy.
	if len(s.pool.sites) == sites {
		s.calls[key] = result
		s.kept += int64(len(key)) + 48
	}
	return result
}
