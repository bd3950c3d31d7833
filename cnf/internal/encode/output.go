package encode

import (
	"math/bits"
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/cnf/internal/finite"
	"github.com/skanren/skanren/frontend/core"
)

// A Cell says how to read one cell of a value from a model: it is Base plus the
// weights of the literals that are true.
type Cell struct {
	OneHot   bool // exactly one of the literals is true
	Base     int64
	Weights  []int64
	Literals []int32
}

// A Call is a recursive call that a model may make.
type Call struct {
	Relation *core.Relation
	Used     Cell // 1 if it does
	Cells    []Cell
}

// Output is clauses, and how to read their models.
type Output struct {
	circuit.Clauses
	Answer []Cell
	Calls  []Call
	Loops  *Loops // nil unless a model needs that check
}

// A Reach says which derivations a set of clauses allows.
type Reach uint8

// The reaches.
const (
	Unrolled Reach = iota // those within the levels that are unrolled
	Newest                // those of them that were out of reach before the last Deepen
	Beyond                // those that go past the levels, where every call succeeds
)

// A reader collects the literals that cells are read from, before they have numbers.
type reader struct {
	*Encoder
	fixed   bool // symmetry breaking must leave the values alone
	outputs []lit
	cells   []Cell // whose Literals are positions in outputs
}

// Clauses returns the circuit as it stands, in conjunctive normal form. The
// output has Calls only if they are asked for.
func (e *Encoder) Clauses(reach Reach, withCalls bool) (_ Output, err error) {
	defer e.catch(&err)
	r := reader{Encoder: e, fixed: e.query.Limit != 1, cells: make([]Cell, 0, e.query.Width())}
	r.row(e.query.Relation, e.answer)
	var calls []Call
	for _, s := range e.expanded {
		for _, head := range s.heads {
			if withCalls {
				r.add(false, []int64{1}, []lit{head.used})
				r.row(head.relation.Relation, head.args)
				calls = append(calls, Call{Relation: head.relation.standsFor})
			}
		}
	}
	roots := e.frontierConditions(reach)
	if ordering := e.b.BreakSymmetry(); len(ordering) > 0 {
		roots = append(roots, ordering...)
		e.note("interchangeable values were put in order")
	}
	e.check()
	loops, read := e.loops()
	clauses, numbers, err := e.b.Tseitin(e.ctx, roots, slices.Concat(r.outputs, read))
	if err != nil {
		return Output{}, interrupted(e.ctx)
	}
	for _, cell := range r.cells {
		for i, position := range cell.Literals {
			cell.Literals[i] = numbers[position]
		}
	}
	if loops != nil {
		loops.number(read, numbers[len(r.outputs):])
	}
	width := e.query.Width()
	rest := r.cells[width:]
	for i := range calls {
		end := 1 + calls[i].Relation.Width()
		calls[i].Used, calls[i].Cells, rest = rest[0], rest[1:end], rest[end:]
	}
	return Output{clauses, r.cells[:width], calls, loops}, nil
}

func (e *Encoder) frontierConditions(reach Reach) []lit {
	if reach == Beyond {
		return append(e.noRepeats(), e.b.Or(e.waiting()...))
	}
	var conditions []lit
	for _, used := range e.waiting() {
		conditions = append(conditions, used.Not())
	}
	if reach == Newest && e.passed != nil {
		conditions = append(conditions, e.b.Or(e.passed...))
	}
	return conditions
}

// row adds the cells of a relation's arguments, or zeros if there are none.
func (r *reader) row(relation *core.Relation, args []*value) {
	for i, param := range relation.Params() {
		if args == nil {
			r.value(nil, param.Type, circuit.False)
		} else {
			r.value(args[i], param.Type, circuit.True)
		}
	}
}

// value adds the cells of v. They read as zeros where v is not present, so that
// the junk in the absent side of a sum does not give one answer two codes.
func (r *reader) value(v *value, t *core.Type, present lit) {
	r.tick(1)
	switch {
	case present == circuit.False:
		r.cells = append(r.cells, make([]Cell, t.Width())...)
	case t.Scalar():
		r.scalar(r.b.Code(r.integer(v), r.fixed), t, present)
	default:
		for i, part := range r.parts(v) {
			here := present
			if t.Kind() == core.Sum && i > 0 {
				here = r.b.And(present, r.onSide(v, i-1))
			}
			r.value(part, r.partType(t, i), here)
		}
	}
}

func (r *reader) scalar(code finite.Code, t *core.Type, present lit) {
	weights, lits := make([]int64, 0, len(code.Lits)), make([]lit, 0, len(code.Lits))
	for i, l := range code.Lits {
		switch {
		case code.Values == nil && i < bits.Len64(uint64(t.Size()-1)):
			weights, lits = append(weights, 1<<i), append(lits, r.b.And(present, l))
		case code.Values != nil && code.Values[i] >= 0 && code.Values[i] < t.Size():
			weights, lits = append(weights, code.Values[i]), append(lits, r.b.And(present, l))
		}
	}
	if code.Values != nil && present != circuit.True {
		if len(weights) == 0 || weights[0] != 0 {
			weights, lits = slices.Insert(weights, 0, 0), slices.Insert(lits, 0, circuit.False)
		}
		lits[0] = r.b.Or(lits[0], present.Not())
	}
	r.add(code.Values != nil, weights, lits)
}

func (r *reader) add(oneHot bool, weights []int64, lits []lit) {
	cell := Cell{OneHot: oneHot, Weights: weights[:0], Literals: make([]int32, 0, len(lits))}
	for i, l := range lits {
		switch {
		case l == circuit.True && oneHot:
			r.cells = append(r.cells, Cell{Base: weights[i]})
			return
		case l == circuit.True:
			cell.Base += weights[i]
		case l != circuit.False:
			cell.Weights, cell.Literals = append(cell.Weights, weights[i]), append(cell.Literals, int32(len(r.outputs)))
			r.outputs = circuit.Push(r.outputs, l)
		}
	}
	r.cells = append(r.cells, cell)
}
