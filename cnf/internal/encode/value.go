package encode

import (
	"encoding/binary"
	"math"

	"github.com/skanren/skanren/cnf/internal/finite"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono"
)

type form uint8

const (
	open   form = iota // a cell of type typ that nothing has decided
	alias              // target, plus shift if it is a scalar
	number             // n
	tuple              // parts: the two of a pair, or an array's values
	sum                // parts: tag, left, right; a side that is surely absent may be nil
)

// A value is a symbolic value. The absent side of a sum holds junk: nothing
// may depend on it, and where the side is known to be absent, nothing may even read it.
type value struct {
	form form
	// born is the serial of the scope that made the value. Only that scope binds
	// its cells, so a value has no open cell of any later scope in it.
	born        int32
	name        int32 // 0 until a key needs one
	closedParts int32
	mark        int32 // scratch, for clusters

	typ    *core.Type
	domain *domain // of an open scalar; nil for the whole type
	target *value
	shift  int64
	n      finite.Int
	parts  []*value
}

const valueBytes = 96

// maxOneHot is the size up to which every unknown is one-hot.
const maxOneHot = 256

// resolve returns what v stands for, and for a scalar what to add to that.
func (v *value) resolve() (_ *value, shift int64) {
	for ; v.form == alias; v = v.target {
		shift += v.shift
	}
	return v, shift
}

// constant returns a scalar's value, if that is known.
func constant(v *value) (int64, bool) {
	v, shift := v.resolve()
	if v.form != number {
		return 0, false
	}
	n, ok := v.n.Const()
	return n + shift, ok
}

// constant returns the scalar n. Small ones are shared.
func (e *Encoder) constant(n int64) *value {
	const shared = 1 << 22
	if n < 0 || n >= shared {
		return &value{form: number, n: finite.Const(n)}
	}
	if int(n) >= len(e.constants) {
		e.constants = append(e.constants, make([]*value, int(n)+1)...)
	}
	if e.constants[n] == nil {
		e.constants[n] = &value{form: number, n: finite.Const(n)}
	}
	return e.constants[n]
}

// literalValue returns the value that stands for v.
func (e *Encoder) literalValue(v core.Value) *value {
	switch v.Type.Kind() {
	case core.Sum:
		inner, right := v.Side()
		return e.injected(0, e.literalValue(inner), right)
	case core.Prod:
		first, second := v.Pair()
		return &value{form: tuple, parts: []*value{e.literalValue(first), e.literalValue(second)}}
	case core.Array:
		parts := make([]*value, partCount(v.Type))
		for key := range parts {
			parts[key] = e.literalValue(v.At(int64(key)))
		}
		return &value{form: tuple, parts: parts}
	}
	return e.constant(v.Cells[0])
}

func (e *Encoder) injected(born int32, inner *value, right bool) *value {
	if right {
		return &value{form: sum, born: born, parts: []*value{e.constant(1), nil, inner}}
	}
	return &value{form: sum, born: born, parts: []*value{e.constant(0), inner, nil}}
}

func (s *scope) shifted(v *value, by int64) *value {
	if n, ok := constant(v); ok {
		return s.constant(n + by)
	}
	s.hold(valueBytes)
	return &value{form: alias, born: s.serial, target: v, shift: by}
}

// partCount returns the number of parts in a value of a type that is not scalar.
func partCount(t *core.Type) int {
	switch t.Kind() {
	case core.Sum:
		return 3
	case core.Array:
		keys, _ := t.Parts()
		return int(keys.Size())
	}
	return 2
}

// partType returns the type of one of those parts.
func (e *Encoder) partType(t *core.Type, part int) *core.Type {
	a, b := t.Parts()
	switch {
	case t.Kind() == core.Sum && part == 0:
		return e.tagType
	case t.Kind() == core.Sum && part == 1, t.Kind() == core.Prod && part == 0:
		return a
	}
	return b
}

// parts returns the parts of a value that is not a scalar. An open cell gets open parts.
func (e *Encoder) parts(v *value) []*value {
	if v, _ = v.resolve(); v.form != open {
		return v.parts
	}
	const batch = 1 << 12 // cells are allocated together, but not so many that a budget is overshot
	parts := make([]*value, partCount(v.typ))
	for start := 0; start < len(parts); start += batch {
		cells := make([]value, min(batch, len(parts)-start))
		for i := range cells {
			cells[i] = value{born: v.born, typ: e.partType(v.typ, start+i)}
			parts[start+i] = e.simplest(&cells[i])
		}
		e.hold(len(cells) * (8 + valueBytes))
		e.tick(len(cells))
	}
	v.form, v.parts = tuple, parts
	if v.typ.Kind() == core.Sum {
		v.form = sum
		for side, part := range v.parts[1:] {
			if part == nil {
				v.parts[0] = e.constant(int64(1 - side))
			}
		}
	}
	return v.parts
}

// simplest returns a new cell, or the only value it can have, or nil if it can have none.
func (e *Encoder) simplest(cell *value) *value {
	switch {
	case cell.typ.Size() == 0:
		return nil
	case cell.typ.Size() == 1 && cell.typ.Scalar():
		return e.constant(0)
	}
	return cell
}

// integer returns a scalar in the circuit. An open cell becomes a new unknown.
func (e *Encoder) integer(v *value) finite.Int {
	v, shift := v.resolve()
	if v.form == open {
		if v.born >= e.floor {
			// The solver could pick its value, and so make a true condition false.
			panic(stopped{&mono.Incomplete{Reason: "a condition could not be encoded exactly, which is a fault in skanren; --engine eval may answer"}})
		}
		d := v.values()
		switch size := d.size(); {
		case d.listed != nil:
			v.n = e.b.OneHot(d.listed)
		case size <= maxOneHot || e.listedSizes[v.typ.Size()]:
			v.n = e.b.OneHot(e.b.Range(size)).Plus(d.low)
		default:
			v.n = e.b.Binary(size).Plus(d.low)
		}
		v.form = number
		e.tick(int(min(d.size(), maxOneHot)))
	}
	return v.n.Plus(shift)
}

// cells appends the cells of v, of type t, if it is a constant.
func cells(row []int64, v *value, t *core.Type) ([]int64, bool) {
	if t.Scalar() {
		// A shifted value can leave its type, in a scope that is then about to fail.
		n, ok := constant(v)
		return append(row, n), ok && n >= 0 && n < t.Size()
	}
	if v, _ = v.resolve(); v.form == open {
		return row, false
	}
	a, b := t.Parts()
	ok := true
	switch t.Kind() {
	case core.Sum:
		side, known := constant(v.parts[0])
		if !known {
			return row, false
		} else if side == 1 {
			return cells(append(append(row, 1), make([]int64, a.Width())...), v.parts[2], b)
		}
		row, ok = cells(append(row, 0), v.parts[1], a)
		return append(row, make([]int64, b.Width())...), ok
	case core.Prod:
		if row, ok = cells(row, v.parts[0], a); ok {
			return cells(row, v.parts[1], b)
		}
	default:
		for i := 0; ok && i < len(v.parts); i++ {
			row, ok = cells(row, v.parts[i], b)
		}
	}
	return row, ok
}

// index returns the position in t of a key, if it is a constant.
func index(key *value, t *core.Type) (int64, bool) {
	if key == nil {
		return 0, false
	}
	if t.Scalar() {
		n, ok := constant(key)
		return n, ok && n >= 0 && n < t.Size()
	}
	row, ok := cells(nil, key, t)
	if !ok {
		return 0, false
	}
	return core.Value{Type: t, Cells: row}.Index(), true
}

// noFloor is the floor while no exact scope is in progress.
const noFloor = math.MaxInt32

// frozen returns v as it is now, whatever the scopes from the given serial on
// later undo. It must have none of their open cells. What is new is born at born.
func (e *Encoder) frozen(v *value, from, born int32) *value {
	if v == nil || v.born < from {
		return v
	}
	if n, ok := constant(v); ok {
		return e.constant(n)
	}
	root, shift := v.resolve()
	switch {
	case shift != 0:
		return &value{form: alias, born: born, target: e.frozen(root, from, born), shift: shift}
	case root.born < from:
		return root
	case root.form == number:
		return &value{form: number, n: root.n}
	}
	parts := e.parts(root)
	if root.form == sum {
		if side, known := constant(parts[0]); known {
			return e.injected(born, e.frozen(parts[1+side], from, born), side == 1)
		}
	}
	copied := &value{form: root.form, born: born, parts: make([]*value, len(parts))}
	for i, part := range parts {
		copied.parts[i] = e.frozen(part, from, born)
	}
	e.hold(valueBytes + 8*len(parts))
	return copied
}

// key appends bytes that two values share only if they are equal.
func (e *Encoder) key(key []byte, v *value) []byte {
	const manyParts = 64
	if v == nil {
		return append(key, 'x')
	}
	v, shift := v.resolve()
	switch {
	case v.form == number:
		unknown, offset := v.n.ID()
		return binary.AppendVarint(binary.AppendUvarint(append(key, 'n'), uint64(unknown)), offset+shift)
	case v.form == open || len(v.parts) > manyParts && v.born < e.floor && v.born > 0:
		if v.name == 0 {
			e.names++
			v.name = e.names
		}
		return binary.AppendVarint(binary.AppendUvarint(append(key, 'c'), uint64(v.name)), shift)
	}
	e.tick(len(v.parts))
	return append(e.keys(append(key, '('), v.parts), ')')
}

func (e *Encoder) keys(key []byte, values []*value) []byte {
	for _, v := range values {
		key = e.key(key, v)
	}
	return key
}
