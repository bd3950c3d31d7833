package rules

import (
	"math"
	"math/bits"
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// A Closure is a relation of the shape T = E + T·T. It is mono.Closure, found
// after unfolding, which sees through helpers, equalities and pairs.
type Closure struct {
	From, To []int // columns

	relation *Relation
	square   *Rule
	keepFrom int // which of its two atoms passes From on
	linear   [2]*Relation
}

// AsClosure returns r as a closure, or nil.
func AsClosure(r *Relation) *Closure {
	if len(r.Group.Members) > 1 {
		return nil
	}
	c := &Closure{relation: r}
	for _, rule := range r.Rules {
		switch calls := len(r.Group.calls(rule)); {
		case calls == 0:
		case c.square != nil || calls != 2 || len(rule.Atoms) != 2 || rule.Weight != One:
			return nil
		default:
			c.square = rule
		}
	}
	if c.square == nil || !slices.Equal(c.square.Head, Variables(len(r.Sizes))) {
		return nil
	}
	if c.square.Atoms[0].Kind != Call || c.square.Atoms[1].Kind != Call || !c.matchEnds() {
		return nil
	}
	if c.To[0] < c.From[0] {
		c.From, c.To, c.keepFrom = c.To, c.From, 1
	}
	return c
}

// matchEnds finds the columns where the first call ends and the second starts.
func (c *Closure) matchEnds() bool {
	head, first, second := c.square.Head, c.square.Atoms[0].Args, c.square.Atoms[1].Args
	counts := c.square.occurrences()
	for column, o := range first {
		if o == head[column] {
			continue
		}
		from := slices.Index(second, o)
		if !o.IsVar() || o.Var() < len(head) || counts[o.Var()] != 2 || from < 0 || first[from] != head[from] {
			return false
		}
		c.From, c.To = append(c.From, from), append(c.To, column)
	}
	for column, o := range second {
		if o != head[column] && !slices.Contains(c.From, column) {
			return false
		}
	}
	return len(c.To) > 0
}

// Linear returns T = E + T·E if keepFrom is set, and otherwise T = E + E·T.
// Where + is idempotent, both have the closure's fixpoint, or its iterate.
func (p *Program) Linear(c *Closure, keepFrom bool) *Relation {
	recursive := c.keepFrom
	if !keepFrom {
		recursive = 1 - recursive
	}
	if c.linear[recursive] != nil {
		return c.linear[recursive]
	}
	r := c.relation
	step := &Relation{Source: r.Source, Sizes: r.Sizes, guards: r.guards}
	step.Rules = slices.DeleteFunc(slices.Clone(r.Rules), func(rule *Rule) bool { return rule == c.square })
	linear := &Relation{Source: r.Source, Sizes: r.Sizes, guards: r.guards, Rules: slices.Clone(step.Rules)}
	extend := *c.square
	extend.Atoms = slices.Clone(extend.Atoms)
	extend.Atoms[recursive].Relation, extend.Atoms[1-recursive].Relation = linear, step
	linear.Rules = append(linear.Rules, p.unfold(&extend, func(callee *Relation) bool { return callee == step })...)
	if group := newGroup([]*Relation{linear}); r.Group.Bound != nil {
		group.Bound = &core.Bound{Depth: longestPath(r.Group.Bound.Depth)}
	}
	c.linear[recursive] = linear
	return linear
}

// longestPath returns the length of the paths that a closure has after depth steps.
func longestPath(depth int) int {
	if depth >= bits.UintSize {
		return math.MaxInt
	}
	return int(uint(1) << depth >> 1)
}

// Sides returns the columns that r's rules extend separately, as in
// T = B + L·T + T·R. Each recursive rule merely passes one side on.
func Sides(r *Relation) (sides [2][]int, ok bool) {
	var used [2]bool
	for _, rule := range r.Rules {
		if len(r.Group.Members) > 1 {
			return sides, false
		}
		if len(r.Group.calls(rule)) == 0 {
			continue
		}
		if sides[0] == nil {
			sides[0] = r.Group.unread(rule)
			sides[1] = Complement(sides[0], len(r.Sizes))
		}
		switch {
		case r.Group.leaves(rule, sides[0]):
			used[0] = true
		case r.Group.leaves(rule, sides[1]):
			used[1] = true
		default:
			return sides, false
		}
	}
	return sides, used[0] && used[1]
}

// unread returns the columns that a linear rule passes on in place and does not read.
func (g *Group) unread(rule *Rule) []int {
	calls, counts := g.calls(rule), rule.occurrences()
	var columns []int
	for column, o := range rule.Head {
		if len(calls) == 1 && o.IsVar() && counts[o.Var()] == 2 && rule.Atoms[calls[0]].Args[column] == o {
			columns = append(columns, column)
		}
	}
	return columns
}

func (g *Group) leaves(rule *Rule, side []int) bool {
	unread := g.unread(rule)
	return len(side) > 0 && !slices.ContainsFunc(side, func(column int) bool { return !slices.Contains(unread, column) })
}

// Staged returns a relation with two Sides as U = B + L·U and T = U + T·R, where
// the rules of the second stage keep the given side. The two kinds of rules
// commute, so where + is idempotent their order does not matter.
func (p *Program) Staged(r *Relation, kept []int) *Relation {
	first, second := &Relation{Source: r.Source, Sizes: r.Sizes, guards: r.guards}, &Relation{Source: r.Source, Sizes: r.Sizes, guards: r.guards}
	second.Rules = []*Rule{copyRule(first)}
	for _, rule := range r.Rules {
		stage, staged := first, *rule
		if r.Group.leaves(rule, kept) {
			stage = second
		}
		staged.Atoms = slices.Clone(rule.Atoms)
		for _, i := range r.Group.calls(rule) {
			staged.Atoms[i].Relation = stage
		}
		p.keep(stage, &staged)
	}
	newGroup([]*Relation{first})
	newGroup([]*Relation{second})
	return second
}
