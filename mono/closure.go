package mono

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// A Closure is a relation of the shape T = E + T·T, as the thesis writes
// connect. Its parameters are where a path starts, where it ends, and any
// others that both calls pass on unchanged.
//
// Where + is idempotent, its fixpoint is also that of T = E + T·E and of
// T = E + E·T, which are much cheaper to compute. Its iterates are not.
type Closure struct {
	From, To []int // positions of parameters, matched one to one

	relation *core.Relation
	step     *core.Relation // E
	middle   []int
	calls    [2]*core.Call // the one that keeps From, then the one that keeps To
}

// AsClosure recognises a Closure. The relation must be alone in its group.
func AsClosure(r *core.Relation) (*Closure, bool) {
	var base, recursive []core.Goal
	for _, branch := range core.Branches(r.Body) {
		if callsItself(r, branch) {
			recursive = append(recursive, branch)
		} else {
			base = append(base, branch)
		}
	}
	if len(recursive) != 1 {
		return nil, false
	}
	c := &Closure{relation: r}
	var calls []*core.Call
	plain := true
	core.Walk(recursive[0], func(g core.Goal) bool {
		switch g := g.(type) {
		case *core.Fresh:
			c.middle = append(c.middle, g.Vars...)
		case *core.Call:
			calls = append(calls, g)
			plain = plain && g.Relation == r
		case *core.Conj:
		default:
			plain = false
		}
		return plain
	})
	if !plain || len(calls) != 2 {
		return nil, false
	}
	if c.calls = [2]*core.Call(calls); !c.matchEnds() {
		return nil, false
	}
	step := *r
	step.Body, step.Bound = &core.Disj{Goals: base}, nil
	c.step = &step
	return c, true
}

// matchEnds finds From and To: each middle variable must stand once in each
// call, at positions where the other call has the relation's own parameter.
func (c *Closure) matchEnds() bool {
	position := func(call *core.Call, variable int) int {
		return slices.IndexFunc(call.Args, func(t *core.Term) bool { return isVariable(t, variable) })
	}
	for _, variable := range c.middle {
		to, from := position(c.calls[0], variable), position(c.calls[1], variable)
		if to < 0 || from < 0 {
			return false
		}
		c.From, c.To = append(c.From, from), append(c.To, to)
	}
	for i := range c.relation.Arity {
		from, to := slices.Contains(c.From, i), slices.Contains(c.To, i)
		if from && to || !to && !isVariable(c.calls[0].Args[i], i) || !from && !isVariable(c.calls[1].Args[i], i) {
			return false
		}
	}
	return len(c.middle) > 0
}

// Linear returns a new relation with the closure's fixpoint and one recursive
// call, which passes on From unchanged if keepFrom is set, and otherwise To.
// Its n-th iterate holds the paths of at most n steps. It has no Bound.
func (c *Closure) Linear(keepFrom bool) *core.Relation {
	linear := *c.step
	recursive, step := *c.calls[0], *c.calls[1]
	if !keepFrom {
		recursive, step = step, recursive
	}
	recursive.Relation, step.Relation = &linear, c.step
	base := &core.Call{Pos: step.Pos, Relation: c.step}
	for i := range linear.Arity {
		base.Args = append(base.Args, linear.Var(i))
	}
	extend := &core.Fresh{Vars: c.middle, Body: &core.Conj{Goals: []core.Goal{&recursive, &step}}}
	linear.Body = &core.Disj{Goals: []core.Goal{base, extend}}
	return &linear
}

func isVariable(t *core.Term, index int) bool { return t.Op == core.Variable && t.N == int64(index) }

func callsItself(r *core.Relation, g core.Goal) bool {
	found := false
	core.Walk(g, func(g core.Goal) bool {
		if call, ok := g.(*core.Call); ok && call.Relation == r {
			found = true
		}
		return !found
	})
	return found
}
