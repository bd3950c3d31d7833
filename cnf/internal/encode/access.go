package encode

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// accesses returns what g reads from outside: its free variables, or where it
// only indexes one by free keys, that element. The difference keeps a goal about
// one element of a large array from costing the whole array.
func (g *goal) accesses() []*core.Term {
	if g.reads != nil {
		return g.reads
	}
	found := accessSet{terms: []*core.Term{}, bound: g.vars}
	for _, variable := range g.vars {
		found.skip(int64(variable))
	}
	for _, arg := range g.args {
		found.add(arg)
	}
	for _, inner := range append([]*goal{g.cond, g.body}, g.parts...) {
		if inner != nil {
			for _, term := range inner.accesses() {
				found.add(term)
			}
		}
	}
	g.reads = found.terms
	return g.reads
}

type accessSet struct {
	terms []*core.Term
	seen  map[int64]bool
	bound []int
}

func (a *accessSet) skip(variable int64) {
	if a.seen == nil {
		a.seen = map[int64]bool{}
	}
	a.seen[variable] = true
}

func (a *accessSet) add(t *core.Term) {
	switch {
	case t.Op == core.Variable && !a.seen[t.N]:
		a.skip(t.N)
		a.terms = append(a.terms, t)
	case t.Op == core.At && !mentions(t, a.bound):
		a.terms = append(a.terms, t)
	default:
		for _, arg := range t.Args {
			a.add(arg)
		}
	}
}

func mentions(t *core.Term, vars []int) bool {
	if t.Op == core.Variable {
		return slices.Contains(vars, int(t.N))
	}
	return slices.ContainsFunc(t.Args, func(arg *core.Term) bool { return mentions(arg, vars) })
}

// mentioned returns those of vars that occur in the terms.
func mentioned(vars []int, terms []*core.Term) []int {
	return slices.DeleteFunc(slices.Clone(vars), func(variable int) bool {
		return !slices.ContainsFunc(terms, func(t *core.Term) bool { return mentions(t, []int{variable}) })
	})
}

// readOpen calls visit for the scope's open cells that a term reads, until that returns false.
func (s *scope) readOpen(t *core.Term, f *frame, visit func(*value) bool) bool {
	if v := s.element(t, f); v != nil {
		return s.eachOpen(v, visit)
	}
	for _, arg := range t.Args {
		if !s.readOpen(arg, f, visit) {
			return false
		}
	}
	return true
}

// element returns the value of a variable, or of an element of one at constant keys, or else nil.
func (s *scope) element(t *core.Term, f *frame) *value {
	switch t.Op {
	case core.Variable:
		return *f.slot(int(t.N))
	case core.At:
		array := s.element(t.Args[0], f)
		if key, ok := index(s.glance(t.Args[1], f), t.Args[1].Type); ok && array != nil {
			return s.parts(array)[key]
		}
	}
	return nil
}

// closed reports whether g reads none of the scope's open cells.
func (s *scope) closed(g *goal, f *frame) bool {
	for _, term := range g.accesses() {
		if !s.readOpen(term, f, never) {
			return false
		}
	}
	return true
}

func never(*value) bool { return false }

// taskOpen is readOpen for a whole task.
func (s *scope) taskOpen(t *task, visit func(*value) bool) bool {
	for _, arg := range t.args {
		if !s.eachOpen(arg, visit) {
			return false
		}
	}
	if t.goal != nil {
		for _, term := range t.goal.accesses() {
			if !s.readOpen(term, t.frame, visit) {
				return false
			}
		}
	}
	return true
}

// eachOpen calls visit for the scope's open scalar cells in v, until that returns false.
func (s *scope) eachOpen(v *value, visit func(*value) bool) bool {
	if v == nil {
		return true
	}
	v, _ = v.resolve()
	switch {
	case v.born < s.serial || v.form == number:
		return true
	case v.form == open && v.typ.Scalar():
		return visit(v)
	}
	parts := s.parts(v)
	if v.form == sum {
		side, known := constant(parts[0])
		if known {
			return s.eachOpen(parts[1+side], visit)
		}
	}
	// Outside exact scopes a closed part stays closed, so it is looked at once.
	for !s.exact && v.form == tuple && int(v.closedParts) < len(parts) && s.eachOpen(parts[v.closedParts], never) {
		v.closedParts++
	}
	for _, part := range parts[v.closedParts:] {
		if !s.eachOpen(part, visit) {
			return false
		}
	}
	return true
}
