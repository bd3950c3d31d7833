package encode

import (
	"encoding/binary"
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
)

// An instance is one copy of a forall's body, which must hold where its guard does.
type instance struct {
	guard lit
	frame *frame
}

// expand adds the instances of a forall whose condition is closed. It searches
// for the ways to meet the condition, so facts cost their rows, not their types.
func (s *scope) expand(g *goal, f *frame) {
	var instances []instance
	var seen map[string]bool
	var key []byte
	if g.cond.kind != tableGoal && !g.cond.succeeds() {
		seen = map[string]bool{}
	}
	kept := s.kept
	s.exactly(g.pos, func(search *scope) {
		trial := s.innerFrame(g, f)
		targets := make([]*value, len(g.vars))
		for i, variable := range g.vars {
			targets[i] = search.cell(f.relation.Vars[variable].Type)
			*trial.slot(variable) = targets[i]
		}
		search.gather(g.cond, trial)
		search.enumerate(targets, circuit.True, func(guard lit) {
			if seen != nil {
				if key = s.keys(binary.AppendUvarint(key[:0], uint64(guard)), targets); seen[string(key)] {
					return
				}
				seen[string(key)] = true
			}
			held := s.held
			found := s.innerFrame(g, f)
			for i, variable := range g.vars {
				*found.slot(variable) = s.frozen(targets[i], search.serial, s.serial)
			}
			instances = circuit.Push(instances, instance{guard, found})
			s.kept += s.held - held + 32
		})
	})
	s.held, s.kept = s.held+s.kept-kept, kept
	s.tasks = slices.Grow(s.tasks, len(instances))
	for _, found := range instances {
		s.gatherIf(found.guard, g.body, found.frame)
	}
}

// enumerate binds the targets in each way that the scope allows, and yields the
// condition under which it does. Some ways may repeat.
func (s *scope) enumerate(targets []*value, guard lit, yield func(guard lit)) {
	rest := s.settle(targets)
	if guard = s.b.And(guard, s.conjunction()); guard == circuit.False {
		return
	}
	if rest.cells == nil {
		yield(guard)
		return
	}
	s.split(rest, false, func(inner *scope) bool {
		inner.enumerate(targets, guard, yield)
		return true
	})
}
