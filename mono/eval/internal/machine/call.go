package machine

import (
	"slices"

	"github.com/skanren/skanren/mono/eval/internal/plan"
	"github.com/skanren/skanren/mono/eval/internal/rules"
	"github.com/skanren/skanren/mono/eval/internal/table"
)

// A procedure computes a relation's rows for one key at a time.
type procedure[W any] interface {
	// solve makes sure that the selection's store has all the rows for a key. They
	// are the selection's range if it has one, and otherwise to is negative.
	solve(key []int64) selection[W]
}

func (m *Machine[W]) procedure(r *rules.Relation, key []int) procedure[W] {
	name := callKey{r, plan.Spell(key)}
	p := m.procedures[name]
	if p == nil {
		if r.Group != nil {
			p = m.newFixpoint(r, key)
		} else {
			p = m.newMemo(r, key)
		}
		m.procedures[name] = p
	}
	return p
}

// A call is one place where a relation that does not grow any more is read.
type call[W any] struct {
	m            *Machine[W]
	relation     *rules.Relation
	known, early []int

	stored *store[W]
	index  *table.Index // by the known columns

	// The rest is chosen when the call is first made.
	route      plan.Route
	procedure  procedure[W]
	point      *point[W]
	picks      []int // where the route's key is among the known columns
	key        []int64
	flow       *flow[W]
	keys, rows int64 // that the route has had to compute
	spent      int64 // steps
}

func (m *Machine[W]) call(r *rules.Relation, known, early []int) *call[W] {
	c := &call[W]{m: m, relation: r, known: known, early: early}
	if r.Stored() {
		if c.stored = m.stored(r); len(known) > 0 {
			c.index = c.stored.Index(known)
		}
	}
	return c
}

// choose decides how the call is answered.
func (c *call[W]) choose() {
	m := c.m
	route := plan.Route{Relation: m.wholes[c.relation]}
	if route.Relation == nil {
		route = m.planner.Route(c.relation, c.known, c.early)
	}
	if len(route.Key) == 0 {
		m.wholes[c.relation] = route.Relation
	}
	c.flow = m.flow(c.relation, route)
	c.follow(route)
}

func (c *call[W]) follow(route plan.Route) {
	c.route, c.index, c.picks, c.key = route, nil, make([]int, len(route.Key)), make([]int64, len(route.Key))
	for i, column := range route.Key {
		c.picks[i], _ = slices.BinarySearch(c.known, column)
	}
	c.procedure = c.m.procedure(route.Relation, route.Key)
}

// find returns the rows that have the given values in the known columns.
func (c *call[W]) find(values []int64) selection[W] {
	switch {
	case c.stored == nil:
		return c.compute(values)
	case c.index == nil:
		return selection[W]{store: c.stored, to: c.stored.Len}
	}
	return selection[W]{store: c.stored, list: c.index.Rows(values)}
}

func (c *call[W]) compute(values []int64) selection[W] {
	if c.procedure == nil {
		c.choose()
	}
	if c.flow != nil && c.flow.answers(c) {
		return selection[W]{matrix: c.flow}
	}
	// Once the keys outnumber the rows of each, sharing work among them is the cheaper way.
	const fewKeys = 8
	if c.route.Shared != nil && c.keys > fewKeys && c.keys > c.rows/c.keys {
		c.follow(*c.route.Shared)
	}
	for i, pick := range c.picks {
		c.key[i] = values[pick]
	}
	before := c.m.budget.Steps()
	if probe := c.route.Probe; probe != nil {
		c.m.procedure(probe.Relation, probe.Key).solve(c.key)
	}
	found := c.procedure.solve(c.key)
	if spent := c.m.budget.Steps() - before; spent > 0 {
		c.keys, c.rows, c.spent = c.keys+1, c.rows+int64(max(found.to-found.from, 0)), c.spent+spent
	}
	if found.to >= 0 && len(c.key) == len(values) {
		return found
	}
	if c.index == nil {
		c.index = found.store.Index(c.known)
	}
	c.index.Cover(found.store.Len)
	return selection[W]{store: found.store, chain: c.index, to: c.index.Newest(values) + 1}
}

// weigh returns the weight of one row, and whether that is not zero.
func (c *call[W]) weigh(row []int64) (sum W, nonzero bool) {
	m := c.m
	if r := c.relation; c.point == nil && c.procedure == nil && !r.Stored() && r.Group == nil && (m.options.Demand || r.Part) {
		c.point = m.point(r)
	}
	if c.point != nil {
		return c.point.weigh(row)
	}
	found := c.find(row)
	if found.matrix != nil {
		return m.one, found.matrix.has(row)
	}
	sum = m.zero
	for number := range found.rows {
		if !found.store.weighted {
			return m.one, true
		}
		sum = m.ring.Add(sum, found.store.at(number))
	}
	return sum, !m.isZero(sum)
}
