package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/cnf/internal/finite"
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
