package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/cnf/internal/finite"
	"github.com/skanren/skanren/frontend/core"
)

// equal returns "a = b".
func (e *Encoder) equal(a, b *value) lit { return e.relate(a, b, true) }

// differ returns "a ≠ b", in a form that propagates better than the negation of equal.
func (e *Encoder) differ(a, b *value) lit { return e.relate(a, b, false) }

func (e *Encoder) relate(a, b *value, same bool) lit {
	x, xShift := a.resolve()
	y, yShift := b.resolve()
	switch {
	case x == y:
		return circuit.Bool(same == (xShift == yShift))
	case x.scalar():
		m, n := e.integer(a), e.integer(b)
		e.tick(int(min(m.Choices(), n.Choices(), maxOneHot)))
		if same {
			return e.b.Equal(m, n)
		}
		return e.b.Differ(m, n)
	}
	xs, ys := e.parts(x), e.parts(y)
	lits := make([]lit, 0, len(xs))
	for i := range xs {
		present := circuit.True
		if x.form == sum && i > 0 {
			present = e.b.And(e.onSide(x, i-1), e.onSide(y, i-1))
		}
		if present == circuit.False {
			continue
		}
		part := e.relate(xs[i], ys[i], same)
		if !same {
			part = part.Not()
		}
		if lits = append(lits, e.b.Implies(present, part)); lits[len(lits)-1] == circuit.False {
			break
		}
	}
	if same {
		return e.b.And(lits...)
	}
	return e.b.And(lits...).Not()
}

// onSide returns "v is a left" for side 0, and "v is a right" for side 1.
func (e *Encoder) onSide(v *value, side int) lit {
	return e.b.Is(e.integer(e.parts(v)[0]), int64(side))
}

func (e *Encoder) allDiffer(values []*value) lit {
	const fewValues = 4
	if len(values) > fewValues && isScalar(values[0]) {
		ints := e.integers(values)
		if !slices.ContainsFunc(ints, finite.Int.Binary) {
			return e.b.AllDiffer(ints)
		}
	}
	var pairs []lit
	for i, a := range values {
		for _, b := range values[:i] {
			pairs = append(pairs, e.differ(b, a))
		}
	}
	return e.b.And(pairs...)
}

// keyGuards returns, for each key of type t, "key is that one".
func (e *Encoder) keyGuards(key *value, t *core.Type) []lit {
	guards := make([]lit, t.Size())
	for i := range guards {
		guards[i] = e.equal(key, e.literalValue(t.Nth(int64(i))))
	}
	return guards
}

// elementLiteral encodes an at or a put whose key is unknown.
func (e *Encoder) elementLiteral(t *task) lit {
	result, elements := t.args[0], e.parts(t.args[1])
	var cases []lit
	provided := func(guard lit, a, b *value) {
		if guard != circuit.False {
			cases = append(cases, e.b.Implies(guard, e.equal(a, b)))
		}
	}
	for i, here := range e.keyGuards(t.args[2], t.typ) {
		if t.kind == atTask {
			provided(here, result, elements[i])
		} else {
			provided(here, e.parts(result)[i], t.args[3])
			provided(here.Not(), e.parts(result)[i], elements[i])
		}
	}
	return e.b.And(cases...)
}

// chosen returns the result of an at or a put as a function of its closed arguments.
func (e *Encoder) chosen(t *task) *value {
	guards, elements := e.keyGuards(t.args[2], t.typ), e.parts(t.args[1])
	if t.kind == atTask {
		return e.choose(guards, elements)
	}
	changed := &value{form: tuple, parts: make([]*value, len(elements))}
	for i, here := range guards {
		changed.parts[i] = e.choose([]lit{here, here.Not()}, []*value{t.args[3], elements[i]})
	}
	return changed
}

// choose returns the choice whose guard is true. It has no open cell in it.
func (e *Encoder) choose(guards []lit, choices []*value) *value {
	e.tick(len(choices))
	if isScalar(choices[0]) {
		return &value{form: number, n: e.b.Select(guards, e.integers(choices))}
	}
	e.parts(choices[0])
	first, _ := choices[0].resolve()
	result := &value{form: first.form, parts: make([]*value, len(first.parts))}
	for i := range result.parts {
		var partGuards []lit
		var parts []*value
		for j, choice := range choices {
			if first.form == tuple || i == 0 || e.onSide(choice, i-1) != circuit.False {
				partGuards, parts = append(partGuards, guards[j]), append(parts, e.parts(choice)[i])
			}
		}
		if parts != nil {
			result.parts[i] = e.choose(partGuards, parts)
		}
	}
	return result
}
