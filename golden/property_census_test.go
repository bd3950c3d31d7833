package golden_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/golden/internal/generate"
	"github.com/skanren/skanren/mono"
)

// A census counts the programs or queries that have each feature.
type census map[string]int

func (c census) note(feature string, present bool) {
	if c[feature] += 0; present {
		c[feature]++
	}
}

func skipSmallSample(t *testing.T) {
	if underRaceDetector() {
		t.Skip("too few programs are drawn for a census")
	}
}

func TestPropertyProgramsAreNotMostlyAllTrueOrAllFalse(t *testing.T) {
	skipSmallSample(t)
	families := familiesIn(generate.Family{}, allSemirings()...)
	for _, focus := range []generate.Focus{generate.Recursion, generate.Polymorphism, generate.WideTypes, generate.Puzzles, generate.Constraints} {
		families = append(families, booleanFamily(focus))
	}
	for _, family := range families {
		seen, queries := census{}, 0
		property(func(tr *trial) *fault {
			queries += len(tr.program.Queries)
			return tr.judge(nil, func(v verdict) *fault {
				tuples := generate.Tuples(v.program.Queries[0])
				tr.compared++
				seen.note("judged", true)
				if tuples > 1 {
					seen.note("all false", len(v.want) == 0)
					seen.note("all true", int64(len(v.want)) == tuples)
					seen.note("mixed", len(v.want) > 0 && int64(len(v.want)) < tuples)
				}
				return nil
			})
		}).holdsFor(t, 10, family)
		t.Logf("%v: %d queries, %v", family, queries, seen)
		if 2*seen["judged"] < queries || 5*max(seen["all false"], seen["all true"]) > 2*seen["judged"] || 3*seen["mixed"] < seen["judged"] {
			t.Errorf("%v: of %d queries, %v", family, queries, seen)
		}
	}
}

func TestPropertyProgramsUseEveryForm(t *testing.T) {
	skipSmallSample(t)
	seen := census{}
	property(func(tr *trial) *fault {
		for _, form := range []string{
			"(Sum ", "(Prod ", "(Array ", "(Enum ", " Symbol)", "Alias", "Bool", "Unit", "α", "(deffacts ", " weight)", "(rows)",
			"(left ", "(right ", "(pair ", "(the ", " _", "(array ", "(map ", "(at ", "(put ",
			"(conde ", "(fresh ", "(== ", "(=/= ", "(factor ", "succeed", "(when ", "(not ", "(forall ",
			"(distinct ", "(< ", "(<= ", "(plus ", "(run 1 ", "(run ()",
		} {
			seen.note(form, strings.Contains(tr.text, form))
		}
		for feature, count := range structureOf(tr) {
			seen.note(feature, count > 0)
		}
		tr.compared++
		return nil
	}).holdsFor(t, 40, booleanFamily(generate.Everything), booleanFamily(generate.Recursion))
	t.Log(seen)
	for _, feature := range slices.Sorted(maps.Keys(seen)) {
		if seen[feature] == 0 {
			t.Errorf("no program has %q", feature)
		}
	}
}

// structureOf counts the features of a program that its text does not show.
func structureOf(tr *trial) census {
	seen := census{}
	for _, group := range core.Groups(tr.program.Relations...) {
		seen.note("mutual recursion", len(group.Relations) > 1)
		for _, r := range group.Relations {
			calls := 0
			core.Walk(r.Body, func(g core.Goal) bool {
				if call, ok := g.(*core.Call); ok && slices.Contains(group.Relations, call.Relation) {
					calls++
				}
				return true
			})
			_, closure := mono.AsClosure(r)
			seen.note("linear recursion", calls == 1)
			seen.note("non-linear recursion", calls > 1 && !closure)
			seen.note("a closure", closure)
			for _, param := range r.Params() {
				seen.note("recursion that carries an array", calls > 0 && param.Type.Kind() == core.Array)
				seen.note("an empty type", param.Type.Size() == 0)
			}
		}
	}
	shallow, _ := referenceAnswers(tr.ctx, tr.program, mono.Options{Depth: new(2)})
	deep, _ := referenceAnswers(tr.ctx, tr.program, mono.Options{Depth: new(3)})
	for i := range min(len(shallow), len(deep)) {
		seen.note("an answer that takes three steps", shallow[i] != nil && len(deep[i]) > len(shallow[i]))
	}
	_, err := mono.Lower(tr.ctx, tr.program, mono.Options{Strategy: mono.Specialize})
	seen.note("types that grow", endless(err))
	if lowered, err := mono.Lower(tr.ctx, tr.program, mono.Options{}); err == nil {
		seen.note("a bridge", slices.ContainsFunc(lowered.Relations, func(r *core.Relation) bool { return r.Shell != nil }))
	}
	return seen
}
