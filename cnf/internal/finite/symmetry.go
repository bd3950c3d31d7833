package finite

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
)

// compared notes that x and y are tested for equality. Renaming the values of
// both alike leaves the test as it is, provided that they have the same ones.
func compared(x, y Int) {
	u, v := x.unknown, y.unknown
	if u == nil || v == nil || x.offset != y.offset || u.bits != nil || v.bits != nil {
		x.tellApart()
		y.tellApart()
		return
	}
	switch a, b := u.root(), v.root(); {
	case a == b:
	case slices.Equal(u.values, v.values):
		b.peer = a
	default:
		u.toldApart, v.toldApart = true, true
	}
}

func (u *unknown) root() *unknown {
	for u.peer != nil {
		if u.peer.peer != nil {
			u.peer = u.peer.peer
		}
		u = u.peer
	}
	return u
}

// BreakSymmetry returns conditions that keep at least one model out of those
// that differ only by a renaming of interchangeable values.
func (b *Builder) BreakSymmetry() []lit {
	sets := make([][]*unknown, len(b.unknowns)+1)
	for _, u := range b.unknowns {
		sets[u.root().id] = append(sets[u.root().id], u)
	}
	starts := make([][]int32, len(sets))
	for _, clique := range b.graph.cliques {
		if len(clique) > 0 {
			if root := b.byID(clique[0]).unknown.root(); starts[root.id] == nil {
				starts[root.id] = clique
			}
		}
	}
	var conditions []lit
	for id, set := range sets {
		if len(set) > 1 && !slices.ContainsFunc(set, func(u *unknown) bool { return u.toldApart }) {
			conditions = append(conditions, b.orderFirstUses(set, starts[id])...)
		}
	}
	return conditions
}

// orderFirstUses gives the clique the first values, and lets each of the others
// appear only after the one before it has.
func (b *Builder) orderFirstUses(set []*unknown, clique []int32) []lit {
	values := len(set[0].values)
	if len(clique) > values {
		return []lit{circuit.False}
	}
	var conditions []lit
	for i, id := range clique {
		conditions = append(conditions, b.byID(id).unknown.options[i])
	}
	if values-len(clique) < 2 {
		return conditions
	}
	used := make([]lit, values)
	for _, u := range b.closestTo(clique, set) {
		for i := values - 1; i >= len(clique); i-- {
			if i > len(clique) {
				conditions = append(conditions, b.Implies(u.options[i], used[i-1]))
			}
			used[i] = b.Or(used[i], u.options[i])
		}
	}
	return conditions
}

// closestTo returns some of the set outside the clique, those with the most neighbours
// first, and among them those with the most before them. Later ones would seldom use a value first.
func (b *Builder) closestTo(clique []int32, set []*unknown) []*unknown {
	const most = 48
	neighbours := func(u *unknown) []int32 {
		if u.id < len(b.graph.neighbours) {
			return b.graph.neighbours[u.id]
		}
		return nil
	}
	links, taken := map[int32]int{}, map[int32]bool{}
	take := func(u *unknown) {
		taken[int32(u.id)] = true
		for _, v := range neighbours(u) {
			links[v]++
		}
	}
	for _, id := range clique {
		take(b.byID(id).unknown)
	}
	var order []*unknown
	for range min(most, len(set)-len(clique)) {
		var best *unknown
		bestScore := -1
		for _, u := range set {
			if score := len(neighbours(u))*len(set) + links[int32(u.id)]; score > bestScore && !taken[int32(u.id)] {
				best, bestScore = u, score
			}
		}
		if best == nil {
			break
		}
		take(best)
		order = append(order, best)
	}
	return order
}
