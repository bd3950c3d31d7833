package generate

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// facts defines rows, by deffacts or as a disjunction of constants. The first
// such relation is a graph over the palette's first type.
func (g *generator) facts() {
	r := &relation{name: g.name("f"), facts: true}
	if len(g.relations) == 0 {
		r.params = []variable{g.variable(g.palette[0]), g.variable(g.palette[0])}
	} else {
		r.params = g.variables(scope{}, g.between(1, 3))
	}
	g.relations = append(g.relations, r)
	rows, weighted := g.rows(r.params), g.chance(20) || g.Semiring != "boolean" && g.chance(70)
	var texts []string
	if g.chance(35) {
		for _, row := range rows {
			for i, param := range r.params {
				row[i] = list("==", param.name, row[i])
			}
			if weighted {
				row = append(row, list("factor", g.weight()))
			}
			texts = append(texts, list("conj", row...))
		}
		g.define(r, list("disj", texts...))
		return
	}
	header := bindings(r.params)
	if weighted {
		header = append(header, "weight")
	}
	for _, row := range rows {
		if weighted {
			row = append(row, g.number())
		}
		texts = append(texts, list("", row...))
	}
	g.form("deffacts", list(r.name, header...), list("rows", texts...))
}

// rows returns rows that may repeat. Where cycles make weights diverge, a graph mostly has none.
func (g *generator) rows(params []variable) [][]string {
	if slices.ContainsFunc(params, func(v variable) bool { return v.typ.Size() == 0 }) {
		return nil
	}
	n := int(params[0].typ.Size())
	acyclic := len(g.relations) == 1 && (g.chance(25) || g.Semiring == "count" && g.chance(80))
	return repeat(g.between(1, int(min(tuples(params), 12))), func() (row []string) {
		if acyclic {
			from := g.below(n - 1)
			to := min(n-1, from+pick(g, 1, 1, 2, 3))
			return []string{params[0].typ.Nth(int64(from)).String(), params[0].typ.Nth(int64(to)).String()}
		}
		for _, param := range params {
			row = append(row, g.constant(param.typ))
		}
		return row
	})
}

func (g *generator) define(r *relation, goals ...string) {
	g.form("defrel "+list(r.name, bindings(r.params)...), goals...)
}

// group defines relations that may call each other.
func (g *generator) group() {
	var typeParams []*core.Type
	if g.chance(45) {
		typeParams = []*core.Type{core.VarType("α"), core.VarType("b")}[:pick(g, 1, 1, 1, 2)]
	}
	switch choice := g.below(100); {
	case choice < 35:
		r := g.signature(typeParams)
		s := scope{vars: r.params, typeParams: typeParams}
		g.define(r, pick(g, g.goal, g.goal, g.clauses, g.clauses, g.clique)(s, 3))
		g.relations = append(g.relations, r)
	case choice < 65 && g.Focus != WideTypes:
		g.paths(typeParams[:min(len(typeParams), g.below(2))])
	default:
		group := repeat(pick(g, 1, 1, 2, 2, 3), func() *relation { return g.signature(typeParams) })
		for i, r := range group {
			s := scope{vars: r.params, typeParams: typeParams}
			base := g.clause(s, 1)
			s.group = group
			branches := []string{base, g.step(s, group[(i+1)%len(group)])}
			if g.chance(25) {
				branches = append(branches, g.goal(s, 3))
			}
			g.define(r, list("disj", branches[pick(g, 0, 0, 0, 0, 0, 0, 1):]...))
		}
		g.relations = append(g.relations, group...)
	}
}

// signature returns a new relation whose parameters mention all its type variables.
func (g *generator) signature(typeParams []*core.Type) *relation {
	s := scope{typeParams: typeParams}
	for _, v := range typeParams {
		t := v
		if g.chance(35) {
			other := pick(g, v, typeParams[0], core.UnitType(), g.num(2), g.typ(s, 3))
			t = pick(g, core.SumType(v, other), core.SumType(other, v), core.ProdType(other, v),
				core.SumType(other, core.ProdType(v, v)), core.ArrayType(g.num(2), v), core.ArrayType(v, g.num(2)))
		}
		if size(t) > g.room(s)/8 {
			t = v
		}
		s = s.with(g.variable(t))
	}
	for range pick(g, 0, 1, 1, 1, 2, 2, 2, 2, 3) - max(len(typeParams)-1, 0) {
		if room := g.room(s) / 5; room > 1 {
			s = s.with(g.variable(g.typ(s, room)))
		}
	}
	return &relation{name: g.name("r"), typeParams: typeParams, params: s.vars}
}

func (g *generator) clause(s scope, depth int) string {
	return list("conj", repeat(pick(g, 1, 2, 2, 3), func() string { return g.goal(s, depth) })...)
}

func (g *generator) clauses(s scope, depth int) string {
	return list("disj", repeat(g.between(2, 3), func() string { return g.clause(s, depth-1) })...)
}

// clique asks for new values that differ from each other and from those in scope.
func (g *generator) clique(s scope, _ int) string {
	t := g.typ(s, g.room(s))
	var added []variable
	for n := g.between(1, 3); len(added) < n && (len(added) == 0 || size(t) <= 2*g.room(s)); {
		added = append(added, g.variable(t))
		s = s.with(added[len(added)-1])
	}
	return binder("fresh", added, append(g.disequalities(s.vars, t), g.goal(s, 1))...)
}

// disequalities makes the variables of type t differ, or most pairs of them.
func (g *generator) disequalities(vars []variable, t *core.Type) []string {
	members := names(slices.DeleteFunc(slices.Clone(vars), func(v variable) bool { return !v.typ.Equal(t) }))
	if len(members) > 1 && g.chance(25) {
		return []string{list("distinct", members...)}
	}
	var goals []string
	for i, a := range members {
		for _, b := range members[:i] {
			if g.chance(85) {
				goals = append(goals, list("=/=", a, b))
			}
		}
	}
	return goals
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
	r := &relation{name: g.name("r"), typeParams: typeParams, params: slices.Concat(kept, x, y)}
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
