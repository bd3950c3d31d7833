package encode

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/frontend/core"
)

// A grounding is a group at given values of its channels, which may be unknown.
// All its other arguments are split into constants, which gives a finite set of
// atoms. Each atom's body is encoded once, exactly, over placeholders for the
// atoms it calls. Filling those in, round after round, computes the fixpoint in
// the circuit itself.
type grounding struct {
	group    *group
	lazy     bool // it leaves the least fixpoint to Loops
	channels []*value
	byKey    map[string]*atom
	atoms    []*atom
	finished int // how many of the atoms have their values

	holes   map[lit]int // the atom that each placeholder stands for
	oldest  lit
	values  []lit   // for each atom
	allTrue []lit   // for each atom
	rounds  [][]lit // of an iterate: the values after each round
}

type atom struct {
	relation *relation
	args     []*value
	index    int
	hole     lit
	body     *circuit.Template
}

func (a *atom) placeholder() lit { return a.hole }

// ground returns the literal of a call from outside the relation's group. Unless it is lazy, that is exact.
func (e *Encoder) ground(r *relation, args []*value, lazy bool) lit {
	channels := make([]*value, r.group.channels)
	for i, channel := range r.channels {
		if channel != notCarried {
			channels[channel] = e.frozen(args[i], e.floor, 0)
		}
	}
	key := string(e.keys(strconv.AppendBool(nil, lazy), channels))
	g := r.group.groundings[key]
	if g == nil {
		g = &grounding{group: r.group, lazy: lazy, channels: channels, byKey: map[string]*atom{}, holes: map[lit]int{}}
	}
	// If the work is given up half way, the grounding is forgotten.
	delete(r.group.groundings, key)
	outer, growing := e.grounding, e.growing
	e.grounding, e.growing = g, r.Relation
	e.atoms(g, r, args, func(*atom) lit { return circuit.True })
	for i := g.finished; i < len(g.atoms); i++ {
		a := g.atoms[i]
		body := e.decide(a.relation.body, e.callFrame(a.relation, a.args))
		if a.body = e.b.Template(body, g.holes, g.oldest); lazy {
			e.b.Require(a.hole, e.b.Implies(a.hole, body))
			g.values[i] = a.hole
		}
		e.tick(a.body.Size())
		e.kept += 128 + 64*int64(a.body.Size())
	}
	how := "its fixpoint is computed round by round"
	switch {
	case lazy:
		if how = "cycles that support themselves are ruled out as the solver finds them"; g.finished == 0 {
			e.lazyGroundings = append(e.lazyGroundings, g)
		}
	case r.Bound != nil:
		e.iterate(g, r.Bound.Depth)
	default:
		e.converge(g)
	}
	g.finished = len(g.atoms)
	e.grounding, e.growing, r.group.groundings[key] = outer, growing, g
	e.note(r.Label() + " was grounded, and " + how)
	return e.atoms(g, r, args, func(a *atom) lit {
		// An atom needs a body that could hold. That follows anyway, but only by way of all the rounds.
		return e.b.And(g.values[a.index], e.fill(a, g.allTrue))
	})
}

// atoms returns "the atom that args come to is true", given a literal for each atom.
func (e *Encoder) atoms(g *grounding, r *relation, args []*value, truth func(*atom) lit) lit {
	var pending []typed
	for i, param := range slices.Backward(r.Params()) {
		if r.channels[i] == notCarried {
			pending = append(pending, typed{args[i], param.Type})
		}
	}
	var all []lit
	e.cases(pending, nil, circuit.True, func(row []int64, guard lit) {
		all = append(all, e.b.Implies(guard, truth(e.atom(g, r, row))))
	})
	return e.b.And(all...)
}

// atom returns the atom whose arguments, besides the channels, have the given cells.
func (e *Encoder) atom(g *grounding, r *relation, row []int64) *atom {
	key := binary.AppendUvarint(make([]byte, 0, 32), uint64(r.id))
	for _, cell := range row {
		key = binary.AppendVarint(key, cell)
	}
	if a := g.byKey[string(key)]; a != nil {
		return a
	}
	a := &atom{relation: r, index: len(g.atoms), hole: e.b.Input()}
	for i, param := range r.Params() {
		if r.channels[i] != notCarried {
			a.args = append(a.args, g.channels[r.channels[i]])
			continue
		}
		a.args = append(a.args, e.literalValue(core.Value{Type: param.Type, Cells: row[:param.Type.Width()]}))
		row = row[param.Type.Width():]
	}
	if a.index == 0 {
		g.oldest = a.hole
	}
	g.byKey[string(key)], g.holes[a.hole] = a, a.index
	g.atoms, g.values = append(g.atoms, a), append(g.values, circuit.False)
	g.allTrue = append(g.allTrue, circuit.True)
	e.tick(16 + len(key))
	return a
}

// A typed is a value with its type. A nil value is an absent side.
type typed struct {
	value *value
	typ   *core.Type
}

// cases yields each row of constants that the pending values can be, the last
// of them first, with the condition under which they are.
func (e *Encoder) cases(pending []typed, row []int64, guard lit, yield func(row []int64, guard lit)) {
	e.tick(1)
	if guard == circuit.False {
		return
	}
	if len(pending) == 0 {
		yield(row, guard)
		return
	}
	v, t := pending[len(pending)-1].value, pending[len(pending)-1].typ
	rest := slices.Clip(pending[:len(pending)-1])
	switch {
	case v == nil:
		e.cases(rest, append(row, make([]int64, t.Width())...), guard, yield)
	case t.Scalar():
		x := e.integer(v)
		if x.Choices() > e.workLimit-e.work {
			panic(tooWide{})
		}
		for i := range x.Choices() {
			if n := x.Choice(i); n >= 0 && n < t.Size() {
				e.cases(rest, append(row, n), e.b.And(guard, e.b.Is(x, n)), yield)
			}
		}
	case t.Kind() == core.Sum:
		a, b := t.Parts()
		parts := e.parts(v)
		e.cases(append(rest, typed{nil, b}, typed{parts[1], a}), append(row, 0), e.b.And(guard, e.onSide(v, 0)), yield)
		e.cases(append(rest, typed{parts[2], b}, typed{nil, a}), append(row, 1), e.b.And(guard, e.onSide(v, 1)), yield)
	default:
		for i, part := range slices.Backward(e.parts(v)) {
			rest = append(rest, typed{part, e.partType(t, i)})
		}
		e.cases(rest, row, guard, yield)
	}
}
