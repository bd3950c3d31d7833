package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/cnf/internal/finite"
	"github.com/skanren/skanren/frontend/core"
)

// lookUp adds the goal that args are a row of t.
func (s *scope) lookUp(t *table, args []*value) {
	if s.failed = s.failed || t.rows == 0; s.failed {
		return
	}
	columns := make([]*value, 0, t.width)
	for i, arg := range args {
		columns = s.columns(columns, arg, t.types[i])
	}
	s.add(task{kind: tableTask, table: t, args: columns})
}

// columns appends a scalar, or nil, for each cell of v.
func (e *Encoder) columns(columns []*value, v *value, t *core.Type) []*value {
	switch {
	case v == nil:
		return append(columns, make([]*value, t.Width())...)
	case t.Scalar():
		return append(columns, v)
	}
	parts := e.parts(v)
	for i, part := range parts {
		if t.Kind() == core.Sum && i > 0 {
			if side, known := constant(parts[0]); known && side != int64(i-1) {
				part = nil
			}
		}
		columns = e.columns(columns, part, e.partType(t, i))
	}
	return columns
}

// reduceLookup narrows the scope's cells to the values that some row allows.
// It takes no account of outer unknowns: following those from level to level
// of a recursion is the solver's work.
func (s *scope) reduceLookup(t *task) (done bool) {
	if s.exact {
		return false
	}
	type openColumn struct {
		column    int
		shift     int64
		domain    domain
		supported []int64
	}
	var cells []openColumn
	var stamp int64
	for c, column := range t.args {
		if column == nil || t.table.partial[c] {
			continue
		}
		if cell, shift := column.resolve(); s.owns(cell) {
			cells = append(cells, openColumn{column: c, shift: shift, domain: cell.values()})
			stamp += cell.values().size()
		}
	}
	if stamp == t.stamp || cells == nil {
		return false
	}
	found := s.selectRows(t.table, t.args)
	s.tick(found.most())
	for row := range found.rows() {
		if !slices.ContainsFunc(cells, func(o openColumn) bool { return !o.domain.has(row[o.column] - o.shift) }) {
			for i, o := range cells {
				cells[i].supported = append(o.supported, row[o.column]-o.shift)
			}
		}
	}
	t.stamp = 0
	for _, o := range cells {
		slices.Sort(o.supported)
		supported := slices.Clone(slices.Compact(o.supported))
		// One cell may stand in two columns, and be bound by the first.
		if cell, _ := t.args[o.column].resolve(); s.owns(cell) {
			s.narrowToList(cell, supported)
			t.stamp += int64(len(supported))
		}
	}
	return false
}

// lookupLiteral returns "the columns are a row of t". Besides saying so, it says
// that each value of a column needs a row, which lets unit propagation rule values out.
func (e *Encoder) lookupLiteral(t *table, columns []*value) lit {
	var unknown []int
	var ints []finite.Int
	listed := true
	for c, column := range columns {
		if column == nil {
			continue
		}
		if _, known := constant(column); !known {
			unknown, ints = append(unknown, c), append(ints, e.integer(column))
			listed = listed && !t.partial[c] && !e.integer(column).Binary()
		}
	}
	found := e.selectRows(t, columns)
	e.tick(1 + found.most()/16)
	supports := make([]map[lit][]lit, len(ints))
	for i := range supports {
		supports[i] = map[lit][]lit{}
	}
	var rows []lit
	is := make([]lit, len(ints))
	for row := range found.rows() {
		if len(ints) == 0 {
			return circuit.True
		}
		e.tick(len(ints))
		for i, c := range unknown {
			if is[i] = circuit.True; row[c] != anything {
				is[i] = e.b.Is(ints[i], row[c])
			}
		}
		switch {
		case slices.Contains(is, circuit.False):
		case listed && len(ints) <= 2:
			for i := range ints {
				supports[i][is[i]] = append(supports[i][is[i]], is[len(is)-1-i])
			}
			rows = append(rows[:0], circuit.True)
		default:
			rows = append(rows, e.b.And(is...))
			for i := range ints {
				supports[i][is[i]] = append(supports[i][is[i]], rows[len(rows)-1])
			}
		}
	}
	all := []lit{e.b.Or(rows...)}
	if all[0] == circuit.False {
		return circuit.False
	}
	for i, x := range ints {
		if t.partial[unknown[i]] || x.Binary() {
			continue
		}
		for choice := range x.Choices() {
			option := e.b.Is(x, x.Choice(choice))
			all = append(all, e.b.Or(append(supports[i][option], option.Not())...))
		}
	}
	return e.b.And(all...)
}
