package check

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// maxCallDepth keeps later stages, which recurse along calls, within the stack.
const maxCallDepth = 100_000

// A graphNode is a relation's place in the call graph. The search is Tarjan's,
// as in core.Groups, but with a limit and without maps, for programs of
// millions of relations.
type graphNode struct {
	position int32         // on the search's stack, from 1; 0 until it is reached
	depth    int32         // the most relations on a chain of calls from it
	group    *relationDecl // the first member of its recursive group, once that is known
}

// checkCalls checks the call graph: how deep it is, and that no condition
// depends on the relation that it stands in.
func (c *checker) checkCalls() {
	var stack []*relationDecl
	for _, decl := range c.declared {
		if decl.position == 0 && c.relations[decl.Name] == decl {
			c.search(decl, &stack)
		}
	}
}

// search returns the lowest stack position that decl reaches.
func (c *checker) search(decl *relationDecl, stack *[]*relationDecl) (lowest int32) {
	*stack = append(*stack, decl)
	decl.position = int32(len(*stack))
	if !c.withinDepth((*stack)[0], decl.position) {
		return 0
	}
	var callees []*relationDecl
	eachCall(decl.Body, func(call *core.Call) { callees = append(callees, c.relations[call.Relation.Name]) })
	lowest, recursive := decl.position, false
	for _, callee := range callees {
		if callee.position == 0 {
			lowest = min(lowest, c.search(callee, stack))
		}
		if callee.group == nil {
			lowest, recursive = min(lowest, callee.position), true
		} else {
			decl.depth = max(decl.depth, callee.depth)
		}
	}
	if lowest < decl.position || c.halted {
		return lowest
	}
	members, depth := (*stack)[decl.position-1:], int32(0)
	*stack = (*stack)[:decl.position-1]
	for _, member := range members {
		member.group, depth = decl, max(depth, member.depth+int32(len(members)))
	}
	for _, member := range members {
		if member.depth = depth; recursive {
			c.checkConditions(member)
		}
	}
	c.withinDepth(decl, depth)
	return lowest
}

func (c *checker) withinDepth(from *relationDecl, depth int32) bool {
	if depth > maxCallDepth && !c.halted {
		c.errorAt(from.Pos, "calls from %s pass through more than %d relations", from.Name, maxCallDepth)
		c.halted = true
	}
	return c.tick()
}

func eachCall(g core.Goal, visit func(*core.Call)) {
	core.Walk(g, func(g core.Goal) bool {
		if call, ok := g.(*core.Call); ok {
			visit(call)
		}
		return true
	})
}

func (c *checker) checkConditions(r *relationDecl) {
	var visit func(g core.Goal) bool
	visit = func(g core.Goal) bool {
		when, ok := g.(*core.When)
		if !ok {
			return true
		}
		eachCall(when.Cond, func(call *core.Call) {
			if c.relations[call.Relation.Name].group == r.group && !c.halted {
				c.errorAt(call.Pos, "%s depends on itself through a condition: %s", r.Name, showCycle(cycle(r.Relation, call.Relation))).
					WithHint("the condition of a when or a not must be complete before it is used, so it may not call back")
			}
		})
		core.Walk(when.Body, visit)
		return false
	}
	core.Walk(r.Body, visit)
}

// cycle returns the names on a shortest way from caller through callee and back.
func cycle(caller, callee *core.Relation) (names []string) {
	calledBy := map[*core.Relation]*core.Relation{callee: caller}
	for queue := []*core.Relation{callee}; calledBy[caller] == nil; queue = queue[1:] {
		eachCall(queue[0].Body, func(call *core.Call) {
			if calledBy[call.Relation] == nil {
				calledBy[call.Relation], queue = queue[0], append(queue, call.Relation)
			}
		})
	}
	for r := calledBy[caller]; r != caller; r = calledBy[r] {
		names = append(names, r.Name)
	}
	names = append(names, caller.Name)
	slices.Reverse(names)
	return names
}
