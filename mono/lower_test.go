package mono_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/skanren/skanren/mono"
)

const (
	equal       = "(defrel (equal (x : α) (y : α)) (== x y))"
	threeValued = "(defrel (three-valued (x : α)) (fresh ((y : α) (z : α)) (distinct x y z)))"
)

func TestBothStrategiesGiveTheMeaning(t *testing.T) {
	for _, test := range []struct {
		name, text string
		want       []string
	}{
		{"a callee's callee needs room", threeValued + `
			(defrel (middle (x : α)) (three-valued x))
			(defrel (outer (x : α)) (middle (the (Sum Unit α) (right x))))
			(run () (outer sole)) (run () (outer 0_2)) (run () (outer 0_9))`,
			[]string{"", "[]", "[]"}},
		{"needs pass round a cycle", threeValued + `
			(defrel (ping (x : α) (y : β)) (pong y x))
			(defrel (pong (x : α) (y : β)) (disj (three-valued y) (ping x y)))
			(run () (ping 0_2 0_2)) (run () (ping 0_2 0_5)) (run () (ping 0_5 0_2))`,
			[]string{"", "[]", "[]"}},
		{"a condition needs room", threeValued + `
			(defrel (small (x : α)) (not (three-valued x)))
			(run () (small 0_2)) (run () (small 0_8))`,
			[]string{"[]", ""}},
		{"a wildcard needs room", `
			(defrel (two-valued (x : α)) (=/= x _))
			(run () (two-valued sole)) (run () (two-valued 0_8))`,
			[]string{"", "[]"}},
		{"a small variable beside a large one", `
			(defrel (both (x : α) (y : β)) (fresh ((u : α) (v : β)) (=/= u x) (=/= v y)))
			(run () (both sole 0_9)) (run () (both true 0_9))`,
			[]string{"", "[]"}},
		{"a constructed value in a hole", equal + `
			(run ((x : 3) (y : 3)) (equal (pair x 1) (pair 2 y)))`,
			[]string{"[2 1]"}},
		{"holes in different branches", `
			(defrel (other (s : (Sum (Prod α α) α)) (x : α))
			  (disj (== s (right x)) (fresh ((y : α)) (=/= x y) (== s (left (pair y x))))))
			(run ((x : 5)) (disj (other (left (pair 1 3)) x) (other (left (pair 2 2)) x) (other (right 4) x)))`,
			[]string{"[3] [4]"}},
		{"holes in an array", `
			(defrel (ends-equal (a : (Array 3 α))) (== (at a 0) (at a 2)))
			(run ((x : 4)) (ends-equal (array 3 1 x)))`,
			[]string{"[3]"}},
		{"a sum that becomes a Num", `
			(defrel (some (o : (Sum Unit α)) (x : α)) (== o (right x)))
			(run ((o : 5) (x : 4)) (some o x))`,
			[]string{"[1 0] [2 1] [3 2] [4 3]"}},
		{"an empty type", `
			(deftype None Symbol)
			(defrel (inhabited (o : (Sum Unit α))) (fresh ((x : α)) succeed))
			(run ((o : (Sum Unit None))) (inhabited o)) (run () (inhabited 0_9))`,
			[]string{"", "[]"}},
		{"a count depends on the size", `(semiring count)
			(defrel (others (x : α)) (fresh ((y : α)) (=/= x y)))
			(run () (others 0_7))`,
			[]string{"[]=6"}},
		{"a callee's forall depends on the size", `(semiring tropical)
			(defrel (toll (x : α)) (forall ((y : α)) (factor 2)))
			(defrel (outer (x : α)) (toll (pair x true)))
			(run () (outer 0_9))`,
			[]string{"[]=36"}},
		{"an array's keys stay", `
			(defrel (injective (a : (Array α β))) (not (fresh ((i : α) (j : α)) (=/= i j) (== (at a i) (at a j)))))
			(run () (fresh ((a : (Array 5 4))) (injective a))) (run () (fresh ((a : (Array 4 4))) (injective a)))`,
			[]string{"", "[]"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			wantAnswers(t, lower(t, test.text, mono.Options{Strategy: mono.Patterns}), test.want...)
			wantAnswers(t, lower(t, test.text, mono.Options{Strategy: mono.Specialize}), test.want...)
		})
	}
}

func TestPolymorphicRecursionHasFewInstances(t *testing.T) {
	for _, test := range []struct{ argument, want string }{
		{"(pair x x)", ""},
		{"(pair x sole)", ""},
		{"(pair x true)", "[]"},
		{"(the (Sum α Unit) (left x))", "[]"},
		{"(the (Sum Unit α) (right x))", "[]"},
		{"(the (Sum α (Prod α None)) (left x))", ""},
		{"(the (Sum α α) (left x))", "[]"},
	} {
		program := lower(t, threeValued+`(deftype None Symbol)
			(defrel (grows (x : α)) (disj (three-valued x) (grows `+test.argument+`)))
			(run () (grows sole))`, mono.Options{})
		if wantAnswers(t, program, test.want); program.Instances > 10 {
			t.Errorf("%s makes %d instances", test.argument, program.Instances)
		}
	}
}

func TestTwentyLargeTypesShareOneInstance(t *testing.T) {
	text := equal + repeated(10, "(run ((y : 10%[1]d)) (equal %[2]d y))") +
		repeated(10, "(run ((y : (Prod 400000000000000000%[1]d 4000000000000000000))) (equal (pair %[2]d 7) y))")
	program := lower(t, text, mono.Options{})
	if printed := sourceOf(t, program); program.Instances != 1 || strings.Count(printed, "; equal with") != 1 {
		t.Errorf("%d instances:\n%s", program.Instances, printed)
	}
	if got := lower(t, text, mono.Options{Strategy: mono.Specialize}).Instances; got != 20 {
		t.Errorf("specializing makes %d instances, want 20", got)
	}
}

func TestDepth(t *testing.T) {
	const counter = `
		(defrel (even (n : 6)) (disj (== n 0) (fresh ((m : 6)) (odd m) (plus m 1 n))))
		(defrel (odd (n : 6)) (fresh ((m : 6)) (even m) (plus m 1 n)))
		(defrel (wrapper (n : 6)) (even n))
		(run ((n : 6)) (wrapper n))
		(run ((n : 6)) (not (wrapper n)))`
	for depth, want := range []string{"", "[0]", "[0]", "[0] [2]", "[0] [2]", "[0] [2] [4]"} {
		wantAnswers(t, lower(t, counter, mono.Options{Depth: &depth}), want, "[1] [3] [5]")
	}
}

// The instances of one source group step together, even those that do not call each other back.
func TestDepthCountsStepsOfTheSource(t *testing.T) {
	text := threeValued + `
		(defrel (widen (x : α)) (disj (three-valued x) (widen 0_9)))
		(run () (widen sole))`
	for _, strategy := range []mono.Strategy{mono.Patterns, mono.Specialize} {
		for depth, want := range []string{"", "", "[]"} {
			wantAnswers(t, lower(t, text, mono.Options{Strategy: strategy, Depth: &depth}), want)
		}
	}
}

func TestLowerLeavesItsInputAlone(t *testing.T) {
	program := load(t, equal+"(defrel (seven (x : 9)) (equal x 7)) (run ((x : 9)) (seven x) (equal x x))")
	var printed []string
	for _, strategy := range []mono.Strategy{mono.Patterns, mono.Specialize, mono.Patterns} {
		lowered, err := mono.Lower(t.Context(), program, mono.Options{Strategy: strategy})
		if err != nil {
			t.Fatal(err)
		}
		wantAnswers(t, lowered, "[7]")
		printed = append(printed, sourceOf(t, lowered))
	}
	if slices.Index(printed, printed[2]) != 0 {
		t.Errorf("first\n%s\nthen\n%s", printed[0], printed[2])
	}
}
