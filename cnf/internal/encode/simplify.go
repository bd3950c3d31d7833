package encode

import (
	"encoding/binary"

	"github.com/skanren/skanren/cnf/internal/circuit"
)

// simplify goes over the tasks while that teaches it something. Passes are
// limited, to keep the time linear; what is left is encoded as it stands.
func (s *scope) simplify() {
	const passes, fewTasks = 8, 1 << 10
	for pass := 1; !s.failed; pass++ {
		bindings, narrowings := s.bindings, s.narrowings
		s.sweep((*scope).reduce)
		bound, narrowed := s.bindings != bindings, s.narrowings != narrowings
		if pass < passes && (bound || narrowed) || bound && (s.exact || len(s.tasks) < fewTasks) {
			continue
		}
		// Tables come last, when most is known about the arguments.
		if s.groups == 0 || !s.exact && !s.tabulate || !s.sweep((*scope).consultTable) {
			return
		}
	}
}

// sweep applies a step to each task, new ones included, and drops those that it finishes.
func (s *scope) sweep(step func(*scope, task) (left task, done bool)) (progress bool) {
	kept := 0
	for i := 0; i < len(s.tasks) && !s.failed; i++ {
		s.tick(1)
		left, done := step(s, s.tasks[i])
		if done {
			progress = true
			continue
		}
		s.tasks[kept] = left
		kept++
	}
	s.tasks = s.tasks[:kept]
	return progress
}

func (s *scope) reduce(t task) (task, bool) {
	var done bool
	switch t.kind {
	case equalTask:
		done = s.match(t.args[0], t.args[1])
	case differTask:
		done = s.reduceDiffer(t.args)
	case lessTask:
		done = s.reduceLess(t.args[0], t.args[1])
	case plusTask:
		done = s.reducePlus(t.args[0], t.args[1], t.args[2])
	case atTask, putTask:
		done = s.reduceElement(&t)
	case tableTask:
		done = s.reduceLookup(&t)
	case callTask:
		done = s.reduceCall(&t)
	case goalTask:
		done = s.reduceGoal(&t)
	}
	return t, done
}

func (s *scope) reduceDiffer(args []*value) (done bool) {
	if len(args) == 2 {
		m, known := constant(args[0])
		n, alsoKnown := constant(args[1])
		if known && alsoKnown {
			s.failed = m == n
			return true
		}
	}
	if s.exact || len(args) > maxOneHot {
		return false
	}
	for _, arg := range args {
		if n, known := constant(arg); known {
			for _, other := range args {
				s.exclude(other, n)
			}
		}
	}
	return len(args) < 2
}

func (s *scope) reduceLess(a, b *value) (done bool) {
	_, most := extent(a)
	if least, _ := extent(b); most < least {
		return true
	}
	low, _ := bounds(a)
	_, high := bounds(b)
	if s.failed = low >= high; !s.failed {
		s.confine(a, low, high-1)
		s.confine(b, low+1, high)
	}
	return false
}

func (s *scope) reducePlus(a, b, total *value) (done bool) {
	if n, known := constant(a); known {
		s.unify(s.shifted(b, n), total)
		return true
	}
	if n, known := constant(b); known {
		s.unify(s.shifted(a, n), total)
		return true
	}
	aLow, aHigh := naturalBounds(a)
	bLow, bHigh := naturalBounds(b)
	low, high := naturalBounds(total)
	s.confine(total, aLow+bLow, aHigh+bHigh)
	s.confine(a, low-bHigh, high-bLow)
	s.confine(b, low-aHigh, high-aLow)
	return false
}

func (s *scope) allClosed(values []*value) bool {
	for _, v := range values {
		if !s.eachOpen(v, never) {
			return false
		}
	}
	return true
}

// reduceCall inlines a call, once for each list of arguments. One with closed
// arguments is better left: its literal may be there already, from another scope.
func (s *scope) reduceCall(t *task) (done bool) {
	if t.stamp != 0 {
		return false
	}
	t.stamp = 1
	if !s.exact {
		key := string(s.callKey(t.callee, t.args, false))
		if s.called[key] {
			return true
		} else if s.called == nil {
			s.called = map[string]bool{}
		}
		s.called[key] = true
		s.hold(len(key) + 48)
	}
	if t.callee.group != nil || !s.asserted && s.allClosed(t.args) {
		return false
	}
	s.gather(t.callee.body, s.callFrame(t.callee, t.args))
	return true
}

func (e *Encoder) callKey(r *relation, args []*value, exact bool) []byte {
	id := 2 * r.id
	if exact {
		id++
	}
	return e.keys(binary.AppendUvarint(nil, uint64(id)), args)
}

func (s *scope) reduceGoal(t *task) (done bool) {
	g := t.goal
	if g.kind == disjGoal {
		if s.reduceDisj(g, t.frame) {
			return true
		}
		if s.exact || t.stamp != 0 {
			return false
		}
		t.stamp = 1
		pairs := s.asTable(g, t.frame)
		if pairs != nil {
			s.lookUp(pairs, s.terms(g.accesses(), t.frame))
		}
		return pairs != nil
	}
	if g.kind == forallGoal {
		if done = s.closed(g.limit, t.frame); done {
			s.expand(g, t.frame)
		}
		return done
	}
	if done = s.closed(g.cond, t.frame); done {
		s.gatherIf(s.condition(g, t.frame), g.body, t.frame)
	}
	return done
}

func (s *scope) gatherIf(guard lit, g *goal, f *frame) {
	switch guard {
	case circuit.False:
	case circuit.True:
		s.gather(g, f)
	default:
		s.add(task{kind: guardedTask, guard: guard, goal: g, frame: f})
	}
}

// reduceDisj takes the branch of a disj, if only one is alive.
func (s *scope) reduceDisj(g *goal, f *frame) (done bool) {
	var alive *goal
	for _, branch := range g.parts {
		if !s.dead(branch, f) {
			if alive != nil {
				return false
			}
			alive = branch
		}
	}
	if s.failed = alive == nil; !s.failed {
		s.gather(alive, f)
	}
	return true
}
