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
	count := g.between(1, int(min(tuples(params), 12)))
	if g.Focus == Recursion && len(g.relations) == 1 {
		count = n + g.below(3) // sparse, with long paths
	}
	return repeat(count, func() (row []string) {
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

// group chooses a kind of group, and returns a function that defines one. So a
// kind that is often drawn again is not the rarer for it.
func (g *generator) group() func() {
	var typeParams []*core.Type
	if g.chance(45) {
		typeParams = g.typeParams()
	}
	switch choice := g.below(100); {
	case choice < 35:
		return func() {
			r := g.signature(typeParams)
			s := scope{vars: r.params, typeParams: typeParams}
			g.define(r, pick(g, g.goal, g.goal, g.clauses, g.clauses, g.clique)(s, 3))
			g.relations = append(g.relations, r)
		}
	case choice < 65 && g.Focus != WideTypes:
		return func() { g.paths(typeParams[:min(len(typeParams), g.below(2))]) }
	}
	size := pick(g, 1, 1, 2, 2, 3)
	return func() { g.cycle(size, typeParams) }
}

func (g *generator) typeParams() []*core.Type {
	return []*core.Type{core.VarType("α"), core.VarType("b")}[:pick(g, 1, 1, 1, 2)]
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
	return &relation{name: g.name(rulePrefix), typeParams: typeParams, params: s.vars}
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
