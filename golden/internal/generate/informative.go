package generate

import (
	"context"
	"slices"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/reference"
	"github.com/skanren/skanren/mono/semiring"
)

// informative calls draw, which writes definitions and queries, until most of
// those queries have some answers and lack others. Random goals seldom do, and
// an engine can get "everything" or "nothing" right by accident.
func (g *generator) informative(draw func()) {
	attempts := 8
	if g.Focus == Recursion {
		attempts = 20
	}
	text, relations, asked := g.text.Len(), len(g.relations), g.asked
	keepAny := g.chance(10) // trivial relations have their own bugs
	for range attempts - 1 {
		if draw(); keepAny || g.worthAsking(asked, len(g.relations) > relations) {
			return
		}
		g.text.Truncate(text)
		g.relations, g.asked = g.relations[:relations], asked
	}
	draw()
}

// worthAsking looks at the queries from the given one on, which may be of new
// relations. It accepts a program that does not load, so that a test reports it.
func (g *generator) worthAsking(first int, newRelations bool) bool {
	program, err := frontend.LoadText(context.Background(), "random.skn", g.text.String(), frontend.Options{})
	if err != nil {
		return true
	}
	program.Queries = program.Queries[first:]
	counts, mixed := countAnswers(program, nil), 0
	for i, count := range counts {
		if 0 < count && count < Tuples(program.Queries[i]) {
			mixed++
		}
	}
	if 2*mixed < len(program.Queries) {
		return false
	}
	return g.Focus != Recursion || !newRelations || !slices.Equal(counts, countAnswers(program, new(2)))
}

// Tuples returns how many answers a query could have.
func Tuples(query *core.Query) int64 {
	rows := int64(1)
	for _, param := range query.Params() {
		rows *= param.Type.Size()
	}
	return rows
}

// countAnswers ignores weights. It returns nil if a query takes long.
func countAnswers(program *core.Program, depth *int) (counts []int64) {
	const steps, bytes = 10_000, 32 << 20
	ctx := context.Background()
	lowered, err := mono.Lower(ctx, program, mono.Options{Strategy: mono.Specialize, Depth: depth})
	if err != nil {
		lowered, err = mono.Lower(ctx, program, mono.Options{Strategy: mono.Patterns, Depth: depth})
	}
	if err != nil {
		return nil
	}
	for _, query := range lowered.Queries {
		answers, err := reference.Run(Fuel(ctx, steps), semiring.Boolean{}, query, bytes)
		if err != nil {
			return nil
		}
		counts = append(counts, answers.Count)
	}
	return counts
}

// Fuel returns a context that ends once its Err has been called so often, as the
// reference evaluator does at each step. Unlike a deadline, it is the same on every machine.
func Fuel(ctx context.Context, steps int) context.Context { return &fuel{ctx, steps} }

type fuel struct {
	context.Context
	left int
}

func (f *fuel) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}
