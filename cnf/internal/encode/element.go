package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/cnf/internal/finite"
	"github.com/skanren/skanren/frontend/core"
)

// at returns an array's element. At a key that is not yet known it is a new
// cell, with a task that ties it to the array.
func (s *scope) at(t *core.Term, f *frame) *value {
	array, key := s.term(t.Args[0], f), s.term(t.Args[1], f)
	if position, ok := index(key, t.Args[1].Type); ok {
		return s.parts(array)[position]
	}
	element := s.cell(t.Type)
	s.add(task{kind: atTask, typ: t.Args[1].Type, args: []*value{element, array, key}})
	return element
}

// put returns a changed array. Nested puts are one task, which saves the arrays between them.
func (s *scope) put(t *core.Term, f *frame) *value {
	var writes []*core.Term
	inner := t
	for ; inner.Op == core.Put; inner = inner.Args[0] {
		writes = append(writes, inner.Args[2], inner.Args[1])
	}
	writes = append(writes, inner)
	slices.Reverse(writes)
	rest := s.write(s.terms(writes, f), t.Args[1].Type)
	if len(rest) == 1 {
		return rest[0]
	}
	changed := s.cell(t.Type)
	s.add(task{kind: putTask, typ: t.Args[1].Type, args: append([]*value{changed}, rest...)})
	return changed
}

// write takes an array, and then keys and elements in turn. It carries out the
// writes up to the first unknown key, and returns what is left in the same form.
func (s *scope) write(args []*value, keys *core.Type) []*value {
	var parts []*value
	rest := args[1:]
	for ; len(rest) > 0; rest = rest[2:] {
		position, known := index(rest[0], keys)
		if !known {
			break
		}
		if parts == nil {
			parts = slices.Clone(s.parts(args[0]))
		}
		parts[position] = rest[1]
	}
	if parts == nil {
		return args
	}
	s.hold(valueBytes + 8*len(parts))
	s.tick(1 + len(parts)/16)
	return append([]*value{{form: tuple, born: s.serial, parts: parts}}, rest...)
}

func (s *scope) reduceElement(t *task) (done bool) {
	result := t.args[0]
	if t.kind == putTask {
		rest := s.write(t.args[1:], t.typ)
		if len(rest) == 1 {
			s.unify(result, rest[0])
			return true
		}
		t.args = append([]*value{result}, rest...)
	} else if position, known := index(t.args[2], t.typ); known {
		s.unify(result, s.parts(t.args[1])[position])
		return true
	}
	const maxNarrowed = 1 << 10
	switch {
	case s.exact && s.allClosed(t.args[1:]) && !s.eachOpen(result, never):
		s.unify(result, s.chosen(t))
		return true
	case s.exact || !t.typ.Scalar() || t.typ.Size() > maxNarrowed:
	case t.kind == atTask:
		s.narrowAt(result, s.parts(t.args[1]), t.args[2])
	default:
		s.narrowPut(s.parts(result), s.parts(t.args[1]), t.args[2:])
	}
	return false
}

// narrowAt keeps the keys whose element can be the result, and the results that some key gives.
func (s *scope) narrowAt(result *value, elements []*value, key *value) {
	if !isScalar(result) {
		return
	}
	var keys []int64
	var sources []*value
	wanted, known := constant(result)
	for i, element := range elements {
		if canBe(key, int64(i)) && (!known || canBe(element, wanted)) {
			keys, sources = append(keys, int64(i)), append(sources, element)
		}
	}
	s.tick(len(elements))
	s.keepOnly(key, keys)
	s.keepAmong(result, sources)
}

// narrowPut shares the elements that no key can reach, and narrows the others.
func (s *scope) narrowPut(results, elements, writes []*value) {
	var sources []*value
	for i, result := range results {
		sources = append(sources[:0], elements[i])
		for w := 0; w < len(writes); w += 2 {
			if position, known := constant(writes[w]); known && position == int64(i) {
				sources = sources[:0]
			}
			if canBe(writes[w], int64(i)) {
				sources = append(sources, writes[w+1])
			}
		}
		s.tick(len(writes))
		if cell, _ := result.resolve(); len(sources) == 1 && s.owns(cell) {
			s.unify(result, sources[0])
		} else if isScalar(result) {
			s.keepAmong(result, sources)
		}
	}
}

// keyGuards returns, for each key of type t, "key is that one".
func (e *Encoder) keyGuards(key *value, t *core.Type) []lit {
	guards := make([]lit, t.Size())
	for i := range guards {
		guards[i] = e.equal(key, e.literalValue(t.Nth(int64(i))))
	}
	return guards
}

// sources calls visit for each part of an at's or a put's result, with the values
// that it may be copied from and the conditions for that, of which one is true.
func (e *Encoder) sources(t *task, visit func(part int, guards []lit, values []*value)) {
	elements := e.parts(t.args[1])
	if t.kind == atTask {
		visit(0, e.keyGuards(t.args[2], t.typ), elements)
		return
	}
	var keys [][]lit
	for w := 2; w < len(t.args); w += 2 {
		keys = append(keys, e.keyGuards(t.args[w], t.typ))
	}
	for i, element := range elements {
		var guards []lit
		var values []*value
		untouched := circuit.True
		for w, key := range slices.Backward(keys) {
			guards, values = append(guards, e.b.And(untouched, key[i])), append(values, t.args[3+2*w])
			untouched = e.b.And(untouched, key[i].Not())
		}
		visit(i, append(guards, untouched), append(values, element))
	}
}

// elementLiteral encodes an at or a put whose key is unknown.
func (s *scope) elementLiteral(t *task) lit {
	results := t.args[:1]
	if t.kind == putTask {
		results = s.parts(t.args[0])
	}
	var cases []lit
	s.sources(t, func(part int, guards []lit, values []*value) {
		equal := s.equal
		if s.makeCopy(results[part], values) {
			equal = func(a, b *value) lit { return s.b.Copies(s.integer(a), s.integer(b)) }
		}
		for i, guard := range guards {
			if guard != circuit.False {
				cases = append(cases, s.b.Implies(guard, equal(results[part], values[i])))
			}
		}
	})
	return s.b.And(cases...)
}

// makeCopy spares an open result the clauses of a one-hot unknown, if it is to
// equal one of some others: it is one-hot because they are.
func (s *scope) makeCopy(result *value, sources []*value) bool {
	cell, _ := result.resolve()
	if !s.owns(cell) || !cell.typ.Scalar() || cell.values().size() > maxOneHot {
		return false
	}
	if slices.ContainsFunc(s.integers(sources), finite.Int.Binary) || !s.owns(cell) {
		return false
	}
	if d := cell.values(); d.listed != nil {
		cell.n = s.b.Copy(d.listed)
	} else {
		cell.n = s.b.Copy(s.b.Range(d.size())).Plus(d.low)
	}
	cell.form = number
	return true
}

// chosen returns the result of an at or a put as a function of its closed arguments.
func (e *Encoder) chosen(t *task) *value {
	var parts []*value
	e.sources(t, func(_ int, guards []lit, values []*value) { parts = append(parts, e.choose(guards, values)) })
	if t.kind == atTask {
		return parts[0]
	}
	return &value{form: tuple, parts: parts}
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
