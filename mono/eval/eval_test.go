package eval_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/mono/eval"
	"github.com/skanren/skanren/mono/semiring"
)

func TestFormsMatchTheReference(t *testing.T) {
	programs := map[string]string{
		"sums": `
			(defrel (swap (x : (Sum α β)) (y : (Sum β α)))
			  (disj (fresh ((a : α)) (== x (left a)) (== y (right a))) (fresh ((b : β)) (== x (right b)) (== y (left b)))))
			(run ((x : (Sum 3 (Sum 2 2))) (y : (Sum (Sum 2 2) 3))) (swap x y))
			(run ((x : (Sum 3 2))) (fresh ((y : (Sum 3 2))) (=/= x y)))
			(run ((x : 4) (y : 3)) (== x (right y)))`,
		"empty types": `
			(deftype None Symbol)
			(run ((x : None)) succeed)
			(run ((x : (Sum None 2))) succeed)
			(run () (forall ((x : None)) fail))`,
		"order": `
			(run ((a : 5) (b : 4) (c : 6)) (plus a b c) (< a b))
			(run ((c : 9)) (fresh ((a : 9)) (plus a a c)))
			(run ((a : 6)) (fresh ((b : 6) (c : 6)) (<= a b) (< b 5) (=/= b 3) (distinct a b c)))`,
		"arrays": `
			(run ((a : (Array 2 3)) (k : 2)) (== (put a k 1) (array 1 2)))
			(run ((a : (Array (Prod 2 2) 2)) (k : (Prod 2 2))) (== (at a k) 1) (forall ((j : (Prod 2 2))) (when (=/= j k) (== (at a j) 0))))`,
		"queens": `
			(run ((row : (Array 4 4)))
			  (forall ((i : 4) (j : 4) (gap : 4))
			    (when (conj (< i j) (plus i gap j))
			      (=/= (at row i) (at row j)) (not (plus (at row i) gap (at row j))) (not (plus (at row j) gap (at row i))))))
			(run ((a : (Array (Prod 2 2) 2)) (b : 5)) (== (at a (pair 1 0)) 1) (fresh ((c : 5)) (plus 1 2 c) (plus 1 b c)))`,
		"listing": `
			(deffacts (e (x : 1000) (y : 3) weight) (rows (999 1 1) (0 2 1) (999 1 1)))
			(defrel (again (y : 3)) (e 999 y))
			(defrel (loop (y : 3)) (disj (e 0 y) (conj (factor 0) (loop y))))`,
		"conditions": `
			(deffacts (e (x : 4) (y : 4) weight) (rows (0 1 1) (0 1 1) (0 2 1) (1 2 0) (2 3 1)))
			(deffacts (s (x : 4)) (rows (1) (1) (3)))
			(run ((x : 4)) (s x) (s x))
			(run ((x : 4)) (not (e x _)))
			(run ((x : 4)) (when (s x) (e _ x)))
			(run ((x : 4) (y : 4)) (when (e x y) (s y)))
			(defrel (c (x : 4)) (disj (== x 0) (== x 0) (== x 1) (== x 1) (== x 2)))
			(run ((x : 4)) (when (c x) (s x)))
			(run ((x : 4)) (forall ((y : 4) (unused : 3)) (when (e x y) (disj (s y) (e y _) succeed))))`,
		"recursion under forall": `
			(deffacts (needs (x : 6) (y : 6)) (rows (0 1) (0 2) (1 2) (3 4) (4 3) (5 0) (5 3)))
			(defrel (ready (x : 6)) (disj succeed succeed) (forall ((y : 6)) (when (needs x y) (ready y))))
			(run ((x : 6)) (ready x))
			(run () (ready 0))`,
		"many recursive calls": `
			(defrel (r (x : 4) (y : 2))
			  (disj (conj (== x 0) (disj (== y 1) succeed))
			        (fresh ((w : 4) (a : 2) (b : 2) (c : 2))
			          (plus w 1 x) (< x 3) (r w a) (r w a) (r 0 y) (r w 1) (r w b) (r 0 b) (r w _) (r w c) (r 0 c) (r w b) (r 0 0))))
			(run ((x : 4) (y : 2)) (r x y))
			(run ((y : 2)) (r 2 y))`,
		"long joins": `
			(deffacts (e (x : 4) (y : 4)) (rows (0 1) (0 2) (1 3) (2 3) (3 0) (3 3)))
			(run ((a : 4) (z : 4)) (fresh ((b : 4) (c : 4) (d : 4)) (e a b) (e b c) (e c d) (e d z)))
			(run ((a : 4)) (fresh ((b : 4) (c : 4) (d : 4)) (e a b) (e b c) (e c d) (e d _)))`,
	}
	for name, text := range programs {
		for _, ring := range semirings {
			t.Run(name+"/"+ring, func(t *testing.T) {
				depth := 2
				wantReference(t, "(semiring "+ring+")"+text, mono.Options{})
				wantReference(t, "(semiring "+ring+")"+text, mono.Options{Depth: &depth})
			})
		}
	}
}

func TestCostDoesNotFollowTheSizesOfTypes(t *testing.T) {
	const big = "(deftype Big 1000000000000)"
	for text, want := range map[string]string{
		"(run () (fresh ((x : Big) (y : Big)) (=/= x y)))":                                                 "[]",
		"(run ((x : Big)) (< 999999999997 x))":                                                             "[999999999998] [999999999999]",
		"(run ((x : Big) (y : Big)) (plus x y 1))":                                                         "[0 1] [1 0]",
		"(run 2 ((x : Big) (y : Big)) (=/= x y))":                                                          "[0 1] [0 2]",
		"(run () (forall ((x : Big)) (== x 7)))":                                                           "",
		"(run () (forall ((x : Big)) (when (< x 3) (=/= x 7))))":                                           "[]",
		"(deffacts (f (x : Big)) (rows (5))) (run () (forall ((x : Big)) (not (f x))))":                    "",
		"(deffacts (f (x : Big)) (rows (5))) (run () (fresh ((x : Big)) (not (f x))))":                     "[]",
		"(semiring count) (run () (fresh ((x : Big) (y : Big)) (=/= x 3)))":                                "[]=999999999999000000000000",
		"(semiring tropical) (run () (forall ((x : Big)) (factor 2)))":                                     "[]=2e+12",
		"(defrel (up (x : Big)) (disj (== x 0) (fresh ((y : Big)) (up y) (plus y 1 x)))) (run () (up 40))": "[]",
	} {
		if got := first(t, big+text, eval.Options{MaxSteps: 10_000}); got.err != nil || got.String() != want {
			t.Errorf("%s: got %v, %v; want %s", text, got, got.err, want)
		}
	}
}

func TestIndependentSearchesDoNotMultiply(t *testing.T) {
	got := first(t, `(semiring count)
		(defrel (r (a : (Array 5 Bool))) (=/= (put a _ true) a))
		(run ((x : 2)) (r _) (r _) (r _) (r _))`, eval.Options{MaxSteps: 10_000})
	if want := "[0]=40960000 [1]=40960000"; got.err != nil || got.String() != want {
		t.Errorf("got %v, %v; want %s", got, got.err, want)
	}
}

func TestWeightsThatDoNotConverge(t *testing.T) {
	ring := func(name string, weight float64) string {
		return "(semiring " + name + ")" + edgeFacts(2000, 2000, func(i int) (int, int, float64) { return i, (i + 1) % 2000, weight })
	}
	for name, graph := range map[string]string{"negative cycle": ring("tropical", -1), "infinite count": ring("count", 1), "growing reals": ring("real", 2)} {
		for _, spelling := range []string{"left", "right", "double"} {
			t.Run(name+"/"+spelling, func(t *testing.T) {
				got := first(t, graph+spellings[spelling]+"(run ((y : Node)) (path 0 y))", eval.Options{MaxSteps: 3_000_000})
				wantIncomplete(t, got.err, "the weights of path")
				if got.count != 0 {
					t.Errorf("%d answers are called certain", got.count)
				}
			})
		}
	}
}

func TestNegativeWeightsThatConverge(t *testing.T) {
	for _, name := range []string{"left", "right", "double"} {
		wantReference(t, `(semiring tropical) (deftype Node 6)
			(deffacts (edge (x : Node) (y : Node) weight) (rows (0 1 5) (0 2 9) (2 1 -7) (1 4 1) (4 2 6) (4 5 -1)))`+spellings[name]+everyUse, mono.Options{})
		wantReference(t, `(semiring real) (deftype Node 6)
			(deffacts (edge (x : Node) (y : Node) weight) (rows (0 1 0.125) (0 1 -0.125) (0 2 0.25) (2 4 -0.125) (4 2 0.125) (4 5 1)))`+spellings[name]+everyUse, mono.Options{})
	}
}

// In floats, d + w - w may be less than d. That is no negative cycle.
func TestCyclesThatCostNothingConverge(t *testing.T) {
	const nodes = 120
	tenths := func(i int) int { return 1 + i*i*37%99 }
	graph := "(semiring tropical)" + edgeFacts(nodes, 2*(nodes-1), func(i int) (int, int, float64) {
		if i%2 == 0 {
			return i / 2, i/2 + 1, float64(tenths(i/2)) / 10
		}
		return i/2 + 1, i / 2, -float64(tenths(i/2)) / 10
	})
	want := 0.0
	for i := range nodes - 1 {
		want += float64(tenths(i)) / 10
	}
	const distance = `
		(defrel (distance (y : Node)) (disj (== y 0) (fresh ((x : Node)) (distance x) (edge x y))))
		(run () (distance 119))`
	wantReference(t, graph+distance, mono.Options{})
	for _, spelling := range []string{"left", "right", "double"} {
		got := first(t, graph+spellings[spelling]+"(run () (path 0 119))", eval.Options{})
		if got.err != nil || math.Abs(got.rows()[0].float-want) > 1e-9 {
			t.Errorf("%s: got %v, %v; want %v", spelling, got, got.err, want)
		}
	}
}

func TestRoundingIsToldFromANegativeCycle(t *testing.T) {
	cycle := func(a, b, c string) error {
		return first(t, `(semiring tropical) (deftype Node 3)
			(deffacts (edge (x : Node) (y : Node) weight) (rows (0 1 `+a+`) (1 2 `+b+`) (2 0 `+c+`)))`+
			spellings["left"]+"(run () (path 0 0))", eval.Options{}).err
	}
	wantIncomplete(t, cycle("1.2", "-0.1", "-1.11"), "a cycle has a negative weight")
	wantIncomplete(t, cycle("3e14", "-1e14", "-200000000000001"), "a cycle has a negative weight")
	wantIncomplete(t, cycle("1.2", "-0.1", "-1.1"), "rounding")
}

// A reversed walk asks which keys lead to a row. That question has no weights to diverge.
func TestAReversedWalkIsNotWeighedTwice(t *testing.T) {
	got := first(t, `(semiring real)
		(deffacts (base (a : 3) (k : 3) (y : 10)) (rows (0 2 1) (1 2 4) (0 1 3)))
		(defrel (r (a : 3) (k : 3) (y : 10)) (disj (base a k y) (conj (factor 0.5) (r 0 k y))))
		(run ((y : 10)) (r 1 2 y))`, eval.Options{})
	wantSame(t, "r", got, outcome{count: 2, rows: func() []answer { return []answer{{"[1]", "1", 1}, {"[4]", "1", 1}} }})
}

func TestASlowLimitIsReachedOrRefused(t *testing.T) {
	got := first(t, "(semiring real) (defrel (x) (disj (factor 0.5) (conj (factor 0.5) (x) (x)))) (run () (x))", eval.Options{})
	if got.err != nil {
		wantIncomplete(t, got.err, "x", "not converged")
	} else if weight := got.rows()[0].float; math.Abs(weight-1) > 1e-6 {
		t.Errorf("got %v, want 1", weight)
	}
}

// longest is (max, +) on whole numbers, with -1 for zero.
type longest struct{}

func (longest) Zero() int                      { return -1 }
func (longest) One() int                       { return 0 }
func (longest) Add(a, b int) int               { return max(a, b) }
func (longest) Equal(a, b int) bool            { return a == b }
func (longest) Idempotent() bool               { return true }
func (longest) Parse(text string) (int, error) { return strconv.Atoi(text) }
func (longest) Mul(a, b int) int {
	if a < 0 || b < 0 {
		return -1
	}
	return a + b
}

// parity is the integers modulo 2, where weights cancel.
type parity struct{ longest }

func (parity) Zero() int        { return 0 }
func (parity) One() int         { return 1 }
func (parity) Add(a, b int) int { return (a + b) % 2 }
func (parity) Mul(a, b int) int { return a * b % 2 }
func (parity) Idempotent() bool { return false }
func (parity) Parse(text string) (int, error) {
	n, err := strconv.Atoi(text)
	return n % 2, err
}

func TestACallersOwnSemiring(t *testing.T) {
	for _, ring := range []semiring.Semiring[int]{longest{}, parity{}} {
		for _, name := range []string{"left", "right", "double"} {
			for i, query := range lower(t, smallGraph("count", 5)+spellings[name]+everyUse, mono.Options{}).Queries {
				wantSame(t, name+", query "+strconv.Itoa(i+1), evaluateIn(t.Context(), ring, query, &eval.Options{}), evaluateIn(t.Context(), ring, query, nil))
			}
		}
	}
	cyclic := lower(t, "(semiring count)"+randomGraph(6, 20)+spellings["left"]+everyUse, mono.Options{})
	wantIncomplete(t, evaluateIn(t.Context(), longest{}, cyclic.Queries[0], &eval.Options{}).err, "path", "do not converge")
}
