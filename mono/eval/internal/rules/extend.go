package rules

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// Extend returns the relation that stands for root, which is new and is not
// recursive. Of what root calls, it lowers only the relations not met before.
func (p *Program) Extend(root *core.Relation) *Relation {
	if p.relations == nil {
		p.relations = map[*core.Relation]*Relation{}
	}
	groups := []*core.Group{{Relations: []*core.Relation{root}}}
	if p.callsNew(root) {
		groups = slices.DeleteFunc(core.Groups(root), func(g *core.Group) bool { return p.relations[g.Relations[0]] != nil })
	}
	entries := p.entries(groups)
	p.spent, p.unrolled = 0, 0
	for _, group := range groups {
		p.stratum++
		p.lowerGroup(group, group.Bound(), entries)
	}
	return p.relations[root]
}

func (p *Program) callsNew(r *core.Relation) bool {
	found := false
	core.Walk(r.Body, func(g core.Goal) bool {
		if call, ok := g.(*core.Call); ok && p.relations[call.Relation] == nil {
			found = true
		}
		return !found
	})
	return found
}
