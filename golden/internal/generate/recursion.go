package generate

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// recursiveGroup is group for the recursive kinds.
func (g *generator) recursiveGroup() func() {
	if g.chance(30) {
		return func() { g.paths(nil) }
	}
	size := pick(g, 1, 1, 1, 2, 2, 3)
	return func() { g.cycle(size, nil) }
}

// cycle defines relations that each call the next, and perhaps others among them.
func (g *generator) cycle(size int, typeParams []*core.Type) {
	group := repeat(size, func() *relation { return g.signature(typeParams) })
	for i, r := range group {
		s := scope{vars: r.params, typeParams: typeParams}
		base := g.clause(s, 1)
		if g.chance(40) || g.Focus == Recursion && g.chance(60) {
			base = g.seed(s)
		}
		s.group = group
		branches := []string{base, g.step(s, group[(i+1)%len(group)])}
		if g.chance(25) {
			branches = append(branches, g.goal(s, 3))
		}
		g.define(r, list("disj", branches[pick(g, 0, 0, 0, 0, 0, 0, 1):]...))
	}
	g.relations = append(g.relations, group...)
}

// seed returns a goal with few rows, which leaves a recursion much to derive.
func (g *generator) seed(s scope) string {
	var goals []string
	for i, v := range s.vars {
		a := &atom{generator: g, scope: s, used: []string{v.name}}
		a.vars = s.vars[:i]
		goals = append(goals, a.finish("==", v.name, a.term(v.typ, 1)))
	}
	return g.weighed(list("conj", goals...))
}

// step returns a branch that calls r at values that it links to the parameters in s.
func (g *generator) step(s scope, r *relation) string {
	inner, args := s, make([]string, len(r.params))
	var goals []string
	for i, param := range r.params {
		passed := i < len(s.vars) && s.vars[i].typ.Equal(param.typ)
		if passed && (g.chance(45) || size(param.typ) > g.room(inner)) {
			args[i] = s.vars[i].name
			continue
		}
		v := g.variable(param.typ)
		inner, args[i] = inner.with(v), v.name
		if passed {
			goals = append(goals, g.link(inner, v, s.vars[i]))
		}
	}
	goals = append(goals, list(r.name, args...))
	if len(r.typeParams) > 0 && g.chance(40) {
		goals[len(goals)-1] = g.recursiveCall(inner, r)
	}
	if g.chance(25) {
		goals = append(goals, g.recursiveCall(inner, pick(g, s.group...)))
	}
	if len(goals) == 1 || g.chance(30) {
		goals = append(goals, g.goal(inner, 1))
	}
	return binder("fresh", inner.vars[len(s.vars):], g.shuffled(g.damped(goals))...)
}

// damped adds a factor that lets most real weights converge.
func (g *generator) damped(goals []string) []string {
	if g.Semiring == "real" && g.chance(80) {
		return append(goals, "(factor 0.125)")
	}
	return goals
}

func (g *generator) shuffled(goals []string) []string {
	for i := range goals {
		j := g.below(i + 1)
		goals[i], goals[j] = goals[j], goals[i]
	}
	return goals
}

// link returns a goal that leads from one variable to another of its type.
func (g *generator) link(s scope, from, to variable) string {
	s.group = nil
	for _, array := range s.vars {
		if array.typ.Equal(core.ArrayType(from.typ, from.typ)) && g.chance(80) {
			return list("==", list("at", array.name, from.name), to.name)
		}
	}
	switch t := from.typ; {
	case t.Equal(g.palette[0]) && g.chance(65):
		return list(g.relations[0].name, from.name, to.name)
	case t.Kind() == core.Num && g.chance(60):
		return list("plus", from.name, pick(g, "1", "1", "2", g.constant(core.NumType(t.Size()/2+1))), to.name)
	case t.Scalar() && g.chance(40):
		return list("<", from.name, to.name)
	case g.chance(50):
		a := &atom{generator: g, scope: s, used: []string{to.name}}
		return a.finish("==", to.name, a.term(t, 2))
	}
	return g.clause(s.with(from, to), 1)
}

// paths defines reachability in one of its spellings, the thesis's most often.
// An end may be two parameters, and one more may be passed on unchanged.
func (g *generator) paths(typeParams []*core.Type) {
	ends := []*core.Type{pick(g, g.palette[0], g.palette[0], g.typ(scope{}, 6))}
	if len(typeParams) > 0 {
		ends[0] = typeParams[0]
	}
	var kept []variable
	switch choice := g.below(10); {
	case choice < 2 && size(ends[0]) <= 3:
		kept = []variable{g.variable(core.ArrayType(ends[0], ends[0]))}
	case choice < 4:
		kept = []variable{g.variable(pick(g, g.typ(scope{typeParams: typeParams}, 4), core.ArrayType(g.num(2), g.num(2))))}
	case choice < 5 && size(ends[0]) <= 4:
		ends = append(ends, g.num(2))
	}
	end := func() (vars []variable) {
		for _, t := range ends {
			vars = append(vars, g.variable(t))
		}
		return vars
	}
	x, y, z := end(), end(), end()
	r := &relation{name: g.name(rulePrefix), typeParams: typeParams, params: slices.Concat(kept, x, y)}
	path := func(from, to []variable) string { return list(r.name, names(slices.Concat(kept, from, to))...) }
	edge := func(from, to []variable) string {
		s := scope{vars: slices.Concat(kept, from, to), typeParams: typeParams}
		if len(s.vars) > 2 && g.chance(60) {
			return list("conj", g.link(s, from[0], to[0]), g.goal(s, 1))
		}
		return g.link(s, from[0], to[0])
	}
	var step []string
	switch g.below(7) {
	case 0:
		step = g.damped([]string{path(x, z), edge(z, y)})
	case 1:
		step = g.damped([]string{edge(x, z), path(z, y)})
	case 2: // nearly a closure
		step = []string{path(x, z), pick(g, path(y, z), path(z, x), path(z, z), list("conj", path(z, y), edge(x, z)))}
	default:
		step = []string{path(x, z), path(z, y)}
	}
	branches := append(repeat(pick(g, 1, 1, 2), func() string { return edge(x, y) }), binder("fresh", z, g.shuffled(step)...))
	g.define(r, list("disj", g.shuffled(branches)...))
	g.relations = append(g.relations, r)
}
