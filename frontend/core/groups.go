package core

import "slices"

// A Group is a set of relations that all depend on each other, or one relation
// that does not depend on itself. Relations that share a Bound are one group.
type Group struct {
	Relations []*Relation
	Recursive bool
}

// Bound returns the bound with which the group's relations step, or nil.
func (g *Group) Bound() *Bound {
	for _, r := range g.Relations {
		if r.Bound != nil {
			return r.Bound
		}
	}
	return nil
}

// Groups returns the groups that the roots reach, callees before their callers.
func Groups(roots ...*Relation) []*Group {
	s := groupSearch{callees: callGraph(roots), order: map[*Relation]int{}}
	for _, root := range roots {
		s.visit(root)
	}
	return s.groups
}

// callGraph maps each relation that the roots reach to those it depends on.
func callGraph(roots []*Relation) map[*Relation][]*Relation {
	callees := map[*Relation][]*Relation{}
	leaders := map[*Bound]*Relation{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		r := queue[0]
		if _, seen := callees[r]; seen {
			continue
		}
		var called []*Relation
		Walk(r.Body, func(g Goal) bool {
			if call, ok := g.(*Call); ok {
				called = append(called, call.Relation)
			}
			return true
		})
		callees[r] = called
		queue = append(queue, called...)
		if r.Bound != nil {
			if leaders[r.Bound] == nil {
				leaders[r.Bound] = r
			}
			leader := leaders[r.Bound]
			callees[r] = append(callees[r], leader)
			callees[leader] = append(callees[leader], r)
		}
	}
	return callees
}

// groupSearch is Tarjan's algorithm for strongly connected components.
type groupSearch struct {
	callees map[*Relation][]*Relation
	order   map[*Relation]int // position on the stack from 1, or finished
	stack   []*Relation
	groups  []*Group
}

const finished = int(^uint(0) >> 1)

// visit returns the lowest stack position that r reaches.
func (s *groupSearch) visit(r *Relation) int {
	if position := s.order[r]; position != 0 {
		return position
	}
	s.stack = append(s.stack, r)
	position, lowest := len(s.stack), finished
	s.order[r] = position
	for _, callee := range s.callees[r] {
		lowest = min(lowest, s.visit(callee))
	}
	if lowest < position {
		return lowest
	}
	group := &Group{Relations: slices.Clone(s.stack[position-1:]), Recursive: lowest == position}
	for _, member := range group.Relations {
		s.order[member] = finished
	}
	s.stack = s.stack[:position-1]
	s.groups = append(s.groups, group)
	return finished
}
