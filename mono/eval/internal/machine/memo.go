package machine

import (
	"github.com/skanren/skanren/mono/eval/internal/budget"
	"github.com/skanren/skanren/mono/eval/internal/plan"
	"github.com/skanren/skanren/mono/eval/internal/rules"
	"github.com/skanren/skanren/mono/eval/internal/table"
)

// A ruleSet runs the rules of a relation without recursion, given some columns of the head.
type ruleSet[W any] struct {
	m        *Machine[W]
	relation *rules.Relation
	key      []int
	output   output[W]
	programs []*program[W] // for each rule, once it has been run

	// Among many rules, those whose head has a constant for the key's first cell are looked up.
	byConstant map[int64][]int
	general    []int
}

func (m *Machine[W]) ruleSet(r *rules.Relation, key []int, out output[W]) *ruleSet[W] {
	s := &ruleSet[W]{m: m, relation: r, key: key, output: out, programs: make([]*program[W], len(r.Rules))}
	if len(key) > 0 && len(r.Rules) > manyRules {
		s.byConstant = map[int64][]int{}
	}
	for i, rule := range r.Rules {
		if s.byConstant == nil || rule.Head[key[0]].IsVar() {
			s.general = append(s.general, i)
		} else {
			cell := int64(rule.Head[key[0]])
			s.byConstant[cell] = append(s.byConstant[cell], i)
		}
	}
	return s
}

// run sends the derivations for a key to the output, until that has had enough.
func (s *ruleSet[W]) run(key []int64) {
	caller := s.m.enter(s.relation)
	s.m.budget.Step(1)
	if s.byConstant == nil || s.runRules(s.byConstant[key[0]], key) {
		s.runRules(s.general, key)
	}
	s.m.leave(caller)
}

func (s *ruleSet[W]) runRules(numbers []int, key []int64) bool {
	for _, i := range numbers {
		if s.programs[i] == nil {
			start := plan.Start{Given: s.key, Driver: -1}
			s.programs[i] = s.m.program(s.relation.Rules[i], start, s.m.purpose(s.relation), s.output, nil)
		}
		if !s.programs[i].run(key) {
			return false
		}
	}
	return true
}

// A memo is the procedure of a relation without recursion.
type memo[W any] struct {
	rules *ruleSet[W]
	keys  *table.Table
	rows  *store[W]
	ends  []uint32 // of each key's rows, after a zero
}

func (m *Machine[W]) newMemo(r *rules.Relation, key []int) *memo[W] {
	account := m.budget.For(r.Source)
	rows := newStore[W](account, r.Sizes, key, m.purpose(r) != plan.Rows)
	if !rows.weighted {
		rows.Unnumber()
	}
	out := into(rows, func(head []int64, weight W) bool {
		m.add(rows, head, weight)
		return true
	})
	return &memo[W]{rules: m.ruleSet(r, key, out), keys: table.New(account, table.Pick(r.Sizes, key), nil), rows: rows, ends: []uint32{0}}
}

func (p *memo[W]) solve(key []int64) selection[W] {
	number, added := p.keys.Insert(key)
	if added {
		p.rows.Seal()
		p.rules.run(key)
		p.ends = budget.Append(p.rows.account, p.ends, uint32(p.rows.Len))
	}
	return selection[W]{store: p.rows, from: int(p.ends[number]), to: int(p.ends[number+1])}
}

// worthKeeping is how many steps a single row must cost to be remembered.
const worthKeeping = 64

// A point weighs single rows of a relation without recursion. A search asks for
// very many, so it remembers only the costly ones.
type point[W any] struct {
	rules *ruleSet[W]
	kept  *store[W]
	sum   W
}

func (m *Machine[W]) point(r *rules.Relation) *point[W] {
	p := m.points[r]
	if p != nil {
		return p
	}
	p = &point[W]{}
	add := func(_ []int64, weight W) bool {
		p.sum = m.ring.Add(p.sum, weight)
		return true
	}
	if m.purpose(r) == plan.Rows {
		add = func([]int64, W) bool {
			p.sum = m.one
			return false
		}
	}
	p.rules = m.ruleSet(r, rules.Complement(nil, len(r.Sizes)), output[W]{add: add})
	m.points[r] = p
	return p
}

func (p *point[W]) weigh(row []int64) (W, bool) {
	m, r := p.rules.m, p.rules.relation
	if p.kept != nil {
		if number := p.kept.Find(row); number >= 0 {
			return m.weight(p.kept, number)
		}
	}
	before := m.budget.Steps()
	p.sum = m.zero
	p.rules.run(row)
	account := m.budget.For(r.Source)
	m.checkRange(account, p.sum)
	if m.budget.Steps()-before > worthKeeping {
		if p.kept == nil {
			p.kept = newStore[W](account, r.Sizes, nil, true)
		}
		m.add(p.kept, row, p.sum)
	}
	return p.sum, !m.isZero(p.sum)
}
