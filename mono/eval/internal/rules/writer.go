package rules

import (
	"slices"
	"unsafe"

	"github.com/skanren/skanren/mono/eval/internal/budget"
)

// minTable is how many constant rules are better joined as a table.
const minTable = 5

// A writer turns drafts into the rules of one relation.
type writer struct {
	*lowering
	relation  *Relation
	columns   []Operand
	constants Constants
}

func (l *lowering) writer(r *Relation, columns []Operand) *writer {
	r.guards = l.guards(columns)
	return &writer{lowering: l, relation: r, columns: columns}
}

// guards returns the guards among some variables, which it numbers from 0.
func (l *lowering) guards(columns []Operand) []Atom {
	for i, o := range columns {
		l.cells[o.Var()].renamed = Var(i)
	}
	defer l.forget(columns)
	var guards []Atom
	for i, o := range columns {
		for _, absent := range l.cells[o.Var()].absent {
			if tag := l.cells[absent[0].Var()].renamed; tag != 0 {
				guards = append(guards, builtin(Guard, tag, absent[1], Var(i)))
			}
		}
	}
	return guards
}

func (w *writer) add(d *draft) {
	if d.weight == Zero {
		return
	}
	for _, rule := range w.unfold(w.Simplify(w.finish(d)), (*Relation).canUnfold) {
		if len(rule.Atoms) > 0 || len(rule.Sizes) > 0 {
			w.keep(w.relation, rule)
			continue
		}
		account, c := w.Budget.For(w.source), &w.constants
		c.Weights = budget.Append(account, c.Weights, rule.Weight)
		for _, o := range rule.Head {
			c.Cells = budget.Append(account, c.Cells, int64(o))
		}
	}
}

// finish returns d as a rule with variables of its own.
func (w *writer) finish(d *draft) *Rule {
	rule := &Rule{Weight: d.weight, Atoms: make([]Atom, 0, len(d.atoms)+len(w.relation.guards))}
	var variables []Operand
	rename := func(operands []Operand) []Operand {
		operands = slices.Clone(operands)
		for i, o := range operands {
			if !o.IsVar() {
				continue
			}
			c := &w.cells[o.Var()]
			if c.renamed == 0 {
				c.renamed = Var(len(variables))
				variables, rule.Sizes = append(variables, o), append(rule.Sizes, c.size)
			}
			operands[i] = c.renamed
		}
		return operands
	}
	rule.Head = rename(w.columns)
	for _, a := range d.atoms {
		a.Args = rename(a.Args)
		rule.Atoms = append(rule.Atoms, a)
	}
	w.forget(variables)
	rule.Atoms = append(rule.Atoms, w.relation.guards...)
	return rule
}

// close adds the constant rules, as a table if there are many.
func (w *writer) close() {
	r, c := w.relation, w.constants
	if len(c.Weights) >= minTable {
		w.keep(r, copyRule(&Relation{Source: r.Source, Sizes: r.Sizes, Constants: &c, guards: r.guards}))
		return
	}
	for i, weight := range c.Weights {
		w.keep(r, &Rule{Head: Constant(c.Cells[i*len(r.Sizes):][:len(r.Sizes)]), Weight: weight})
	}
	r.Rules = w.merge(r.Rules)
}

// keep adds a rule to r for good.
func (p *Program) keep(r *Relation, rule *Rule) {
	p.Budget.Use(int64(unsafe.Sizeof(*rule))+atomBytes*int64(cap(rule.Atoms))+16*int64(rule.operands()), r.Source)
	r.Rules = append(r.Rules, rule)
	for i := range rule.Atoms {
		if a := &rule.Atoms[i]; r.Part && a.Joins() && a.Relation.stratum == p.stratum {
			r.stratum = p.stratum
		}
	}
}
