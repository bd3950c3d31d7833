package machine

import "github.com/skanren/skanren/mono/eval/internal/rules"

func (t *thread[W]) register(o rules.Operand) int {
	if o.IsVar() {
		return o.Var()
	}
	return t.constants[o]
}

// cell returns the register of an operand.
func (t *thread[W]) cell(o rules.Operand) *int64 { return &t.registers[t.register(o)] }

// A reader copies some registers into a row.
type reader struct {
	sources []int
	row     []int64
}

func (t *thread[W]) reader(operands []rules.Operand) *reader {
	r := &reader{make([]int, len(operands)), make([]int64, len(operands))}
	for i, o := range operands {
		r.sources[i] = t.register(o)
	}
	return r
}

// read returns the row, which is valid until the next read.
func (r *reader) read(registers []int64) []int64 {
	row := r.row[:len(r.sources)]
	for i, source := range r.sources {
		row[i] = registers[source]
	}
	return row
}

// A matcher gives variables their values from a row, and compares the rest of it.
type matcher struct{ binds, compares []link }

type link struct{ column, register int }

// matcher matches a row against operands, of which those at the known positions,
// in ascending order, have values. If the row was found by those, they are not compared.
func (t *thread[W]) matcher(operands []rules.Operand, known []int, foundByKnown bool) matcher {
	var m matcher
	bound := make(map[rules.Operand]bool)
	for column, o := range operands {
		l := link{column, t.register(o)}
		switch {
		case len(known) > 0 && known[0] == column:
			if known = known[1:]; !foundByKnown {
				m.compares = append(m.compares, l)
			}
		case bound[o] || !o.IsVar():
			m.compares = append(m.compares, l)
		default:
			bound[o], m.binds = true, append(m.binds, l)
		}
	}
	return m
}

func (m *matcher) match(registers, row []int64) bool { return match(m, registers, row) }

func match[Cell int64 | uint32](m *matcher, registers []int64, row []Cell) bool {
	for _, l := range m.binds {
		registers[l.register] = int64(row[l.column])
	}
	for _, l := range m.compares {
		if registers[l.register] != int64(row[l.column]) {
			return false
		}
	}
	return true
}
