package explain

import (
	"math"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono"
)

// A recursion is a group of relations whose rows are derived from each other.
type recursion struct {
	members []*core.Relation
	linear  bool // no derivation of a member has two members as premises
	level   int  // at which other groups call it
	wide    bool // the evaluator has given up on it

	// fixpoint gives the relations that have the members' rows, where they are not the members.
	fixpoint  redirection
	iterates  map[int]redirection
	straights map[*core.Relation]straight
}

// unbounded is the level of a relation that stands for its fixpoint. A positive
// level is the number of an iterate, and a negative one belongs to a trace.
const unbounded = 0

// addRecursion notes a recursive group. If linearize is set, a closure gives way
// to its linear form, whose derivations add one step to a path at a time.
func (c *compiler) addRecursion(group *core.Group, linearize bool) {
	rec := &recursion{members: group.Relations, linear: true, iterates: map[int]redirection{}}
	if bound := group.Bound(); bound != nil {
		rec.level = bound.Depth
	}
	if r := group.Relations[0]; linearize && len(group.Relations) == 1 {
		if closure, ok := mono.AsClosure(r); ok {
			c.linearize(rec, r, closure)
		}
	}
	for _, r := range rec.members {
		c.recursions[r] = rec
	}
	for _, r := range rec.members {
		rec.linear = rec.linear && c.recursiveCalls(rec, r.Body) <= 1
	}
}

func (c *compiler) linearize(rec *recursion, r *core.Relation, closure *mono.Closure) {
	linear := closure.Linear(true)
	// The first branch calls the relation of single steps, which would show as a step from itself.
	branches := linear.Body.(*core.Disj).Goals
	branches[0] = branches[0].(*core.Call).Relation.Body
	rec.members, rec.fixpoint, c.linears[r] = []*core.Relation{linear}, redirection{linear: r}, linear
	// Each of a closure's own steps doubles the length of its paths.
	if rec.level > 31 {
		rec.level = math.MaxInt32
	} else {
		rec.level = 1 << rec.level / 2
	}
}

// recursiveCalls returns how many members a derivation of g can have as premises: 0, 1, or 2 for more.
func (c *compiler) recursiveCalls(rec *recursion, g core.Goal) (calls int) {
	switch g := g.(type) {
	case *core.Conj:
		for _, inner := range g.Goals {
			calls += c.recursiveCalls(rec, inner)
		}
	case *core.Disj:
		for _, inner := range g.Goals {
			calls = max(calls, c.recursiveCalls(rec, inner))
		}
	case *core.Fresh:
		calls = c.recursiveCalls(rec, g.Body)
	case *core.Forall:
		calls = 2 * c.recursiveCalls(rec, g.Body)
	case *core.When:
		calls = c.recursiveCalls(rec, g.Body)
	case *core.Call:
		if c.recursions[g.Relation] == rec {
			calls = 1
		}
	}
	return min(calls, 2)
}

// iterate returns copies of the members that stand for their iterate at a depth.
func (rec *recursion) iterate(depth int) redirection {
	if copies := rec.iterates[depth]; copies != nil {
		return copies
	}
	copies, bound := redirection{}, &core.Bound{Depth: depth}
	for _, r := range rec.members {
		copies[r] = new(core.Relation)
	}
	for _, r := range rec.members {
		*copies[r] = *rewrite(r, firstVariables(r.Arity), r.Body, copies.of)
		copies[r].Bound = bound
	}
	rec.iterates[depth] = copies
	return copies
}

// below returns the level at which a member at the given level calls the others.
func below(level int) int {
	if level > 0 {
		return level - 1
	}
	return level
}
