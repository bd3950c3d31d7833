package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/frontend/core"
)

// A slot is one copy of a group's bodies, which serves one call of a derivation.
// The calls that could be that one are its sites. They stand in different
// branches, so sharing the copy keeps linear recursion linear.
//
// A slot starts on the frontier, where nothing yet says what its sites mean.
type slot struct {
	group  *group
	chain  *chain
	parent *slot // in the same chain
	level  int   // from 1
	sites  []*site
	heads  []*site // once it is expanded: for each relation called, its sites merged
}

// A site is a call, and a literal that says that a derivation makes it.
type site struct {
	relation *relation
	args     []*value
	used     lit
	dead     bool // it stands in a branch that fails
}

// A pool hands out the slots below one slot, or below the query.
type pool struct {
	owner *slot
	slots map[*group][]*slot
	sites []*site
	taken []int // for each group, how many slots the current branch has used
}

// share calls encode for each of n alternatives, which may use the same slots.
func (p *pool) share(n int, encode func(i int) (more bool)) {
	before, most := p.taken, p.taken
	for i, more := 0, true; i < n && more; i++ {
		p.taken = slices.Clone(before)
		more = encode(i)
		for id := range min(len(most), len(p.taken)) {
			p.taken[id] = max(p.taken[id], most[id])
		}
		most = append(p.taken, most[min(len(most), len(p.taken)):]...)
	}
	p.taken = most
}

// site returns the literal for a call that the next free slot will serve.
func (e *Encoder) site(r *relation, args []*value) lit {
	p, g := e.pool, r.group
	next := slot{group: g, level: 1}
	if p.owner != nil && p.owner.group == g {
		next.chain, next.parent, next.level = p.owner.chain, p.owner, p.owner.level+1
		if next.level > next.chain.limit {
			return circuit.False
		}
	}
	for len(p.taken) <= g.id {
		p.taken = append(p.taken, 0)
	}
	if p.taken[g.id] == len(p.slots[g]) {
		if p.slots == nil {
			p.slots = map[*group][]*slot{}
		}
		p.slots[g], e.frontier = append(p.slots[g], &next), append(e.frontier, &next)
	}
	target := p.slots[g][p.taken[g.id]]
	p.taken[g.id]++
	e.hold(256)
	made := &site{relation: r, args: args, used: e.b.Input()}
	target.sites, p.sites = append(target.sites, made), append(p.sites, made)
	return made.used
}

// onlyIf says that sites are used only where what encloses them holds. No
// derivation is lost by that, and to use a deep site then forces the way down to it.
func (e *Encoder) onlyIf(sites []*site, enclosing lit) {
	e.tick(len(sites))
	for _, inner := range sites {
		inner.dead = inner.dead || enclosing == circuit.False
		e.b.Require(inner.used, e.b.Implies(inner.used, enclosing))
	}
}

// mergeSites gives the slot its heads, and ties each site's arguments to its head's.
func (e *Encoder) mergeSites(s *slot) {
	for i, first := range s.sites {
		r := first.relation
		if slices.ContainsFunc(s.heads, func(head *site) bool { return head.relation == r }) {
			continue
		}
		sites := slices.DeleteFunc(slices.Clone(s.sites[i:]), func(other *site) bool { return other.relation != r })
		if len(sites) == 1 {
			s.heads = append(s.heads, first)
			continue
		}
		head := &site{relation: r, used: e.b.Input()}
		for position, param := range r.Params() {
			var values []*value
			for _, other := range sites {
				values = append(values, other.args[position])
			}
			head.args = append(head.args, e.merged(values, param.Type))
		}
		callers := []lit{head.used.Not()}
		for _, other := range sites {
			callers = append(callers, other.used)
			ties := []lit{head.used}
			for position, arg := range other.args {
				ties = append(ties, e.equal(head.args[position], arg))
			}
			e.b.Require(other.used, e.b.Implies(other.used, e.b.And(ties...)))
		}
		e.b.Require(head.used, e.b.Or(callers...))
		s.heads = append(s.heads, head)
	}
}

// merged returns a value that can be any of the given ones, and shares what they all share.
func (e *Encoder) merged(values []*value, t *core.Type) *value {
	key := string(e.key(nil, values[0]))
	if !slices.ContainsFunc(values[1:], func(v *value) bool { return string(e.key(nil, v)) != key }) {
		return values[0]
	}
	e.hold(valueBytes)
	if t.Scalar() || t.Kind() == core.Sum {
		return e.simplest(&value{born: e.serial, typ: t, domain: constantsAmong(values, t)})
	}
	whole := &value{form: tuple, born: e.serial, parts: make([]*value, partCount(t))}
	parts := make([]*value, len(values))
	for i := range whole.parts {
		for j, v := range values {
			parts[j] = e.parts(v)[i]
		}
		whole.parts[i] = e.merged(parts, e.partType(t, i))
	}
	return whole
}

// constantsAmong returns the domain of scalars that are all constants, or else nil.
func constantsAmong(values []*value, t *core.Type) *domain {
	var listed []int64
	for _, v := range values {
		n, known := constant(v)
		if !known || n < 0 || n >= t.Size() {
			return nil
		}
		listed = append(listed, n)
	}
	slices.Sort(listed)
	return &domain{listed[0], listed[len(listed)-1], slices.Compact(listed)}
}

// expandSlot makes each site of a slot imply its relation's body.
func (e *Encoder) expandSlot(s *slot) {
	if s.sites = slices.DeleteFunc(s.sites, func(call *site) bool { return call.dead }); len(s.sites) == 0 {
		return
	}
	e.growing = s.sites[0].relation.Relation
	e.mergeSites(s)
	if s.chain == nil {
		s.chain = e.newChain(s)
	}
	e.refineLimit(s)
	if s.level > s.chain.limit {
		e.cut(s)
		return
	}
	e.pool = &pool{owner: s}
	e.pool.share(len(s.heads), func(i int) bool {
		head, earlier := s.heads[i], len(e.pool.sites)
		body := e.encode(head.relation.body, e.callFrame(head.relation, head.args), false)
		e.b.Require(head.used, e.b.Implies(head.used, body))
		e.onlyIf(e.pool.sites[earlier:], head.used)
		return true
	})
	e.expanded = append(e.expanded, s)
	e.depth = max(e.depth, s.level)
}

// cut makes the sites of a slot fail for good.
func (e *Encoder) cut(s *slot) {
	for _, unused := range s.sites {
		e.b.Require(unused.used, unused.used.Not())
	}
}
