package rules

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono/eval/internal/graph"
)

// maxEliminated is the size of the largest group whose members are unfolded into each other.
const maxEliminated = 64

// Lower returns the relation that stands for root, which is in the last of the
// groups. If bound is not nil, that group has it in place of its own.
func (p *Program) Lower(groups []*core.Group, root *core.Relation, bound *core.Bound) *Relation {
	p.relations = map[*core.Relation]*Relation{}
	entries := p.entries(groups)
	entries[root] = true
	for i, group := range groups {
		p.stratum = i + 1
		limit := group.Bound()
		if bound != nil && i == len(groups)-1 {
			limit = bound
		}
		p.lowerGroup(group, limit, entries)
	}
	return p.relations[root]
}

// entries returns the recursive relations that other groups call.
func (p *Program) entries(groups []*core.Group) map[*core.Relation]bool {
	entries, earlier := map[*core.Relation]bool{}, map[*core.Relation]bool{}
	for _, group := range groups {
		for _, source := range group.Relations {
			core.Walk(source.Body, func(g core.Goal) bool {
				if call, ok := g.(*core.Call); ok && earlier[call.Relation] {
					entries[call.Relation] = true
				}
				return len(earlier) > 0
			})
		}
		if group.Recursive {
			for _, source := range group.Relations {
				earlier[source] = true
			}
		}
	}
	return entries
}

func (p *Program) lowerGroup(group *core.Group, bound *core.Bound, entries map[*core.Relation]bool) {
	recursive := group.Recursive || bound != nil
	members := make([]*Relation, len(group.Relations))
	for i, source := range group.Relations {
		r := &Relation{Source: source, Facts: source.Facts}
		p.Budget.Use(relationBytes+8*int64(source.Width()), source)
		for _, param := range source.Params() {
			r.Sizes = cellSizes(r.Sizes, param.Type)
		}
		if recursive {
			r.stratum = p.stratum
		}
		members[i], p.relations[source] = r, r
	}
	for _, r := range members {
		p.Budget.Current = r.Source
		switch {
		case r.Facts == nil:
			p.lower(r)
			r.unfoldable = !recursive
		case recursive:
			r.Rules, r.Facts = []*Rule{copyRule(&Relation{Source: r.Source, Sizes: r.Sizes, Facts: r.Facts})}, nil
		}
	}
	switch {
	case !recursive:
	case bound != nil || p.Cancels:
		// The result depends on the iterates, so the members must step together as written.
		newGroup(p.withParts(members)).Bound = bound
	default:
		p.eliminate(members, entries)
		p.regroup(p.withParts(members))
	}
}

func newGroup(members []*Relation) *Group {
	group := &Group{Members: members}
	for _, r := range members {
		r.Group, r.unfoldable = group, false
	}
	return group
}

// callees calls visit for each call in r's rules to a relation of the present stratum.
func (p *Program) callees(r *Relation, visit func(*Relation)) {
	for _, rule := range r.Rules {
		for i := range rule.Atoms {
			if a := &rule.Atoms[i]; a.Joins() && a.Relation.stratum == p.stratum {
				visit(a.Relation)
			}
		}
	}
}

// withParts returns the members and the recursive parts that they still call.
func (p *Program) withParts(members []*Relation) []*Relation {
	seen := map[*Relation]bool{}
	for i := 0; i < len(members); i++ {
		p.callees(members[i], func(callee *Relation) {
			if callee.Part && !seen[callee] {
				seen[callee] = true
				members = append(members, callee)
			}
		})
	}
	return members
}

// eliminate unfolds the members that only the group calls, and that do not call
// themselves. A recursion that goes through helpers then shows its true shape.
// A helper that sums over variables stays out of joins, where its rows save work.
func (p *Program) eliminate(members []*Relation, entries map[*core.Relation]bool) {
	if !p.Unfold || len(members) > maxEliminated {
		return
	}
	for _, helper := range slices.Backward(members) {
		needed := entries[helper.Source]
		p.callees(helper, func(callee *Relation) { needed = needed || callee == helper })
		if needed {
			continue
		}
		sums := slices.ContainsFunc(helper.Rules, (*Rule).sums)
		for _, r := range members {
			if r == helper || len(r.Rules) > maxRules {
				continue
			}
			old := r.Rules
			r.Rules = nil
			for _, rule := range old {
				chosen := func(callee *Relation) bool { return callee == helper && (!sums || len(rule.Atoms) == 1) }
				for _, unfolded := range p.unfold(rule, chosen) {
					if unfolded == rule {
						r.Rules = append(r.Rules, rule)
					} else {
						p.keep(r, unfolded)
					}
				}
			}
		}
	}
}

// regroup makes a group of each cycle that is left among the relations.
func (p *Program) regroup(relations []*Relation) {
	numbers := make(map[*Relation]uint32, len(relations))
	for i, r := range relations {
		numbers[r] = uint32(i)
	}
	account := p.Budget.For(relations[0].Source)
	calls := graph.Collect(account, len(relations), func(yield func(uint32, uint32) bool) {
		for i, r := range relations {
			p.callees(r, func(callee *Relation) { yield(uint32(i), numbers[callee]) })
		}
	})
	for component, cyclic := range calls.Components(account) {
		members := make([]*Relation, len(component))
		for i, number := range component {
			members[i] = relations[number]
		}
		if cyclic {
			newGroup(members)
		} else {
			members[0].unfoldable = true
		}
	}
	calls.Free(account)
}
