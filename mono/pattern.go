package mono

import (
	"slices"
	"strconv"

	"github.com/skanren/skanren/frontend/core"
)

// A shape is all that a pattern relation depends on.
type shape struct {
	callee       *core.Relation // the first that was called in this shape
	params       []core.Var     // those with holes; their only type variables are the ones below
	variables    []*core.Type
	large, small []*core.Type // for each variable, its type in the call and in the instance
}

// shapeOf returns the shape of a call of r at the large types that is to use
// the instance at the small ones, and the positions of the parameters with holes.
func shapeOf(r *core.Relation, large, small []*core.Type) (s *shape, bridged []int) {
	s = &shape{callee: r}
	partial := slices.Clone(large)
	for i := range large {
		if small[i] != large[i] {
			partial[i] = core.VarType(strconv.Itoa(len(s.variables)))
			s.variables = append(s.variables, partial[i])
			s.large, s.small = append(s.large, large[i]), append(s.small, small[i])
		}
	}
	types := core.NewSubstitution(r.TypeParams, partial)
	for i, param := range r.Params() {
		if param.Type = types.Apply(param.Type); param.Type.Open() {
			s.params, bridged = append(s.params, param), append(bridged, i)
		}
	}
	return s, bridged
}

// pattern returns the relation between large and small arguments of one equality pattern.
func (l *lowering) pattern(s *shape) *core.Relation {
	types := slices.Concat(s.large, s.small)
	for _, param := range s.params {
		types = append(types, param.Type)
	}
	key := l.types.key(types)
	if l.patterns[key] == nil {
		r := newPatternBuilder(s).build()
		l.patterns[key], l.program.patterns[r] = r, s
		l.program.Relations = append(l.program.Relations, r)
		l.generated += len(r.Vars)
		core.Walk(r.Body, func(core.Goal) bool {
			l.generated++
			return true
		})
	}
	return l.patterns[key]
}

// sides are the two terms that stand at one place in the large and the small arguments.
type sides struct{ large, small *core.Term }

// A patternBuilder writes one pattern relation.
//
// The holes of a type variable fill numbered slots, from left to right; the
// branches of a sum share theirs. The small side of a slot is the number of the
// first slot that has the same large side. So the small arguments are a function
// of the large ones, and a solver has no symmetric choices to try.
type patternBuilder struct {
	*shape
	relation         *core.Relation
	toLarge, toSmall core.Substitution
	counter          holeCounter
	slots            [][]sides // for each variable
	next             []int     // for each variable, the slot that its next hole fills
}

// A scope collects the variables and goals of one fresh.
type scope struct {
	vars  []int
	goals []core.Goal
}

func (s *scope) goal() core.Goal {
	var body core.Goal = &core.Conj{Goals: s.goals}
	if len(s.vars) == 0 {
		return body
	}
	return &core.Fresh{Vars: s.vars, Body: body}
}

func (s *scope) equate(a, b sides) {
	s.goals = append(s.goals, compare(core.Equal, a.large, b.large), compare(core.Equal, a.small, b.small))
}

func compare(op core.Comparison, a, b *core.Term) core.Goal {
	return &core.Compare{Op: op, Args: []*core.Term{a, b}}
}

func newPatternBuilder(s *shape) *patternBuilder {
	return &patternBuilder{
		shape:    s,
		relation: &core.Relation{Name: s.callee.Name + "-pattern", Pos: s.callee.Pos, Arity: 2 * len(s.params)},
		toLarge:  core.NewSubstitution(s.variables, s.large),
		toSmall:  core.NewSubstitution(s.variables, s.small),
		counter:  holeCounter{},
		slots:    make([][]sides, len(s.variables)),
		next:     make([]int, len(s.variables)),
	}
}

func (b *patternBuilder) build() *core.Relation {
	r := b.relation
	for _, param := range b.params {
		r.Vars = append(r.Vars, core.Var{Name: param.Name, Type: b.toLarge.Apply(param.Type)})
		r.Shell = append(r.Shell, param.Type)
	}
	for _, param := range b.params {
		r.Vars = append(r.Vars, core.Var{Name: "small-" + param.Name, Type: b.toSmall.Apply(param.Type)})
	}
	var top scope
	for i, param := range b.params {
		whole := sides{r.Var(i), r.Var(len(b.params) + i)}
		if v, isHole := b.variable(param.Type); isHole {
			b.slots[v] = append(b.slots[v], whole)
			b.next[v]++
			continue
		}
		b.addSlots(&top, param.Type)
		b.match(&top, param.Type, whole)
	}
	for v, slots := range b.slots {
		for i := range slots {
			if slots[i].small.Op == core.Variable {
				top.goals = append(top.goals, numberSlot(slots[:i], slots[i], b.small[v]))
			}
		}
	}
	r.Body = top.goal()
	return r
}

// variable returns which variable t is. An empty one has no holes, as it has no values.
func (b *patternBuilder) variable(t *core.Type) (v int, isHole bool) {
	v = slices.Index(b.variables, t)
	return v, v >= 0 && b.large[v].Size() > 0
}

func (b *patternBuilder) declare(s *scope, name string, t *core.Type) *core.Term {
	index := len(b.relation.Vars)
	b.relation.Vars = append(b.relation.Vars, core.Var{Name: name, Type: t})
	s.vars = append(s.vars, index)
	return b.relation.Var(index)
}

// addSlots declares the slots for the holes of one parameter.
func (b *patternBuilder) addSlots(s *scope, t *core.Type) {
	for _, variable := range b.variables {
		v, isHole := b.variable(variable)
		for n := b.counter.count(t)[variable.Name()]; isHole && n > 0; n-- {
			suffix := strconv.Itoa(len(b.slots[v]))
			if len(b.variables) > 1 {
				suffix = strconv.Itoa(v) + "-" + suffix
			}
			slot := sides{b.declare(s, "hole"+suffix, b.large[v]), b.small[v].Nth(0).Term()}
			if len(b.slots[v]) > 0 {
				slot.small = b.declare(s, "slot"+suffix, b.small[v])
			}
			b.slots[v] = append(b.slots[v], slot)
		}
	}
}

// match says that the two sides of whole, of type t, have one shell, and puts their holes in slots.
func (b *patternBuilder) match(s *scope, t *core.Type, whole sides) {
	if t.Kind() != core.Sum {
		s.equate(whole, b.shell(s, t))
		return
	}
	left, right := t.Parts()
	start := slices.Clone(b.next)
	var branches []core.Goal
	for i, inside := range []*core.Type{left, right} {
		var branch scope
		copy(b.next, start)
		branch.equate(whole, b.construct([]core.Op{core.Left, core.Right}[i], t, b.shell(&branch, inside)))
		for v, variable := range b.variables {
			if _, isHole := b.variable(variable); isHole {
				b.pinSlots(&branch, v, start[v]+int(b.counter.count(t)[variable.Name()]))
			}
		}
		branches = append(branches, branch.goal())
	}
	s.goals = append(s.goals, &core.Disj{Goals: branches})
}

// pinSlots gives a value to the slots before end that a branch has no hole for.
// Left free, they would make an engine list the large type.
func (b *patternBuilder) pinSlots(s *scope, v, end int) {
	for slots := b.slots[v]; b.next[v] < end; b.next[v]++ {
		if i := b.next[v]; i > 0 {
			s.equate(slots[i], slots[i-1])
		} else {
			s.goals = append(s.goals, compare(core.Equal, slots[0].large, b.large[v].Nth(0).Term()))
		}
	}
}

// shell returns terms for any large and small value of type t that have one shell.
func (b *patternBuilder) shell(s *scope, t *core.Type) sides {
	if v, isHole := b.variable(t); isHole {
		b.next[v]++
		return b.slots[v][b.next[v]-1]
	}
	if !t.Open() {
		if t.Scalar() && t.Size() == 1 {
			return sides{t.Nth(0).Term(), t.Nth(0).Term()}
		}
		shared := b.declare(s, "shell", t)
		return sides{shared, shared}
	}
	first, second := t.Parts()
	switch t.Kind() {
	case core.Prod:
		return b.construct(core.Pair, t, b.shell(s, first), b.shell(s, second))
	case core.Array:
		elements := make([]sides, first.Size())
		for key := range elements {
			elements[key] = b.shell(s, second)
		}
		return b.construct(core.Elements, t, elements...)
	}
	part := sides{b.declare(s, "part", b.toLarge.Apply(t)), b.declare(s, "small-part", b.toSmall.Apply(t))}
	if t.Kind() == core.Sum {
		b.match(s, t, part)
	}
	return part
}

func (b *patternBuilder) construct(op core.Op, t *core.Type, args ...sides) sides {
	whole := sides{&core.Term{Op: op, Type: b.toLarge.Apply(t)}, &core.Term{Op: op, Type: b.toSmall.Apply(t)}}
	for _, arg := range args {
		whole.large.Args = append(whole.large.Args, arg.large)
		whole.small.Args = append(whole.small.Args, arg.small)
	}
	return whole
}

// numberSlot returns the goal that gives a slot its small side. If the small
// type has no value of the slot's number, it is as large as the large type, so
// a value that the earlier slots do not hold exists on both sides or on neither.
func numberSlot(earlier []sides, slot sides, small *core.Type) core.Goal {
	var branches, unseen []core.Goal
	for _, other := range earlier {
		var same scope
		same.equate(slot, other)
		branches = append(branches, same.goal())
		unseen = append(unseen, compare(core.Distinct, slot.large, other.large))
	}
	if number := int64(len(earlier)); number < small.Size() {
		unseen = append(unseen, compare(core.Equal, slot.small, small.Nth(number).Term()))
	} else {
		for _, other := range earlier {
			unseen = append(unseen, compare(core.Distinct, slot.small, other.small))
		}
	}
	if len(earlier) == 0 {
		return unseen[0]
	}
	return &core.Disj{Goals: append(branches, &core.Conj{Goals: unseen})}
}
