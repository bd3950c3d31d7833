package golden_test

import (
	"strconv"
	"testing"

	"github.com/skanren/skanren/golden/internal/generate"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/semiring"
	"github.com/skanren/skanren/solver"
)

type integerWeights struct{}

func (integerWeights) Zero() int                      { return 0 }
func (integerWeights) Equal(a, b int) bool            { return a == b }
func (integerWeights) Parse(text string) (int, error) { return strconv.Atoi(text) }

// subsets is union and intersection on four bits. Unlike the built-in idempotent
// semirings, its sum need not be either term, and a product of non-zeros can be zero.
type subsets struct{ integerWeights }

func (subsets) One() int         { return 15 }
func (subsets) Add(a, b int) int { return a | b }
func (subsets) Mul(a, b int) int { return a & b }
func (subsets) Idempotent() bool { return true }

// saturating counts up to 20. Unlike count, it has a fixpoint on every cycle.
type saturating struct{ integerWeights }

func (saturating) One() int         { return 1 }
func (saturating) Add(a, b int) int { return min(a+b, 20) }
func (saturating) Mul(a, b int) int { return min(a*b, 20) }
func (saturating) Idempotent() bool { return false }

func (saturating) Parse(text string) (int, error) {
	n, err := strconv.Atoi(text)
	return min(n, 20), err
}

// solvesIn is the property that solver.RunIn is right. It asks for patterns,
// which must give way where + is not idempotent.
func solvesIn(ring semiring.Semiring[int]) property {
	return func(tr *trial) *fault {
		return tr.judge(tr.depth(), func(v verdict) *fault {
			options := solver.Options{Poly: mono.Patterns, Depth: tr.depth()}
			for result, err := range solver.RunIn(tr.ctx, ring, v.program, options) {
				if err != nil {
					return faultf("an error", "%v", err)
				}
				if !answered(result) {
					return faultf("no answer", "%v, want %v", result.Incomplete, v.want)
				}
				got := rowList{}
				for values, weight := range result.Answers {
					got = append(got, weighedRow{spellValues(values), strconv.Itoa(weight)})
				}
				return tr.some(got, v.want, limitOf(v, options)).during("%s", depthFlag(options.Depth))
			}
			return faultf("no result", "solver.RunIn yields nothing")
		})
	}
}

func TestPropertyCallersSemiringsAgreeWithReference(t *testing.T) {
	for _, focus := range []generate.Focus{generate.Everything, generate.Recursion} {
		solvesIn(subsets{}).holdsFor(t, 8, generate.Family{Semiring: "subsets", Focus: focus})
		solvesIn(saturating{}).holdsFor(t, 8, generate.Family{Semiring: "saturating", Focus: focus})
	}
}
