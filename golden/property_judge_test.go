package golden_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/golden/internal/generate"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/eval"
	"github.com/skanren/skanren/mono/reference"
	"github.com/skanren/skanren/mono/semiring"
)

// A weighedRow is an answer as text, so that programs with different types and semirings compare alike.
type weighedRow struct{ values, weight string }

// A rowList is the answers to one query, in order.
type rowList []weighedRow

func spellValues(values []core.Value) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = value.String()
	}
	return strings.Join(texts, " ")
}

func (rows rowList) String() string {
	const most = 12
	text := fmt.Sprintf("%d rows", len(rows))
	for _, row := range rows[:min(len(rows), most)] {
		text += fmt.Sprintf(" [%s: %s]", row.values, row.weight)
	}
	return text
}

// evaluators are the two bottom-up engines in one semiring.
type evaluators interface {
	reference(ctx context.Context, query *mono.Query) (rowList, error)
	eval(ctx context.Context, query *mono.Query, options eval.Options) (rowList, error)
}

type evaluatorsIn[W any] struct{ ring semiring.Semiring[W] }

func evaluatorsFor(name string) evaluators {
	return map[string]evaluators{
		"boolean":    evaluatorsIn[bool]{semiring.Boolean{}},
		"count":      evaluatorsIn[semiring.Natural]{semiring.Count{}},
		"real":       evaluatorsIn[float64]{semiring.Real{}},
		"tropical":   evaluatorsIn[float64]{semiring.Tropical{}},
		"viterbi":    evaluatorsIn[float64]{semiring.Viterbi{}},
		"bottleneck": evaluatorsIn[float64]{semiring.Bottleneck{}},
	}[name]
}

func (e evaluatorsIn[W]) reference(ctx context.Context, query *mono.Query) (rowList, error) {
	const steps, bytes = 200_000, 64 << 20
	answers, err := reference.Run(generate.Fuel(ctx, steps), e.ring, query, bytes)
	return listRows(query, answers, err)
}

func (e evaluatorsIn[W]) eval(ctx context.Context, query *mono.Query, options eval.Options) (rowList, error) {
	answers, err := eval.Run(ctx, e.ring, query, options)
	return listRows(query, answers, err)
}

func listRows[W any](query *mono.Query, answers mono.Answers[W], err error) (rowList, error) {
	if err != nil {
		return nil, err
	}
	rows := rowList{}
	for cells, weight := range answers.Rows {
		rows = append(rows, weighedRow{spellValues(query.Values(nil, cells)), fmt.Sprint(weight)})
	}
	if answers.Count != int64(len(rows)) {
		return nil, fmt.Errorf("the count is %d, but there are %v", answers.Count, rows)
	}
	return rows, nil
}

// endless reports whether err refuses a program whose specialization never ends.
func endless(err error) bool { return err != nil && strings.Contains(err.Error(), "would never end") }

// referenceAnswers returns each query's answers, or nil for one that is out of
// the reference evaluator's reach or has weights that do not converge.
func referenceAnswers(ctx context.Context, in evaluators, program *core.Program, options mono.Options) ([]rowList, *fault) {
	all := make([]rowList, len(program.Queries))
	for i := range all {
		lowered, err := mono.Lower(ctx, onlyQuery(program, i), options)
		if err == nil {
			all[i], err = in.reference(ctx, lowered.Queries[0])
		}
		if _, incomplete := errors.AsType[*mono.Incomplete](err); err != nil && !incomplete && !endless(err) {
			return nil, faultf("the reference evaluator fails", "query %d: %v", i+1, err)
		}
	}
	return all, nil
}

func onlyQuery(program *core.Program, index int) *core.Program {
	only := *program
	only.Queries = program.Queries[index : index+1]
	return &only
}

// A verdict is a program of one query, with its right answers.
type verdict struct {
	program *core.Program
	number  int // of the query, from 1
	want    rowList
	// strategies are those that can lower the program.
	strategies []mono.Strategy
}

// judge checks each query that the reference evaluator can answer. The meaning
// of a program is that of its specialization; only if there is none do patterns stand in.
func (tr *trial) judge(depth *int, check func(verdict) *fault) *fault {
	in := evaluatorsFor(tr.program.Semiring)
	for i := range tr.program.Queries {
		v := verdict{program: onlyQuery(tr.program, i), number: i + 1}
		for _, strategy := range []mono.Strategy{mono.Specialize, mono.Patterns} {
			if _, err := mono.Lower(tr.ctx, v.program, mono.Options{Strategy: strategy}); !endless(err) {
				v.strategies = append(v.strategies, strategy)
			}
		}
		if v.strategies == nil {
			continue
		}
		wants, failure := referenceAnswers(tr.ctx, in, v.program, mono.Options{Strategy: v.strategies[0], Depth: depth})
		if failure == nil && wants[0] != nil {
			v.want = wants[0]
			failure = check(v)
		}
		if failure != nil {
			return failure.during("query %d", v.number)
		}
	}
	return nil
}

// strategy picks one of the verdict's strategies by the seed.
func (tr *trial) strategy(v verdict) mono.Strategy { return v.strategies[tr.seed%len(v.strategies)] }

func strategyName(strategy mono.Strategy) string {
	return [...]string{mono.Patterns: "--poly patterns", mono.Specialize: "--poly specialize"}[strategy]
}

// same compares two lists of all answers.
func (tr *trial) same(got, want rowList) *fault {
	tr.compared++
	if tr.program.Semiring == "real" {
		got, want = withoutNoise(got, want), withoutNoise(want, got)
	}
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || !tr.sameRow(got[i], want[i]) {
			return faultf("wrong answers", "after %d rows that agree, got %v, want %v", i, got[i:], want[i:])
		}
	}
	return nil
}

// some compares the answers to a query with a limit, of which any will do, with all of them.
func (tr *trial) some(got, want rowList, limit int) *fault {
	if limit == 0 || limit > len(want) {
		return tr.same(got, want)
	}
	tr.compared++
	rest := want
	for _, row := range got {
		i := slices.IndexFunc(rest, func(other weighedRow) bool { return tr.sameRow(row, other) })
		if i < 0 && (tr.program.Semiring != "real" || !isNoise(row)) {
			return faultf("wrong answers", "%v is out of order or not among %v", row, want)
		}
		rest = rest[i+1:]
	}
	if len(got) != limit && !slices.ContainsFunc(want, isNoise) {
		return faultf("wrong answers", "got %v, want %d of %v", got, limit, want)
	}
	return nil
}

// tolerance allows for floats that were added or multiplied in another order.
const tolerance = 1e-9

func (tr *trial) sameRow(a, b weighedRow) bool {
	if a == b || a.values != b.values || tr.program.Semiring == "count" {
		return a == b
	}
	x, errX := strconv.ParseFloat(a.weight, 64)
	y, errY := strconv.ParseFloat(b.weight, 64)
	scale := min(math.Abs(x), math.Abs(y))
	if tr.program.Semiring == "real" { // whose terms may cancel
		scale = max(scale, 1e-3)
	}
	return errX == nil && errY == nil && (x == y || math.Abs(x-y) <= tolerance*scale+1e-300)
}

// withoutNoise drops the rows that other lacks and that may be all that rounding left of a zero.
func withoutNoise(rows, other rowList) rowList {
	return slices.DeleteFunc(slices.Clone(rows), func(row weighedRow) bool {
		return isNoise(row) && !slices.ContainsFunc(other, func(o weighedRow) bool { return o.values == row.values })
	})
}

func isNoise(row weighedRow) bool {
	weight, err := strconv.ParseFloat(row.weight, 64)
	return err == nil && weight != 0 && math.Abs(weight) < 1e-12
}
