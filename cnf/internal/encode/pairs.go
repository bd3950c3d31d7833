package encode

import (
	"slices"

	"github.com/skanren/skanren/cnf/internal/circuit"
	"github.com/skanren/skanren/frontend/core"
)

// asTable returns a table for a disj that relates two small variables by
// arithmetic or facts, as "these cells are neighbours" does, or else nil. A table
// narrows domains and propagates where branches cannot. Listing its rows pays
// only for a goal that comes up again, and only if they are few.
func (s *scope) asTable(g *goal, f *frame) *table {
	const maxSize, rowsPerValue, work = 1 << 10, 8, 1 << 18
	if g.visits++; g.visits != 2 || g.recurs || !g.tellsApart {
		return g.table
	}
	args := g.accesses()
	if len(args) != 2 || slices.ContainsFunc(args, func(t *core.Term) bool {
		return t.Op != core.Variable || !t.Type.Scalar() || t.Type.Size() > maxSize
	}) {
		return nil
	}
	x, y := f.slot(int(args[0].N)), f.slot(int(args[1].N))
	actualX, actualY := *x, *y
	var pairs [][2]int64
	listed := s.attempt(work, func() {
		s.exactly(g.pos, func(search *scope) {
			targets := []*value{search.cell(args[0].Type), search.cell(args[1].Type)}
			*x, *y = targets[0], targets[1]
			search.gather(g, f)
			search.enumerate(targets, circuit.True, func(lit) {
				a, _ := constant(targets[0])
				b, _ := constant(targets[1])
				pairs = append(pairs, [2]int64{a, b})
			})
		})
	})
	*x, *y = actualX, actualY
	if listed && int64(len(pairs)) <= rowsPerValue*max(args[0].Type.Size(), args[1].Type.Size()) {
		var cells []int64
		for _, pair := range pairs {
			cells = append(cells, pair[:]...)
		}
		g.table = s.newTable(termTypes(args), len(pairs), cells)
	}
	return g.table
}
