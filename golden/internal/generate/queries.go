package generate

import "github.com/skanren/skanren/frontend/core"

// queried returns a function that defines relations, and then asks for each.
func (g *generator) queried(define func()) func() {
	return func() {
		first := len(g.relations)
		define()
		for _, r := range g.relations[first:] {
			for range 1 + len(r.typeParams) {
				g.askAt(r, g.typeArguments(scope{}, r, g.budget/3))
			}
		}
	}
}

// question asks for any goal.
func (g *generator) question() {
	s := scope{}
	for range g.between(1, 2) {
		s = s.with(g.variable(g.typ(s, max(g.answers()/tuples(s.vars), 1))))
	}
	g.query(g.chance(15), s.vars, g.clause(s, 2))
}

// answers is the most that a query should have, as a solver finds them one by one.
func (g *generator) answers() int64 { return min(g.budget/5, 300) }

func (g *generator) query(limited bool, vars []variable, goals ...string) {
	g.asked++
	head := "run"
	if limited {
		head += pick(g, " 1", " 1", " 1", " 1", " 2")
	}
	g.text.WriteString(binder(head, vars, goals...) + "\n")
}

// complement asks where the last relation fails, which takes its full fixpoint at any depth.
func (g *generator) complement() {
	r := g.relations[len(g.relations)-1]
	vars, call := g.openCall(r, g.typeArguments(scope{}, r, g.budget/3))
	g.query(false, vars, list("not", call))
}

func (g *generator) askAt(r *relation, typeArgs []*core.Type) {
	vars, call := g.openCall(r, typeArgs)
	g.query(g.chance(12), vars, call)
}

// openCall calls r at the given types, with variables for the arguments that it does not give.
func (g *generator) openCall(r *relation, typeArgs []*core.Type) (vars []variable, call string) {
	var args []string
	for _, param := range paramsAt(r, typeArgs) {
		if t := param.typ; t.Size() > 0 && t.Size() < core.Huge && (g.chance(20) || t.Size() > g.answers()/tuples(vars)) {
			args = append(args, list("the", t.String(), g.constant(t)))
		} else {
			vars, args = append(vars, param), append(args, param.name)
		}
	}
	return vars, list(r.name, args...)
}

// puzzle asks for a colouring, whose colours are interchangeable unless a last goal tells them apart.
func (g *generator) puzzle() {
	colour := pick(g, g.num(g.between(2, 4)), g.typ(scope{}, 4))
	nodes := g.palette[0]
	var s scope
	var goals []string
	if array := core.ArrayType(nodes, colour); array.Size() <= g.budget && g.Focus != WideTypes && g.chance(50) {
		s = s.with(g.variable(array))
		u, v := g.variable(nodes), g.variable(nodes)
		edge := list("conj", list(g.relations[0].name, u.name, v.name), list("=/=", u.name, v.name))
		differ := list("=/=", list("at", s.vars[0].name, u.name), list("at", s.vars[0].name, v.name))
		goals = append(goals, binder("forall", []variable{u, v}, list("when", edge, differ)))
	} else {
		s = s.with(repeat(g.between(2, 4), func() variable { return g.variable(colour) })...)
		goals = g.disequalities(s.vars, colour)
	}
	if len(goals) == 0 || g.chance(60) {
		goals = append(goals, g.goal(s, 1))
	}
	if shown := g.below(len(s.vars) + 1); g.chance(30) {
		g.query(g.chance(70), s.vars[:shown], binder("fresh", s.vars[shown:], goals...))
		return
	}
	g.query(g.chance(70), s.vars, goals...)
}
