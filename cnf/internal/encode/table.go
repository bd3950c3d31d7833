package encode

import (
	"cmp"
	"iter"
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// A table is a set of constant rows, with a column for each cell of its types.
type table struct {
	types       []*core.Type
	rows, width int
	cells       []int64
	partial     []bool    // the column lies in a side of a sum, and so may hold anything
	indexes     [][]entry // for each column, nil until it is needed
}

// anything stands in the cells of an absent side, and for an argument that is not a constant.
const anything = -1

type entry struct {
	value int64
	row   int
}

func (e *Encoder) newTable(types []*core.Type, rows int, cells []int64) *table {
	t := &table{types: types, rows: rows, cells: cells}
	for _, typ := range types {
		e.addColumns(t, typ, false)
	}
	t.width, t.indexes = len(t.partial), make([][]entry, len(t.partial))
	if slices.Contains(t.partial, true) {
		t.cells = slices.Clone(cells)
		for rest := t.cells[:rows*t.width]; len(rest) > 0; {
			for _, typ := range types {
				markAbsent(core.Value{Type: typ, Cells: rest[:typ.Width()]})
				rest = rest[typ.Width():]
			}
		}
	}
	return t
}

func (e *Encoder) addColumns(t *table, typ *core.Type, partial bool) {
	if typ.Scalar() {
		t.partial = append(t.partial, partial)
		if typ.Size() <= 8*int64(t.rows) {
			e.listedSizes[typ.Size()] = true
		}
		return
	}
	for i := range partCount(typ) {
		e.addColumns(t, e.partType(typ, i), partial || typ.Kind() == core.Sum && i > 0)
	}
}

func markAbsent(v core.Value) {
	a, _ := v.Type.Parts()
	switch v.Type.Kind() {
	case core.Sum:
		inner, right := v.Side()
		markAbsent(inner)
		absent := v.Cells[1+a.Width():]
		if right {
			absent = v.Cells[1 : 1+a.Width()]
		}
		for i := range absent {
			absent[i] = anything
		}
	case core.Prod:
		first, second := v.Pair()
		markAbsent(first)
		markAbsent(core.Value{Type: second.Type, Cells: second.Cells[:second.Type.Width()]})
	case core.Array:
		for key := range a.Size() {
			markAbsent(v.At(key))
		}
	}
}

// A selection is the rows of a table that agree with the constants among some arguments.
type selection struct {
	table   *table
	wanted  []int64
	indexed bool
	entries []entry // if indexed: the rows that agree in one column
}

func (e *Encoder) selectRows(t *table, columns []*value) selection {
	const fewRows = 8
	found := selection{table: t, wanted: make([]int64, t.width)}
	for c, column := range columns {
		found.wanted[c] = anything
		if column == nil {
			continue
		}
		n, known := constant(column)
		if !known {
			continue
		}
		if found.wanted[c] = n; t.partial[c] || t.rows <= fewRows {
			continue
		}
		if entries := e.entries(t, c, n); !found.indexed || len(entries) < len(found.entries) {
			found.indexed, found.entries = true, entries
		}
	}
	return found
}

// entries returns the rows that have n in a column.
func (e *Encoder) entries(t *table, column int, n int64) []entry {
	if t.indexes[column] == nil {
		index := make([]entry, t.rows)
		for row := range index {
			index[row] = entry{t.cells[row*t.width+column], row}
		}
		e.kept += 16 * int64(t.rows)
		sorted := 0
		slices.SortFunc(index, func(a, b entry) int {
			if sorted++; sorted%(1<<20) == 0 {
				e.check()
			}
			return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.row, b.row))
		})
		t.indexes[column] = index
	}
	index := t.indexes[column]
	byValue := func(a entry, n int64) int { return cmp.Compare(a.value, n) }
	start, _ := slices.BinarySearchFunc(index, n, byValue)
	length, _ := slices.BinarySearchFunc(index[start:], n+1, byValue)
	return index[start : start+length]
}

// most returns a number that the selected rows do not exceed.
func (s selection) most() int {
	if s.indexed {
		return len(s.entries)
	}
	return s.table.rows
}

func (s selection) rows() iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		t := s.table
	next:
		for i := range s.most() {
			if s.indexed {
				i = s.entries[i].row
			}
			row := t.cells[i*t.width : (i+1)*t.width]
			for c, n := range s.wanted {
				if n != anything && row[c] != anything && row[c] != n {
					continue next
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}
