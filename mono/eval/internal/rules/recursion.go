package rules

import (
	"math"
	"math/bits"
	"slices"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono/eval/internal/table"
)

// calls returns the positions of a rule's calls to members of g.
func (g *Group) calls(rule *Rule) []int {
	var positions []int
	for i := range rule.Atoms {
		if g.Calls(&rule.Atoms[i]) {
			positions = append(positions, i)
		}
	}
	return positions
}

// Carried follows a column of r through its group. If every recursive call passes
// it on unchanged, Carried returns its place in each member that r reaches.
// With unread set, the group must be linear and do nothing else with it.
func (p *Program) Carried(r *Relation, column int, unread bool) (map[*Relation]int, bool) {
	places := map[*Relation]int{r: column}
	for queue := []*Relation{r}; len(queue) > 0; queue = queue[1:] {
		place := places[queue[0]]
		for _, rule := range queue[0].Rules {
			p.Budget.Step(1 + rule.operands()/8)
			calls, value := r.Group.calls(rule), rule.Head[place]
			if unread && len(calls) > 0 && (len(calls) > 1 || !value.IsVar() || rule.occurrences()[value.Var()] != 2) {
				return nil, false
			}
			for _, i := range calls {
				call := &rule.Atoms[i]
				next, seen := places[call.Relation]
				if !seen {
					if next = place; next >= len(call.Args) || call.Args[next] != value {
						next = slices.Index(call.Args, value)
					}
					places[call.Relation] = next
					queue = append(queue, call.Relation)
				}
				if next < 0 || call.Args[next] != value || call.Relation.Sizes[next] != r.Sizes[column] {
					return nil, false
				}
			}
		}
	}
	return places, true
}

// A Closure is a relation of the shape T = E + T·T. It is mono.Closure, found
// after unfolding, which sees through helpers, equalities and pairs.
type Closure struct {
	From, To []int // columns

	relation *Relation
	square   *Rule
	keepFrom int // which of its two atoms passes From on
	linear   [2]*Relation
}

// AsClosure returns r as a closure, or nil.
func AsClosure(r *Relation) *Closure {
	if len(r.Group.Members) > 1 {
		return nil
	}
	c := &Closure{relation: r}
	for _, rule := range r.Rules {
		switch calls := len(r.Group.calls(rule)); {
		case calls == 0:
		case c.square != nil || calls != 2 || len(rule.Atoms) != 2 || rule.Weight != One:
			return nil
		default:
			c.square = rule
		}
	}
	if c.square == nil || !slices.Equal(c.square.Head, Variables(len(r.Sizes))) {
		return nil
	}
	if c.square.Atoms[0].Kind != Call || c.square.Atoms[1].Kind != Call || !c.matchEnds() {
		return nil
	}
	if c.To[0] < c.From[0] {
		c.From, c.To, c.keepFrom = c.To, c.From, 1
	}
	return c
}

// matchEnds finds the columns where the first call ends and the second starts.
func (c *Closure) matchEnds() bool {
	head, first, second := c.square.Head, c.square.Atoms[0].Args, c.square.Atoms[1].Args
	counts := c.square.occurrences()
	for column, o := range first {
		if o == head[column] {
			continue
		}
		from := slices.Index(second, o)
		if !o.IsVar() || o.Var() < len(head) || counts[o.Var()] != 2 || from < 0 || first[from] != head[from] {
			return false
		}
		c.From, c.To = append(c.From, from), append(c.To, column)
	}
	for column, o := range second {
		if o != head[column] && !slices.Contains(c.From, column) {
			return false
		}
	}
	return len(c.To) > 0
}

// Linear returns T = E + T·E if keepFrom is set, and otherwise T = E + E·T.
// Where + is idempotent, both have the closure's fixpoint, or its iterate.
func (p *Program) Linear(c *Closure, keepFrom bool) *Relation {
	recursive := c.keepFrom
	if !keepFrom {
		recursive = 1 - recursive
	}
	if c.linear[recursive] != nil {
		return c.linear[recursive]
	}
	r := c.relation
	step := &Relation{Source: r.Source, Sizes: r.Sizes, guards: r.guards}
	step.Rules = slices.DeleteFunc(slices.Clone(r.Rules), func(rule *Rule) bool { return rule == c.square })
	linear := &Relation{Source: r.Source, Sizes: r.Sizes, guards: r.guards, Rules: slices.Clone(step.Rules)}
	extend := *c.square
	extend.Atoms = slices.Clone(extend.Atoms)
	extend.Atoms[recursive].Relation, extend.Atoms[1-recursive].Relation = linear, step
	linear.Rules = append(linear.Rules, p.unfold(&extend, func(callee *Relation) bool { return callee == step })...)
	if group := newGroup([]*Relation{linear}); r.Group.Bound != nil {
		group.Bound = &core.Bound{Depth: longestPath(r.Group.Bound.Depth)}
	}
	c.linear[recursive] = linear
	return linear
}

// longestPath returns the length of the paths that a closure has after depth steps.
func longestPath(depth int) int {
	if depth >= bits.UintSize {
		return math.MaxInt
	}
	return int(uint(1) << depth >> 1)
}

// Reversed returns a relation with the rows of r for calls that give the key
// columns, or nil. It is for linear recursion that changes the key and merely
// passes the other columns on, such as T(x, y) = B(x, y) + E(x, z) T(z, y) with x
// given. Demand alone would find all the y for each z. The reversed form walks from
// x to each z, and applies B once at the end:
//
//	walk(x, x)
//	walk(x, z') = walk(x, z) E(z, z')
//	T(x, y)     = walk(x, z) B(z, y)
func (p *Program) Reversed(r *Relation, key []int) *Relation {
	free := Complement(key, len(r.Sizes))
	moves := func(column int) bool { _, carried := p.Carried(r, column, false); return !carried }
	if len(free) == 0 || !slices.ContainsFunc(key, moves) {
		return nil
	}
	passed := map[*Relation][]int{} // where each member has the free columns
	for _, column := range free {
		places, ok := p.Carried(r, column, true)
		if !ok {
			return nil
		}
		for member, place := range places {
			if slices.Contains(passed[member], place) {
				return nil
			}
			passed[member] = append(passed[member], place)
		}
	}
	v := &reversal{Program: p, entry: r, key: key, free: free, passed: passed, walk: map[*Relation]*Relation{}, live: map[*Relation]*Relation{}}
	return v.write()
}

type reversal struct {
	*Program
	entry     *Relation
	key, free []int
	passed    map[*Relation][]int
	// live holds the keys that lead to a row at all. Without it, a cycle that
	// leads nowhere could keep the walk's weights from converging.
	walk, live map[*Relation]*Relation
}

// moving returns what a row of a member has in the columns that are not passed on.
func moving[T any](v *reversal, member *Relation, row []T) []T {
	return table.Pick(row, Complement(v.passed[member], len(row)))
}

func (v *reversal) write() *Relation {
	r := v.entry
	seedSizes := table.Pick(r.Sizes, v.key)
	var members, walks, lives []*Relation
	for _, m := range r.Group.Members {
		if _, reached := v.passed[m]; reached {
			sizes := moving(v, m, m.Sizes)
			v.walk[m] = &Relation{Source: m.Source, Sizes: slices.Concat(seedSizes, sizes), Seeds: len(v.key)}
			v.live[m] = &Relation{Source: m.Source, Sizes: sizes, Set: true}
			members, walks, lives = append(members, m), append(walks, v.walk[m]), append(lives, v.live[m])
		}
	}
	newGroup(walks)
	newGroup(lives)
	seed := Variables(len(v.key))
	v.keep(v.walk[r], &Rule{Head: slices.Concat(seed, seed), Sizes: seedSizes, Weight: One})
	result := &Relation{Source: r.Source, Sizes: r.Sizes}
	for _, m := range members {
		for _, rule := range m.Rules {
			v.turn(m, rule, seedSizes, result)
		}
	}
	return result
}

// turn writes what a rule of member m becomes.
func (v *reversal) turn(m *Relation, rule *Rule, seedSizes []int64, result *Relation) {
	seed := Variables(len(rule.Sizes) + len(seedSizes))[len(rule.Sizes):]
	here := moving(v, m, rule.Head)
	arrive := Atom{Relation: v.walk[m], Args: slices.Concat(seed, here)}
	turned, alive := *rule, *rule
	target := result
	if calls := m.Group.calls(rule); len(calls) == 0 {
		turned.Head = make([]Operand, len(result.Sizes))
		for i, column := range v.key {
			turned.Head[column] = seed[i]
		}
		for i, column := range v.free {
			turned.Head[column] = rule.Head[v.passed[m][i]]
		}
	} else {
		callee := rule.Atoms[calls[0]].Relation
		next := moving(v, callee, rule.Atoms[calls[0]].Args)
		alive = *rule.replace(calls[0], Atom{Kind: Test, Relation: v.live[callee], Args: next})
		if turned = alive; v.Converges {
			turned = *rule.replace(calls[0])
		}
		target, turned.Head = v.walk[callee], slices.Concat(seed, next)
		// The variables that were passed on are gone, and must not be summed over.
		turned.Sizes = slices.Clone(rule.Sizes)
		for _, place := range v.passed[m] {
			turned.Sizes[rule.Head[place].Var()] = 1
		}
	}
	alive.Head = here
	turned.Atoms, turned.Sizes = slices.Concat([]Atom{arrive}, turned.Atoms), slices.Concat(turned.Sizes, seedSizes)
	v.Define(target, &turned)
	v.Define(v.live[m], &alive)
}

// Define adds a rule to r, unless it has no rows.
func (p *Program) Define(r *Relation, rule *Rule) {
	if rule = p.Simplify(rule); rule != nil {
		p.keep(r, rule)
	}
}

// A Flow is a linear relation seen as a graph. Its nodes are the values of the
// Key columns, and the values of the Passed columns flow along its edges.
type Flow struct {
	Key, Passed []int
	Sources     *Relation // the rows that need no recursion
	Edges       *Relation // a key, then a key that has all its rows
}

// AsFlow returns a boolean relation as a flow, or nil.
func (p *Program) AsFlow(r *Relation) *Flow {
	if len(r.Group.Members) > 1 {
		return nil
	}
	f := &Flow{}
	for column := range r.Sizes {
		if _, ok := p.Carried(r, column, true); ok {
			f.Passed = append(f.Passed, column)
		}
	}
	if f.Key = Complement(f.Passed, len(r.Sizes)); len(f.Key) == 0 || len(f.Passed) == 0 {
		return nil
	}
	keySizes := table.Pick(r.Sizes, f.Key)
	f.Sources = &Relation{Source: r.Source, Sizes: r.Sizes}
	f.Edges = &Relation{Source: r.Source, Sizes: slices.Concat(keySizes, keySizes)}
	for _, rule := range r.Rules {
		calls := r.Group.calls(rule)
		if len(calls) == 0 {
			f.Sources.Rules = append(f.Sources.Rules, rule)
			continue
		}
		edge := rule.replace(calls[0])
		edge.Head = slices.Concat(table.Pick(rule.Atoms[calls[0]].Args, f.Key), table.Pick(rule.Head, f.Key))
		p.Define(f.Edges, edge)
	}
	return f
}

// Complement returns the columns below width that are not among the given ones.
func Complement(columns []int, width int) []int {
	taken := make([]bool, width)
	for _, column := range columns {
		taken[column] = true
	}
	var others []int
	for column, isTaken := range taken {
		if !isTaken {
			others = append(others, column)
		}
	}
	return others
}
