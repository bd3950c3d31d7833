package rules

import (
	"math/big"
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// maxUnrolled is how many copies of the bodies of foralls a program may have.
const maxUnrolled = 1 << 16

// forall multiplies d by the product of body over the values of vars at which
// all the conditions hold.
func (l *lowering) forall(vars []int, conditions []core.Goal, body core.Goal, d *draft) {
	switch g := body.(type) {
	case *core.When:
		l.forall(vars, append(slices.Clip(conditions), g.Cond), g.Body, d)
		return
	case *core.Forall:
		if len(conditions) == 0 {
			l.forall(slices.Concat(vars, g.Vars), nil, g.Body, d)
			return
		}
	case *core.Conj:
		if len(conditions) == 0 || len(g.Goals) < 2 {
			for _, inner := range g.Goals {
				l.forall(vars, conditions, inner, d)
			}
			return
		}
	}
	if d.weight == Zero || slices.ContainsFunc(vars, func(v int) bool { return l.source.Vars[v].Type.Size() == 0 }) {
		return
	}
	vars, repeats := l.dropUnused(vars, append(slices.Clip(conditions), body))

	outer, domain := len(l.cells), newDraft()
	var bound []Operand
	for _, v := range vars {
		l.declare(v, domain)
		bound = append(bound, l.values[v]...)
	}
	for _, g := range conditions {
		l.add(domain, l.condition(g))
	}
	key := l.mentioned(outer, domain)
	rows := l.part(slices.Concat(key, bound), domain).Relation
	rows.Set = true
	if len(key) == 0 && repeats.BitLen() == 1 && l.unroll(vars, len(conditions) > 0, rows, body, d) {
		return
	}

	inner := newDraft()
	l.goal(body, inner)
	bodyKey := l.mentioned(outer, inner)
	factor := l.power(l.part(slices.Concat(bodyKey, bound), inner), repeats)
	if factor.Relation.stratum == l.stratum {
		l.add(d, l.chain(outer, rows, key, bound, factor))
		return
	}
	product := Atom{Kind: Forall, Relation: rows, Key: len(key), Body: factor.Relation, Args: slices.Concat(key, bodyKey)}
	if len(conditions) == 0 && len(vars) > 0 {
		product.Relation, product.Type = nil, l.tuple(vars)
	}
	l.add(d, product)
}

// dropUnused returns the variables that the goals mention, and how many values
// the others have together.
func (l *lowering) dropUnused(vars []int, goals []core.Goal) (used []int, repeats *big.Int) {
	mentioned := map[int]bool{}
	var mention func(terms []*core.Term)
	mention = func(terms []*core.Term) {
		l.Budget.Step(1)
		for _, t := range terms {
			if t.Op == core.Variable {
				mentioned[int(t.N)] = true
			}
			mention(t.Args)
		}
	}
	core.Walk(&core.Conj{Goals: goals}, func(g core.Goal) bool {
		switch g := g.(type) {
		case *core.Call:
			mention(g.Args)
		case *core.Compare:
			mention(g.Args)
		}
		return true
	})
	repeats = big.NewInt(1)
	for _, v := range vars {
		if mentioned[v] {
			used = append(used, v)
		} else if !l.Boolean {
			repeats.Mul(repeats, l.size(l.source.Vars[v].Type))
		}
	}
	return used, repeats
}

// size returns the exact number of t's values.
func (l *lowering) size(t *core.Type) *big.Int {
	if t.Size() < core.Huge {
		return big.NewInt(t.Size())
	}
	a, b := t.Parts()
	size := l.size(b)
	switch t.Kind() {
	case core.Sum:
		return size.Add(size, l.size(a))
	case core.Prod:
		return size.Mul(size, l.size(a))
	}
	// Each bit of a power becomes a relation.
	l.Budget.Use(a.Size()*int64(size.BitLen())*8*atomBytes, l.source)
	return size.Exp(size, big.NewInt(a.Size()), nil)
}

func (l *lowering) tuple(vars []int) *core.Type {
	if len(vars) == 1 {
		return l.source.Vars[vars[0]].Type
	}
	return core.ProdType(l.source.Vars[vars[0]].Type, l.tuple(vars[1:]))
}

// power returns a call that weighs the n-th power of the given one, by squaring.
func (l *lowering) power(call Atom, n *big.Int) Atom {
	result := call
	for bit := n.BitLen() - 2; bit >= 0; bit-- {
		square := newDraft(result, result)
		if n.Bit(bit) == 1 {
			l.add(square, call)
		}
		result = l.part(call.Args, square)
	}
	return result
}

// unroll writes one copy of body for each of the rows, if there are arrays to
// search for: each copy then tests a few cells, as soon as those are known.
func (l *lowering) unroll(vars []int, filtered bool, rows *Relation, body core.Goal, d *draft) bool {
	if !l.Unfold || !l.arrays || len(vars) == 0 || !filtered && l.tuple(vars).Size() > maxUnrolled {
		return false
	}
	cells, n := l.Engine.List(rows)
	if l.unrolled+n > maxUnrolled {
		return false
	}
	l.unrolled += n
	for range n {
		for _, v := range vars {
			width := len(l.values[v])
			l.values[v], cells = Constant(cells[:width]), cells[width:]
		}
		l.goal(body, d)
	}
	return true
}

// chain returns a call that is the product of a recursive factor over the rows
// for a key. It multiplies them in one at a time, by rules that the fixpoint runs:
//
//	first(x, 0)
//	waiting(x, n, y) if first(x, n) and y is the n-th row for x
//	first(x, n+1)    if waiting(x, n, y) and factor(x, y)
func (l *lowering) chain(outer int, rows *Relation, key, bound []Operand, factor Atom) Atom {
	const manyRows = 1 << 31
	x := l.mentioned(outer, newDraft(builtin(declare, key...), factor))
	n, next := l.variable(manyRows), l.variable(manyRows)
	with := func(extra ...Operand) []Operand { return slices.Concat(x, extra) }
	first, waiting := l.newPart(with(n)), l.newPart(slices.Concat(with(n), bound))
	first.stratum, waiting.stratum = l.stratum, l.stratum
	waits := Atom{Relation: waiting, Args: slices.Concat(with(n), bound)}
	firstN := Atom{Relation: first, Args: with(n)}

	w := l.writer(waiting, waits.Args)
	w.add(newDraft(firstN, Atom{Kind: Nth, Relation: rows, Key: len(key), Args: slices.Concat(key, []Operand{n}, bound)}))
	w.close()
	w = l.writer(first, with(next))
	w.add(newDraft(builtin(equal, next, 0)))
	w.add(newDraft(waits, builtin(Plus, n, 1, next), factor))
	w.close()
	return l.part(x, newDraft(Atom{Kind: Size, Relation: rows, Key: len(key), Args: append(slices.Clone(key), n)}, firstN))
}
