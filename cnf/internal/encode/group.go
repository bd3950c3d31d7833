package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/disjoint"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono"
)

// A group is a set of mutually recursive relations.
//
// A channel is a value that every call inside the group passes on unchanged, as
// the graph or the starting point of a search. It is the same in a whole
// derivation, so only the other parameters count towards the group's tuples.
type group struct {
	id        int
	members   []*relation
	channels  int
	tuples    int64 // or core.Huge
	branching int   // the most calls into the group that one step of a derivation makes, up to manyCalls
	bounded   bool  // it, or something it calls, is an iterate

	closure *mono.Closure // if it is one
	linears [2]*relation  // the closure's linear forms, once they are made

	chains     int
	groundings map[string]*grounding
	ungrounded bool // an attempt to ground it was too wide
}

const (
	notCarried = -1
	manyCalls  = 3
)

func (g *group) linear() bool { return g.branching <= 1 }

func newGroup(id int, members []*relation) {
	g := &group{id: id, members: members, groundings: map[string]*grounding{}}
	for _, r := range members {
		r.group = g
	}
	g.findChannels()
	for _, r := range members {
		g.branching = max(g.branching, g.mostCalls(r.body))
		g.bounded = g.bounded || r.bounded
		tuples := core.UnitType()
		for i, param := range r.Params() {
			if r.channels[i] == notCarried {
				tuples = core.ProdType(tuples, param.Type)
			}
		}
		g.tuples = min(g.tuples, core.Huge-tuples.Size()) + tuples.Size()
	}
	for _, r := range members {
		r.bounded = g.bounded
	}
	if len(members) == 1 {
		g.closure, _ = mono.AsClosure(members[0].Relation)
	}
}

// mostCalls returns how many calls into the group one derivation of a goal can make, up to manyCalls.
func (g *group) mostCalls(of *goal) int {
	calls := 0
	switch of.kind {
	case conjGoal:
		for _, part := range of.parts {
			calls += g.mostCalls(part)
		}
	case disjGoal:
		for _, part := range of.parts {
			calls = max(calls, g.mostCalls(part))
		}
	case freshGoal, whenGoal:
		calls = g.mostCalls(of.body)
	case forallGoal:
		calls = manyCalls * g.mostCalls(of.body)
	case callGoal:
		if of.callee.group == g {
			calls = 1
		}
	}
	return min(calls, manyCalls)
}

// findChannels joins each parameter with those that are passed to it. A set of
// them is a channel if nothing else is ever passed, and each relation has one of it.
func (g *group) findChannels() {
	first := map[*core.Relation]int{}
	params := 0
	for _, r := range g.members {
		first[r.Relation] = params
		params += r.Arity
	}
	sets := disjoint.New(params)
	var changed []int
	for _, r := range g.members {
		core.Walk(r.Body, func(inner core.Goal) bool {
			call, ok := inner.(*core.Call)
			if !ok {
				return true
			}
			if start, member := first[call.Relation]; member {
				for i, arg := range call.Args {
					if arg.Op == core.Variable && int(arg.N) < r.Arity {
						sets.Join(start+i, first[r.Relation]+int(arg.N))
					} else {
						changed = append(changed, start+i)
					}
				}
			}
			return true
		})
	}
	spoilt, sizes := make([]bool, len(sets)), make([]int, len(sets))
	for _, param := range changed {
		spoilt[sets.Find(param)] = true
	}
	for _, r := range g.members {
		var own []int
		for i := range r.Arity {
			set := sets.Find(first[r.Relation] + i)
			spoilt[set] = spoilt[set] || slices.Contains(own, set)
			own = append(own, set)
			sizes[set]++
		}
	}
	channels := map[int]int{}
	for _, r := range g.members {
		r.channels = slices.Repeat([]int{notCarried}, r.Arity)
		for i := range r.channels {
			if set := sets.Find(first[r.Relation] + i); !spoilt[set] && sizes[set] == len(g.members) {
				if _, numbered := channels[set]; !numbered {
					channels[set] = len(channels)
				}
				r.channels[i] = channels[set]
			}
		}
	}
	g.channels = len(channels)
}
