package explain

import "github.com/skanren/skanren/frontend/core"

// A straight relation is a copy of a member of a non-linear recursion, in which
// only the first recursive call of a conjunction may recur further. Its derivations
// are among the member's, and far fewer to search. However a closure is spelled,
// they are its paths that grow by one edge at a time.
type straight struct {
	relation    *core.Relation
	weight, own *question // of a row of the member, and of the copy
}

// straightened returns a task in a straight relation that is as good as t, or else t.
func (d *Deriver[W]) straightened(t task) (task, error) {
	r, rec := t.part.relation, t.part.recursion
	if rec == nil || rec.linear || rec.wide || t.level != unbounded || t.part != d.compiler.body(r) || d.cancels || d.options.SolverFirst {
		return t, nil
	}
	if _, derived := d.chosen[t.id()]; derived {
		return t, nil
	}
	if rec.straights == nil {
		d.compiler.straighten(rec)
	}
	s := rec.straights[r]
	own, err := d.sum(d.evaluate, s.own, t.cells)
	if err == errHard || err == nil && d.ring.Equal(own, d.ring.Zero()) {
		return t, nil
	}
	if err == nil && d.ranks {
		if weight, err := d.total(s.weight, t.cells); err != nil || d.beats(weight, own) {
			return t, err
		}
	}
	return task{d.compiler.body(s.relation), unbounded, t.cells}, err
}

func (c *compiler) straighten(rec *recursion) {
	nevers := redirection{}
	for _, r := range rec.members {
		nevers[r] = &core.Relation{Name: r.Label(), Pos: r.Pos, Arity: r.Arity, Vars: r.Params(), Body: &core.Disj{}}
	}
	bases, copies, later := redirection{}, redirection{}, map[*core.Call]bool{}
	for _, r := range rec.members {
		bases[r], copies[r] = rewrite(r, firstVariables(r.Arity), r.Body, nevers.of), new(core.Relation)
		c.markLater(rec, r.Body, false, later)
	}
	callee := func(call *core.Call) *core.Relation {
		if later[call] {
			return bases.of(call)
		}
		return copies.of(call)
	}
	group := &core.Group{Recursive: true}
	rec.straights = map[*core.Relation]straight{}
	for _, r := range rec.members {
		*copies[r] = *rewrite(r, firstVariables(r.Arity), r.Body, callee)
		group.Relations = append(group.Relations, copies[r])
		rec.straights[r] = straight{copies[r], rowQuestion(r), rowQuestion(copies[r])}
	}
	c.addRecursion(group, false)
}

// markLater adds the calls in g that may follow another recursive call. If after is set, all may.
func (c *compiler) markLater(rec *recursion, g core.Goal, after bool, later map[*core.Call]bool) {
	core.Walk(g, func(g core.Goal) bool {
		switch g := g.(type) {
		case *core.Call:
			later[g] = after
		case *core.Forall:
			c.markLater(rec, g.Body, true, later)
			return false
		case *core.Conj:
			after := after
			for _, inner := range g.Goals {
				c.markLater(rec, inner, after, later)
				after = after || c.recursiveCalls(rec, inner) > 0
			}
			return false
		}
		return true
	})
}

// rowQuestion returns the question for the weight of one row of r.
func rowQuestion(r *core.Relation) *question {
	params := firstVariables(r.Arity)
	return newQuestion(r, params, nil, &core.Call{Pos: r.Pos, Relation: r, Args: mapped(params, r.Var)}, nil)
}
