package derivation_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/skanren/skanren/cmd/skanren/internal/console"
	"github.com/skanren/skanren/cmd/skanren/internal/derivation"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/solver"
)

// Each step uses the one before it twice, so the tree that they stand for could never be printed.
func TestLongChainOfSharedStepsIsFlat(t *testing.T) {
	const length = 20_000
	step := &solver.Step{Relation: "start", Fact: true, File: "start.csv", Line: 7}
	for range length - 1 {
		step = &solver.Step{Relation: "next", Premises: []*solver.Step{step, step}}
	}
	list := derivation.New(&solver.Explanation{Query: &core.Query{Relation: new(core.Relation)}, Steps: []*solver.Step{step}})

	var text, data strings.Builder
	if err := list.WriteText(&text, console.Palette{}); err != nil {
		t.Fatal(err)
	}
	if got := text.String(); !strings.HasPrefix(got, "true\n\n    1. (start)  fact start.csv:7\n") ||
		!strings.HasSuffix(got, "\n20000. (next)   rule, from 19999, 19999\n") {
		t.Errorf("the text is\n%s\n...\n%s", got[:100], got[len(got)-100:])
	}
	if err := list.WriteJSON(&data); err != nil {
		t.Fatal(err)
	}
	var parsed struct{ Steps []struct{ Premises []int } }
	if err := json.Unmarshal([]byte(data.String()), &parsed); err != nil || len(parsed.Steps) != length || parsed.Steps[5].Premises[0] != 5 {
		t.Errorf("json has %d steps: %v", len(parsed.Steps), err)
	}
}
