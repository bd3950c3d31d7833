package golden_test

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/skanren/skanren/golden/internal/generate"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/eval"
	"github.com/skanren/skanren/solver"
)

// judgePadded is judge, but check gets each query with padding.
func (tr *trial) judgePadded(padding func(want rowList) generate.Padding, check func(verdict) *fault) *fault {
	return tr.judge(tr.depth(), func(v verdict) *fault {
		text := generate.Pad(tr.text, padding(v.want))
		padded, err := loadText(tr.ctx, text)
		if err != nil {
			return faultf("the padded program does not load", "%v", err)
		}
		v.program = onlyQuery(padded, v.number-1)
		return check(v).during("%s%s on\n%s\n", strategyName(tr.strategy(v)), depthFlag(tr.depth()), text)
	})
}

// Recursion with too many tuples to list is unrolled, and "no" takes a proof.
// There may be none, so the engine may say that it does not know.
func TestPropertyWideRecursionIsNeverWrong(t *testing.T) {
	const giveUp = 250 * time.Millisecond
	property(func(tr *trial) *fault {
		padding := generate.Padding{Type: [...]string{"1000000000", "(Array 26 Bool)", "(Prod 300 300)"}[tr.seed%3], Changing: tr.seed%5 < 2}
		return tr.judgePadded(func(rowList) generate.Padding { return padding }, func(v verdict) *fault {
			ctx, cancel := context.WithTimeout(tr.ctx, giveUp)
			defer cancel()
			options := solver.Options{Engine: solver.SAT, Poly: tr.strategy(v), Depth: tr.depth()}
			if tr.seed%7 == 6 {
				options.Engine = solver.Auto
			}
			for result, err := range solver.Run(ctx, v.program, options) {
				if err != nil {
					return faultf("an error", "%v", err)
				}
				got := resultRows(result)
				if answered(result) {
					return tr.some(got, v.want, limitOf(v, options))
				} else if len(got) > 0 {
					return tr.some(got, v.want, len(got))
				}
			}
			return nil
		})
	}).holdsFor(t, 10, booleanFamily(generate.Recursion), booleanFamily(generate.Everything))
}

// Many copies of each row make scans long enough for the threads to share.
func TestPropertyEvalAgreesOnManyRows(t *testing.T) {
	copies := func(want rowList) int { return 10_000 / max(len(want), 10) }
	padding := func(want rowList) generate.Padding {
		return generate.Padding{Type: strconv.Itoa(copies(want)), Shown: true}
	}
	agrees := property(func(tr *trial) *fault {
		return tr.judgePadded(padding, func(v verdict) *fault {
			lowered, err := mono.Lower(tr.ctx, v.program, mono.Options{Strategy: tr.strategy(v), Depth: tr.depth()})
			if err != nil {
				return faultf("no monomorphic program", "%v", err)
			}
			var want rowList
			for pad := range copies(v.want) {
				for _, row := range v.want {
					want = append(want, weighedRow{strings.TrimSpace(fmt.Sprint(pad, " ", row.values)), row.weight})
				}
			}
			all := evalSettings()
			settings := []eval.Options{{Threads: 2}, all[tr.seed%len(all)]}
			return tr.checkEval(lowered.Queries[0], want, settings)
		})
	})
	agrees.holdsFor(t, 2, familiesIn(generate.Family{Focus: generate.Recursion}, "boolean", "tropical", "count")...)
}
