package encode

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

const (
	// narrowTuples is the most tuples for which the evaluator is likely to list a group.
	narrowTuples = 1 << 24
	// maxGroundTuples is the most tuples for which a linear group is worth grounding.
	maxGroundTuples = 1 << 16
	// manyChains is the number of calls of one group that are unrolled one by one.
	// Past it, grounding lets them share their work.
	manyChains = 16
	// fewBranchingLevels is the depth up to which non-linear recursion is a small tree of copies.
	fewBranchingLevels = 6
)

// recursiveCall chooses how to encode a call of a recursive relation.
func (s *scope) recursiveCall(r *relation, args []*value) lit {
	switch {
	case s.inGrounding(r.group):
		return s.atoms(s.grounding, r, args, (*atom).placeholder)
	case s.inSlot(r.group):
		return s.site(r, args)
	}
	r = s.linearized(r, args)
	g := r.group
	if s.exact {
		return s.ground(r, args, false)
	}
	overUnknowns := carriesUnknownData(r, args)
	unroll := !overUnknowns && g.chains < manyChains && (g.linear() || s.shallow(r, args))
	if !unroll && !g.ungrounded && (!g.linear() || g.tuples <= maxGroundTuples) {
		work := s.allowance()
		if !overUnknowns {
			work /= 8
		}
		var result lit
		if s.attempt(work, func() { result = s.ground(r, args, s.lazy && overUnknowns && r.Bound == nil) }) {
			return result
		}
		g.ungrounded = true
	}
	g.chains++
	return s.site(r, args)
}

// inGrounding reports whether the scope stands in the body of one of the group's atoms.
func (s *scope) inGrounding(g *group) bool { return s.grounding != nil && s.grounding.group == g }

// inSlot reports whether the scope stands in an unrolled copy of one of the group's bodies.
func (s *scope) inSlot(g *group) bool {
	return !s.exact && s.pool.owner != nil && s.pool.owner.group == g
}

// shallow reports whether a call of a non-linear relation is known to need only a small tree of copies.
func (e *Encoder) shallow(r *relation, args []*value) bool {
	switch g := r.group; {
	case g.branching >= manyCalls:
		return false
	case g.bounded || g.tuples > narrowTuples:
		return r.Bound != nil && r.Bound.Depth < fewBranchingLevels
	}
	h := e.height(&site{relation: r, args: args}, e.allowance())
	return h.effort == 0 && h.rounds <= fewBranchingLevels
}

// carriesUnknownData reports whether the call passes a structure that the solver is to choose.
func carriesUnknownData(r *relation, args []*value) bool {
	for i, param := range r.Params() {
		if r.channels[i] != notCarried && !param.Type.Scalar() && !isConstant(args[i], param.Type) {
			return true
		}
	}
	return false
}

func isConstant(v *value, t *core.Type) bool {
	_, ok := cells(nil, v, t)
	return ok
}

// linearized returns a closure's linear form, which keeps a constant end if there
// is one. Each step of a closure doubles its paths, and so its depth does the same.
func (e *Encoder) linearized(r *relation, args []*value) *relation {
	closure := r.group.closure
	if closure == nil {
		return r
	}
	known := func(positions []int) bool {
		return !slices.ContainsFunc(positions, func(i int) bool { return !isConstant(args[i], r.Vars[i].Type) })
	}
	direction := 0
	if !known(closure.From) && known(closure.To) {
		direction = 1
	}
	if r.group.linears[direction] == nil {
		linear := closure.Linear(direction == 0)
		if r.Bound != nil {
			const longest = 30 // no chain of 2^30 copies fits in memory
			linear.Bound = &core.Bound{Depth: 1 << min(r.Bound.Depth, longest+1) / 2}
			if r.Bound.Depth > longest && r.group.tuples > 1<<longest {
				linear.Bound.Depth = unlimited - 1
			}
		}
		r.group.linears[direction] = e.relation(linear)
		r.group.linears[direction].standsFor = r.Relation
		e.note(r.Label() + " is a transitive closure, and was made linear")
	}
	return r.group.linears[direction]
}
