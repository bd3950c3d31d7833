package generate

import "github.com/skanren/skanren/frontend/core"

// helper defines a polymorphic relation that may build on the one before, and asks
// for it at several sizes. Its answers change with the size, so an instance
// that is too small, or a bridge that confuses two patterns, shows.
func (g *generator) helper(recursive bool) {
	typeParams := g.typeParams()
	r := g.signature(typeParams)
	s := scope{vars: r.params, typeParams: typeParams}
	body := pick(g, g.clique, g.clique, g.clauses, g.cases, g.cases)(s, 2)
	if last := g.relations[len(g.relations)-1]; !last.facts && g.chance(70) {
		body = pick(g,
			g.callAt(s, last, g.wrapped(s, last)),
			list(pick(g, "conj", "disj"), body, g.callAt(s, last, g.wrapped(s, last))),
			list("not", g.callAt(s, last, g.wrapped(s, last))))
	}
	if recursive {
		body = list("disj", body, g.weighed(g.callAt(s, r, g.wrapped(s, r))))
	}
	g.define(r, body)
	g.relations = append(g.relations, r)
	for range 4 {
		g.askAt(r, g.sizes(r))
	}
}

// cases takes a parameter apart, and goes on with its parts in scope.
func (g *generator) cases(s scope, depth int) string {
	whole := pick(g, s.vars...)
	first, second := whole.typ.Parts()
	branch := func(constructor string, parts ...variable) string {
		inner := s.with(parts...)
		return binder("fresh", parts, list("==", whole.name, list(constructor, names(parts)...)), g.weighed(pick(g, g.goal, g.clique)(inner, depth-1)))
	}
	switch whole.typ.Kind() {
	case core.Sum:
		return list("disj", branch("left", g.variable(first)), branch("right", g.variable(second)))
	case core.Prod:
		return branch("pair", g.variable(first), g.variable(second))
	}
	return g.clause(s, depth)
}

func (g *generator) weighed(goal string) string {
	if g.Semiring == "boolean" {
		return goal
	}
	return list("conj", goal, list("factor", g.number()))
}

// wrapped returns types for r's type variables that hold those of s.
func (g *generator) wrapped(s scope, r *relation) []*core.Type {
	return repeat(len(r.typeParams), func() *core.Type {
		v, w, unit := pick(g, s.typeParams...), pick(g, s.typeParams...), core.UnitType()
		return pick(g, v, v, v, v, core.SumType(unit, v), core.SumType(v, unit), core.SumType(v, w), core.ProdType(v, unit), core.ProdType(v, w))
	})
}

// sizes returns closed types of up to seven values for r's type variables.
func (g *generator) sizes(r *relation) []*core.Type {
	for largest := 7; ; largest-- {
		typeArgs := repeat(len(r.typeParams), func() *core.Type {
			if g.chance(30) {
				return g.typ(scope{}, int64(largest))
			}
			return g.num(g.between(1, largest))
		})
		if largest == 1 || tuples(paramsAt(r, typeArgs)) <= g.budget/3 {
			return typeArgs
		}
	}
}
