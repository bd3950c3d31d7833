package solver

import (
	"math"
	"math/big"
	"strconv"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono/semiring"
)

// A Weight is a weight of any built-in semiring.
type Weight struct {
	kind    weightKind
	float   float64
	natural semiring.Natural
}

type weightKind uint8

const (
	boolKind weightKind = iota
	floatKind
	countKind
)

func boolWeight(b bool) Weight {
	if b {
		return Weight{float: 1}
	}
	return Weight{}
}

func floatWeight(x float64) Weight          { return Weight{kind: floatKind, float: x} }
func countWeight(n semiring.Natural) Weight { return Weight{kind: countKind, natural: n} }

// Float returns the nearest float. A boolean weight is 1 or 0.
func (w Weight) Float() float64 {
	if w.kind != countKind {
		return w.float
	}
	x, _ := new(big.Float).SetInt(w.natural.Int()).Float64()
	return x
}

// Int returns a weight of the count semiring exactly, and nil for any other.
func (w Weight) Int() *big.Int {
	if w.kind != countKind {
		return nil
	}
	return w.natural.Int()
}

// String returns whole weights in full, others with 10 significant digits,
// "inf", or under boolean "true" or "false".
func (w Weight) String() string { return w.format(10) }

// Exact is like String, with all digits.
func (w Weight) Exact() string { return w.format(-1) }

func (w Weight) format(digits int) string {
	switch x := w.float; {
	case w.kind == boolKind:
		return strconv.FormatBool(x != 0)
	case w.kind == countKind:
		return w.natural.String()
	case math.IsInf(x, 1):
		return "inf"
	case math.Abs(x) < 1<<53 && x == math.Trunc(x):
		return strconv.FormatInt(int64(x), 10)
	case x == math.Trunc(x):
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(w.float, 'g', digits, 64)
}

// converted returns a result whose weights are Weights.
func converted[W any](r *Result[W], convert func(W) Weight) *Result[Weight] {
	if r == nil {
		return nil
	}
	return &Result[Weight]{
		Query: r.Query, Weighted: r.Weighted, Zero: convert(r.Zero), Count: r.Count, Incomplete: r.Incomplete, Stats: r.Stats,
		Answers: func(yield func([]core.Value, Weight) bool) {
			for values, weight := range r.Answers {
				if !yield(values, convert(weight)) {
					return
				}
			}
		},
	}
}
