package check

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// Later stages recurse along calls, which these limits keep within the stack.
const (
	maxRelations = 2_000_000
	maxCallDepth = 100_000
)

// checkCalls checks the call graph: how deep it is, and that no condition
// depends on the relation that it stands in.
func (c *checker) checkCalls(relations []*core.Relation) {
	if len(relations) > maxRelations {
		c.errorAt(relations[maxRelations].Pos, "the program has more than %d relations", maxRelations)
	}
	if c.halted || len(relations) > maxRelations || !c.callsInCondition && len(relations) <= maxCallDepth {
		return
	}
	groups := core.Groups(relations...)
	groupOf := make(map[*core.Relation]int, len(relations))
	depths := make([]int, len(groups))
	for i, group := range groups {
		for _, r := range group.Relations {
			groupOf[r] = i
		}
		deepest := 0
		for _, r := range group.Relations {
			eachCall(r.Body, func(call *core.Call) { deepest = max(deepest, depths[groupOf[call.Relation]]) })
		}
		if depths[i] = deepest + len(group.Relations); depths[i] > maxCallDepth {
			c.errorAt(group.Relations[0].Pos, "calls from %s pass through more than %d relations", group.Relations[0].Name, maxCallDepth)
			return
		}
		for _, r := range group.Relations {
			if group.Recursive {
				c.checkConditions(r, groupOf)
			}
		}
	}
}

func eachCall(g core.Goal, visit func(*core.Call)) {
	core.Walk(g, func(g core.Goal) bool {
		if call, ok := g.(*core.Call); ok {
			visit(call)
		}
		return true
	})
}

func (c *checker) checkConditions(r *core.Relation, groupOf map[*core.Relation]int) {
	var visit func(g core.Goal) bool
	visit = func(g core.Goal) bool {
		when, ok := g.(*core.When)
		if !ok {
			return true
		}
		eachCall(when.Cond, func(call *core.Call) {
			if groupOf[call.Relation] == groupOf[r] && !c.halted {
				c.errorAt(call.Pos, "%s depends on itself through a condition: %s", r.Name, showCycle(cycle(r, call.Relation))).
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
