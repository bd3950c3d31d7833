package encode

import (
	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/frontend/core"
)

// A scope is a conjunction, and the cells that only it may bind.
type scope struct {
	*Encoder
	serial   int32
	exact    bool // its literal must be false only where the conjunction is
	asserted bool // it is the query's own, so what holds in it holds outright
	failed   bool

	lits   []lit
	tasks  []task
	called map[string]bool

	bindings, narrowings int
}

type taskKind uint8

const (
	goalTask    taskKind = iota // goal, frame: a disj, when or forall
	guardedTask                 // goal, frame, guard: if guard then goal
	equalTask                   // args: two values
	differTask                  // args: any number of values
	lessTask                    // args: two scalars
	plusTask                    // args: three scalars
	atTask                      // args: element, array, key; typ: the key's
	putTask                     // args: changed array, array, then keys and elements in turn; typ: the key's
	tableTask                   // table; args: a scalar for each column, nil in an absent side
	callTask                    // callee, args
)

// A task is a goal that a scope could not yet solve.
type task struct {
	kind   taskKind
	guard  lit
	stamp  int64 // says whether anything changed since the task was last looked at
	goal   *goal
	frame  *frame
	args   []*value
	typ    *core.Type
	table  *table
	callee *relation
}

const taskBytes = 2 * 80 // a growing slice has room to spare

// A change is what a cell was before an exact scope bound or narrowed it.
type change struct {
	cell *value
	was  value
}

func (e *Encoder) newScope(exact bool) *scope {
	e.serial++
	return &scope{Encoder: e, serial: e.serial, exact: exact}
}

func (s *scope) owns(v *value) bool { return v.form == open && v.born == s.serial }

func (s *scope) add(t task) {
	s.hold(taskBytes + 8*len(t.args))
	s.tasks = circuit.Push(s.tasks, t)
}

// cell returns a new cell. If its type is empty, the scope fails and the cell is nil.
func (s *scope) cell(t *core.Type) *value {
	s.hold(valueBytes)
	cell := s.simplest(&value{born: s.serial, typ: t})
	s.failed = s.failed || cell == nil
	return cell
}

// gather adds a goal to the conjunction.
func (s *scope) gather(g *goal, f *frame) {
	if s.failed {
		return
	}
	s.tick(1)
	switch g.kind {
	case conjGoal:
		for _, part := range g.parts {
			s.gather(part, f)
		}
	case freshGoal:
		for _, variable := range g.vars {
			*f.slot(variable) = s.cell(f.relation.Vars[variable].Type)
		}
		s.gather(g.body, f)
	case compareGoal:
		s.compare(g, f)
	case tableGoal:
		s.lookUp(g.table, s.terms(g.args, f))
	case callGoal:
		s.call(g.callee, s.terms(g.args, f))
	default:
		s.failed = g.fails()
		s.add(task{kind: goalTask, goal: g, frame: f})
	}
}

func (s *scope) call(r *relation, args []*value) {
	switch {
	case s.failed:
	case r.leaf:
		s.gather(r.body, s.callFrame(r, args))
	default:
		s.add(task{kind: callTask, callee: r, args: args})
	}
}

func (s *scope) compare(g *goal, f *frame) {
	if g.op == core.Equal {
		s.unify(s.term(g.args[0], f), s.term(g.args[1], f))
		return
	}
	args := s.terms(g.args, f)
	switch g.op {
	case core.Distinct:
		s.add(task{kind: differTask, args: args})
	case core.Plus:
		s.add(task{kind: plusTask, args: args})
	case core.AtMost:
		args[1] = s.shifted(args[1], 1)
		fallthrough
	default:
		s.add(task{kind: lessTask, args: args})
	}
}

// unify makes two values equal, by binding the scope's cells where it can.
func (s *scope) unify(a, b *value) {
	if !s.failed && !s.match(a, b) {
		s.add(task{kind: equalTask, args: []*value{a, b}})
	}
}

// match is unify, but leaves it to the caller if nothing can be done yet.
func (s *scope) match(a, b *value) (done bool) {
	x, xShift := a.resolve()
	y, yShift := b.resolve()
	if s.owns(y) && (!s.owns(x) || yShift < xShift || yShift == xShift && x.typ.Size() <= y.typ.Size()) {
		x, y, xShift, yShift = y, x, yShift, xShift
	}
	switch {
	case x == y:
		s.failed = s.failed || xShift != yShift
		return true
	case s.owns(x):
		s.bind(x, y, yShift-xShift)
		return true
	case x.scalar():
		m, known := constant(a)
		n, alsoKnown := constant(b)
		s.failed = s.failed || known && alsoKnown && m != n
		return known && alsoKnown
	case x.born < s.serial && y.born < s.serial:
		return false
	}
	xs, ys := s.parts(x), s.parts(y)
	s.tick(len(xs))
	if x.form == tuple {
		for i := range xs {
			s.unify(xs[i], ys[i])
		}
		return true
	}
	side, known := constant(xs[0])
	if !known {
		side, known = constant(ys[0])
	}
	if known {
		s.unify(xs[0], ys[0])
		s.unify(xs[1+side], ys[1+side])
	}
	return known
}

func (v *value) scalar() bool { return v.form == number || v.form == open && v.typ.Scalar() }

// bind makes a cell stand for target plus shift, which must then be in the cell's type.
func (s *scope) bind(cell, target *value, shift int64) {
	s.save(cell)
	cell.form, cell.target, cell.shift = alias, target, shift
	s.bindings++
	if !cell.typ.Scalar() {
		return
	}
	low, high := extent(cell)
	if low >= cell.typ.Size() || high < 0 {
		s.failed = true
	}
	if low < 0 {
		s.add(task{kind: lessTask, args: []*value{s.constant(-1), cell}})
	}
	if high >= cell.typ.Size() {
		s.add(task{kind: lessTask, args: []*value{cell, s.constant(cell.typ.Size())}})
	}
}

// extent is bounds, but ignores a narrowed domain, which a later binding would forget.
func extent(v *value) (low, high int64) {
	if root, shift := v.resolve(); root.form == open {
		return shift, root.typ.Size() - 1 + shift
	}
	return bounds(v)
}

func (s *scope) save(cell *value) {
	if s.exact {
		s.trail = append(s.trail, change{cell, *cell})
	}
}

func (e *Encoder) undo(mark int) {
	for i := len(e.trail) - 1; i >= mark; i-- {
		*e.trail[i].cell = e.trail[i].was
	}
	e.trail = e.trail[:mark]
}
