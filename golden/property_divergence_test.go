package golden_test

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/skanren/skanren/golden/internal/generate"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/eval"
)

// Where some weight diverges, the reference evaluator has no answer. The sparse
// one must say so too, unless the query does not depend on that weight. Its
// answers are then judged by counts that saturate, or by a deep tropical iterate.
func TestPropertyDivergenceIsNeverAnAnswer(t *testing.T) {
	property(func(tr *trial) *fault {
		for i := range tr.program.Queries {
			program := onlyQuery(tr.program, i)
			lowered, err := mono.Lower(tr.ctx, program, mono.Options{})
			if endless(err) {
				continue
			} else if err != nil {
				return faultf("no monomorphic program", "%v", err)
			}
			if failure := tr.checkDivergence(lowered.Queries[0], i); failure != nil {
				return failure.during("query %d", i+1)
			}
		}
		return nil
	}).holdsFor(t, 8, familiesIn(generate.Family{Focus: generate.Recursion}, "count", "tropical")...)
}

func (tr *trial) checkDivergence(query *mono.Query, index int) *fault {
	query.Limit = 0
	got, err := evaluatorsFor(tr.program.Semiring).eval(tr.ctx, query, eval.Options{})
	if _, incomplete := errors.AsType[*mono.Incomplete](err); incomplete && (strings.Contains(err.Error(), "converge") || strings.Contains(err.Error(), "overflow")) {
		tr.compared++ // TestPropertyEvalAgreesWithReference finds false alarms
		return nil
	} else if err != nil {
		return faultf("no answer", "%v", err)
	}
	judged, options := onlyQuery(tr.program, index), mono.Options{Strategy: mono.Specialize, Depth: new(100)}
	if judged.Semiring == "count" {
		judged.Semiring, options.Depth, got = "saturating", nil, saturated(got)
	}
	wants, failure := referenceAnswers(tr.ctx, judged, options)
	if failure != nil || wants[0] == nil {
		return failure
	}
	return tr.same(got, wants[0])
}

func saturated(rows rowList) rowList {
	rows = slices.Clone(rows)
	for i, row := range rows {
		n, _ := saturating{}.Parse(row.weight) // a count that is out of range is the largest
		rows[i].weight = strconv.Itoa(n)
	}
	return rows
}
