package reference

import (
	"fmt"
	"maps"
	"slices"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/semiring"
)

// Approximate weights have converged once they stop changing, or only flicker
// in their last bits for calmRounds. A series that merely creeps takes far more
// than maxRounds before its steps are that small. The limits on rounds are in
// addition to one for each row that is not zero.
const (
	flicker    = 4e-15
	calmRounds = 100
	minRounds  = 2_000      // are tried whatever they cost
	maxRounds  = 100_000    // are tried if they are cheap
	cheapSteps = 10_000_000 // assignments in all
)

// A change is how one iterate of a group differs from the one before.
type change struct {
	rows     []int          // those that changed, numbered through the group's tables
	relation *core.Relation // one that changed
	distance float64        // the largest, if weights are Approximate
	support  int            // the rows that are not zero
}

// iterate computes a recursive group's least fixpoint, or the iterate that its Bound names.
func (e *evaluator[W]) iterate(group []*core.Relation) {
	for _, r := range group {
		e.tables[r] = e.zeros(r)
	}
	bound := group[0].Bound
	_, approximate := e.ring.(semiring.Approximate[W])
	var previous change
	start, calm := e.steps, 0
	for round := 1; e.err == nil && (bound == nil || round <= bound.Depth); round++ {
		current := e.step(group)
		if calm++; current.distance > flicker {
			calm = 0
		}
		spare := round - current.support
		switch {
		case len(current.rows) == 0:
			return
		case bound != nil:
		case approximate && calm == calmRounds:
			return
		case e.diverges(previous, current, spare), spare > maxRounds, spare > minRounds && e.steps-start > cheapSteps:
			e.fail(&mono.Incomplete{Reason: fmt.Sprintf("the weights of %s did not converge", current.relation.Label())})
		}
		previous = current
	}
}

// diverges reports whether two changes in a row prove that there is no fixpoint,
// after spare more rounds than there are rows. Other semirings, such as counts
// that saturate, may still settle after either sign.
func (e *evaluator[W]) diverges(previous, current change, spare int) bool {
	switch any(e.ring).(type) {
	case semiring.Count:
		// Each of the previous rows has gained a derivation through another of them.
		return spare > 0 || len(previous.rows) > 0 && subset(previous.rows, current.rows)
	case semiring.Tropical:
		// A derivation that is higher than there are rows repeats one, and gained by it.
		return spare > 0
	}
	return false
}

// subset reports whether the sorted list b has every item of a.
func subset(a, b []int) bool {
	return !slices.ContainsFunc(a, func(item int) bool {
		_, found := slices.BinarySearch(b, item)
		return !found
	})
}

// step replaces all of a group's tables at once by the next iterate.
func (e *evaluator[W]) step(group []*core.Relation) change {
	var c change
	next, first := map[*core.Relation][]W{}, 0
	for _, r := range group {
		next[r] = e.table(r)
		for index, old := range e.tables[r] {
			if e.ring.Equal(old, next[r][index]) {
				continue
			}
			c.rows, c.relation = append(c.rows, first+index), r
			if approximate, ok := e.ring.(semiring.Approximate[W]); ok {
				c.distance = max(c.distance, approximate.Distance(old, next[r][index]))
			}
		}
		c.support += e.support(next[r])
		first += len(next[r])
	}
	maps.Copy(e.tables, next)
	return c
}
