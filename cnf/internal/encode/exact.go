package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/cnf/internal/disjoint"
	"github.com/skanren/skanren/frontend/source"
)

// exactly runs work in a new exact scope, and then undoes its bindings. The
// outermost such scope starts the allowance, and is what an error points at.
func (e *Encoder) exactly(pos source.Pos, work func(*scope)) {
	floor, limit, mark := e.floor, e.workLimit, len(e.trail)
	s := e.newScope(true)
	e.floor = min(floor, s.serial)
	if limit == 0 {
		e.workLimit, e.expanding = e.work+e.allowance(), pos
	}
	work(s)
	e.undo(mark)
	e.floor, e.workLimit = floor, limit
}

// condition returns the exact literal of a when's condition.
func (e *Encoder) condition(when *goal, f *frame) lit { return e.decideAt(when.pos, when.cond, f) }

// decide returns a literal that is true exactly where g holds.
func (e *Encoder) decide(g *goal, f *frame) lit { return e.decideAt(f.relation.Pos, g, f) }

func (e *Encoder) decideAt(pos source.Pos, g *goal, f *frame) (result lit) {
	held := e.held
	e.exactly(pos, func(s *scope) {
		s.gather(g, f)
		result = s.eliminate()
	})
	e.held = held
	return result
}

// eliminate returns the exact literal of the scope.
func (s *scope) eliminate() lit {
	s.settle(nil)
	return s.conjunction()
}

// A cluster is tasks that are tied together by the open cells they share.
type cluster struct {
	tasks []task
	cells []*value
}

// settle turns into literals all the tasks that have no bearing on the targets'
// open cells, and returns the rest. Clusters are independent of each other, so
// their cases add up instead of multiplying.
func (s *scope) settle(targets []*value) cluster {
	s.simplify()
	if s.failed {
		return cluster{}
	}
	var waiting []task
	for i := 0; i < len(s.tasks) && !s.failed; i++ {
		if t := &s.tasks[i]; s.taskOpen(t, never) {
			s.require(s.taskLiteral(t))
		} else {
			waiting = append(waiting, *t)
		}
	}
	if s.failed || waiting == nil && s.allClosed(targets) {
		return cluster{}
	}
	clusters := s.clusters(targets, waiting)
	for i := 1; i < len(clusters) && !s.failed; i++ {
		var cases []lit
		s.split(clusters[i], true, func(inner *scope) bool {
			holds := inner.eliminate()
			if holds != circuit.False {
				cases = append(cases, holds)
			}
			return holds != circuit.True
		})
		s.require(s.b.Or(cases...))
	}
	return clusters[0]
}

// clusters groups tasks. The first cluster is that of the targets, and may be empty.
func (s *scope) clusters(targets []*value, tasks []task) []cluster {
	sets := disjoint.New(1 + len(tasks)) // the targets are number 0
	var cells []*value
	var firstUsers []int
	user := 0
	visit := func(cell *value) bool {
		s.tick(1)
		if cell.mark == 0 {
			cells, firstUsers = append(cells, cell), append(firstUsers, user)
			cell.mark = int32(len(cells))
		}
		sets.Join(firstUsers[cell.mark-1], user)
		return true
	}
	for _, target := range targets {
		s.eachOpen(target, visit)
	}
	for i := range tasks {
		user = i + 1
		s.taskOpen(&tasks[i], visit)
	}

	clusters := make([]cluster, 1)
	position := make([]int, len(sets))
	for i, t := range tasks {
		if sets.Find(i+1) == i+1 {
			position[i+1], clusters = len(clusters), append(clusters, cluster{})
		}
		c := &clusters[position[sets.Find(i+1)]]
		c.tasks = append(c.tasks, t)
	}
	for i, cell := range cells {
		cell.mark = 0
		c := &clusters[position[sets.Find(firstUsers[i])]]
		c.cells = append(c.cells, cell)
	}
	return clusters
}

// assuming visits a copy of the scope that has the given tasks, without the one
// at index skip, and whatever assume adds. It returns what visit does.
func (s *scope) assuming(tasks []task, skip int, assume func(*scope), visit func(*scope) bool) bool {
	s.tick(1 + len(tasks))
	mark, held := len(s.trail), s.held
	var inner *scope
	if last := len(s.spare) - 1; last >= 0 {
		inner, s.spare = s.spare[last], s.spare[:last]
	} else {
		inner = new(scope)
	}
	*inner = scope{Encoder: s.Encoder, serial: s.serial, exact: true, lits: inner.lits[:0], tasks: append(inner.tasks[:0], tasks...)}
	if skip >= 0 {
		inner.tasks = slices.Delete(inner.tasks, skip, skip+1)
	}
	assume(inner)
	more := inner.failed || visit(inner)
	s.undo(mark)
	s.held, s.spare = held, append(s.spare, inner)
	return more
}
