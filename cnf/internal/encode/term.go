package encode

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

func (s *scope) term(t *core.Term, f *frame) *value {
	switch t.Op {
	case core.Variable:
		return *f.slot(int(t.N))
	case core.Constant:
		return s.constant(t.N)
	case core.At:
		return s.at(t, f)
	case core.Put:
		return s.put(t, f)
	}
	return s.construct(t, s.terms(t.Args, f))
}

func (s *scope) terms(terms []*core.Term, f *frame) []*value {
	values := make([]*value, len(terms))
	for i, t := range terms {
		values[i] = s.term(t, f)
	}
	return values
}

// construct returns the left, right, pair or array that t makes of args.
func (s *scope) construct(t *core.Term, args []*value) *value {
	switch {
	case t.Op == core.Left && t.Type.Scalar():
		return s.constant(0)
	case t.Op == core.Right && t.Type.Scalar():
		return s.shifted(args[0], 1)
	}
	s.hold(valueBytes + 8*len(args))
	s.tick(1)
	if t.Op == core.Left || t.Op == core.Right {
		return s.injected(s.serial, args[0], t.Op == core.Right)
	}
	return &value{form: tuple, born: s.serial, parts: args}
}

// glance returns as much of a term's value as shows without a change to the
// scope. What does not show is nil, which may also stand for a part.
func (s *scope) glance(t *core.Term, f *frame) *value {
	switch t.Op {
	case core.Variable, core.At:
		return s.element(t, f)
	case core.Constant:
		return s.constant(t.N)
	case core.Put:
		return nil
	}
	args := make([]*value, len(t.Args))
	for i, arg := range t.Args {
		if args[i] = s.glance(arg, f); args[i] == nil {
			if t.Op == core.Left && t.Type.Scalar() {
				return nil // it is 0, but as a constant it would hide the cells that its argument reads
			}
			args[i] = s.hidden
		}
	}
	held := s.held
	v := s.construct(t, args)
	s.held = held
	return v
}

// clash reports whether two glances show that their values differ.
func clash(a, b *value) bool {
	if a == nil || b == nil {
		return false
	}
	if m, ok := constant(a); ok {
		n, ok := constant(b)
		return ok && m != n
	}
	a, _ = a.resolve()
	b, _ = b.resolve()
	if a == b || a.parts == nil || b.parts == nil {
		return false
	}
	if a.form == sum {
		side, known := constant(a.parts[0])
		return known && (clash(a.parts[0], b.parts[0]) || clash(a.parts[1+side], b.parts[1+side]))
	}
	for i := range a.parts {
		if clash(a.parts[i], b.parts[i]) {
			return true
		}
	}
	return false
}

// dead reports whether a glance at a branch shows that it fails.
func (s *scope) dead(g *goal, f *frame) bool {
	s.tick(1)
	switch {
	case g.kind == conjGoal:
		return slices.ContainsFunc(g.parts, func(part *goal) bool { return s.dead(part, f) })
	case g.kind == freshGoal:
		for _, variable := range g.vars {
			*f.slot(variable) = nil
		}
		return s.dead(g.body, f)
	case g.kind != compareGoal || len(g.args) != 2:
		return false
	}
	a, b := s.glance(g.args[0], f), s.glance(g.args[1], f)
	if g.op == core.Equal || a == nil || b == nil {
		return clash(a, b)
	}
	m, known := constant(a)
	n, alsoKnown := constant(b)
	return known && alsoKnown && (g.op == core.Distinct && m == n || g.op == core.Less && m >= n || g.op == core.AtMost && m > n)
}
