package mono_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/skanren/skanren/mono"
)

func TestSourceIsReadable(t *testing.T) {
	got := sourceOf(t, lower(t, equal+`(semiring tropical)
		(deftype City Symbol) (deftype Lane (Enum slow fast)) (deftype Big 1000)
		(deffacts (road (from : City) (lane : Lane) weight) (rows ("Oslo" fast 2.5) ("Lima" slow 7)))
		(run 1 ((c : City)) (road c _) (not (road c slow)))
		(run ((n : Big)) (equal n 7))`, mono.Options{}))
	const want = `(semiring tropical)

(deftype City Symbol)
(deftype Lane (Enum slow fast))
(deftype Big 1000)

(deffacts (road (from : City) (lane : Lane) weight)
  (rows
    ("Oslo" fast 2.5)
    ("Lima" slow 7)))

; equal with α = 2.
(defrel (equal (x : 2) (y : 2)) (== x y))

; One equality pattern, with holes of Big as 2.
(defrel (equal-pattern (x : Big) (y : Big) (small-x : 2) (small-y : 2))
  (== small-x 0)
  (disj (conj (== y x) (== small-y small-x)) (conj (=/= y x) (== small-y 1))))

(run 1 ((c : City)) (fresh ((any : Lane)) (road c any)) (not (road c slow)))

(run ((n : Big))
  (fresh ((small-x : 2) (small-y : 2)) (equal small-x small-y) (equal-pattern n 7 small-x small-y)))
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSourceKeepsTheAnswers(t *testing.T) {
	for _, test := range []struct {
		name, text string
		want       []string
	}{
		{"symbols that only unused relations mention", `(deftype S Symbol)
			(deffacts (unused (s : S)) (rows ("a\n\"b\\") (10) (9)))
			(defrel (idle (s : S)) (== s "é"))
			(run ((s : S)) (=/= s "z"))`,
			[]string{`["9"] ["10"] ["a\n\"b\\"] ["é"]`}},
		{"facts without rows or columns", `(deftype S Symbol)
			(deffacts (none (s : S)) (rows))
			(run ((a : (Array S Bool))) (not (none _)))`,
			[]string{"[(map)]"}},
		{"repeated rows", `(semiring count)
			(deffacts (set (p : (Prod Bool 3))) (rows ((pair true 2)) ((pair true 2))))
			(deffacts (bag (n : 3) weight) (rows (1 2) (1 3)))
			(run ((p : (Prod Bool 3))) (set p)) (run ((n : 3)) (bag n))`,
			[]string{"[(pair true 2)]=1", "[1]=5"}},
		{"a file without queries", equal + `
			(deffacts (some (n : 5)) (rows (3)))
			(defrel (same (n : 5)) (fresh ((m : 5)) (some m) (equal m n)))
			(defrel (loop (n : 2)) (disj (== n 1) (loop n)))`,
			[]string{"[3]", "[3]", "[1]"}},
		{"names that generated ones would take", equal + `
			(deftype E (Enum small-y any))
			(defrel (equal-pattern (x : 5)) (=/= x 0))
			(defrel (equal-1 (x : 5)) (=/= x 1))
			(run ((small-x : 5)) (equal-pattern small-x) (equal-1 small-x) (equal small-x _) (equal sole sole)
			  (equal (pair small-x small-y any) (pair 4 _ _)))`,
			[]string{"[4]"}},
		{"relations that hide built-in ones", equal + `
			(defrel (=/= (x : α) (y : α)) (equal x y))
			(defrel (not (x : 5)) (=/= x 3))
			(run ((x : 5)) (not x))`,
			[]string{"[3]"}},
		{"a variable that hides another", `
			(run ((x : 3)) (fresh ((x : 5)) (== x 4)) (== x 2))`,
			[]string{"[2]"}},
		{"terms that do not show their types", `
			(defrel (r (x : α)) (=/= (the (Sum α 3) (right 1)) (right 2)) (== (at (the (Array Bool α) (array x x)) true) x))
			(run () (r 0_9) (< (the 3 (right (left sole))) 2) (plus true 1 false))`,
			[]string{"[]"}},
		{"the spelling of columns", `(deftype (Option α) (Sum Unit α))
			(run ((a : Bool) (b : 2) (c : (Sum Unit Unit)) (d : (Option (Option 9)))) (== a b) (== b c) (== c 0) (== d 7))`,
			[]string{"[true 0 (left sole) (right (right 5))]"}},
	} {
		t.Run(test.name, func(t *testing.T) { wantAnswers(t, lower(t, test.text, mono.Options{}), test.want...) })
	}
}

func TestLongTypesGetNames(t *testing.T) {
	text := repeated(14, "(defrel (r%d (x : α)) (r%d (pair x x)))") + "(defrel (r14 (x : α)) succeed) (run () (r0 sole))"
	program := lower(t, text, mono.Options{Strategy: mono.Specialize})
	if printed := sourceOf(t, program); len(printed) > 5*len(text) {
		t.Errorf("%d bytes became %d", len(text), len(printed))
	}
	wantAnswers(t, program, "[]")
}

func TestStepsAvoidOtherNames(t *testing.T) {
	wantAnswers(t, lower(t, `
		(defrel (r@1 (n : 4)) (== n 0))
		(defrel (r (n : 4)) (disj (r@1 n) (fresh ((m : 4)) (r m) (plus m 1 n))))
		(run ((n : 4)) (r n))`, mono.Options{Depth: new(2)}), "[0] [1]")
}

func TestAFailedWriteEndsTheSource(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	program := lower(t, "(defrel (r) (r)) (run () (r))", mono.Options{Depth: new(1 << 30)})
	if err := program.WriteSource(writer); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestSourceOmitsWhatNoQueryReaches(t *testing.T) {
	if got := sourceOf(t, lower(t, threeValued+"(run () succeed)", mono.Options{})); strings.TrimSpace(got) != "(run () succeed)" {
		t.Errorf("got %q", got)
	}
}

func TestListedRelationsKeepTheirDefinitions(t *testing.T) {
	got := sourceOf(t, lower(t, "(defrel (one (n : 3)) (== n 1))", mono.Options{}))
	if want := "(defrel (one (n : 3)) (== n 1))\n\n(run ((n : 3)) (one n))\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
