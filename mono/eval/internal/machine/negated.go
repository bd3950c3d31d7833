package machine

import (
	"slices"

	"github.com/skanren/skanren/mono/eval/internal/rules"
)

// negatedArithmetic compiles (not (plus ...)) and the like to a plain test, or
// returns nil. Searches make them by the million, and a call costs several times more.
func (t *thread[W]) negatedArithmetic(a *rules.Atom) check {
	r := a.Relation
	if a.Kind != rules.Not || r.Stored() || r.Group != nil || len(r.Rules) != 1 {
		return nil
	}
	rule := r.Rules[0]
	if rule.Weight != rules.One || len(rule.Atoms) != 1 || len(rule.Sizes) != len(rule.Head) {
		return nil
	}
	for column, o := range rule.Head {
		if !o.IsVar() || slices.Index(rule.Head, o) != column || rule.Sizes[o.Var()] < r.Sizes[column] {
			return nil
		}
	}
	cell := func(arg int) *int64 {
		o := rule.Atoms[0].Args[arg]
		if !o.IsVar() {
			return new(int64(o))
		}
		return t.cell(a.Args[slices.Index(rule.Head, o)])
	}
	switch rule.Atoms[0].Kind {
	case rules.Less:
		x, y := cell(0), cell(1)
		return func() bool { return *x >= *y }
	case rules.AtMost:
		x, y := cell(0), cell(1)
		return func() bool { return *x > *y }
	case rules.Plus:
		x, y, sum := cell(0), cell(1), cell(2)
		return func() bool { return *x+*y != *sum }
	}
	return nil
}
