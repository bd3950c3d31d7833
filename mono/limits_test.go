package mono_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend/source"
	"github.com/skanren/skanren/mono"
)

// doubling has sixty relations, each of which calls the next at a type twice as long.
func doubling() string {
	return repeated(60, "(defrel (r%d (x : α)) (r%d (pair x x)))") + "(defrel (r60 (x : α)) (=/= x _))"
}

func TestRefusals(t *testing.T) {
	const grows = "(defrel (grows (x : α))\n(disj %s (grows (pair x x)))) (run () (grows true))"
	for _, test := range []struct {
		name, text string
		strategy   mono.Strategy
		want       []string
	}{
		{"growth when asked to specialize", fmt.Sprintf(grows, "succeed"), mono.Specialize,
			[]string{"test.skn:2:", "specializing grows would never end", "--poly specialize"}},
		{"growth under count", "(semiring count)" + fmt.Sprintf(grows, "succeed"), mono.Patterns,
			[]string{"would never end", "count semiring"}},
		{"growth under forall", fmt.Sprintf(grows, "(forall ((y : α)) (== x y))"), mono.Patterns,
			[]string{"would never end", "a forall ranges over it"}},
		{"growth of keys", fmt.Sprintf(grows, "(fresh ((a : (Array α Bool))) (== (at a x) true))"), mono.Patterns,
			[]string{"would never end", "it keys an Array"}},
		{"a type that doubles sixty times", doubling() + "(run () (r0 true))", mono.Specialize,
			[]string{"too large to work with"}},
		{"instances that double sixty times",
			repeated(60, "(defrel (r%[1]d (x : α)) (r%[2]d (pair x true)) (r%[2]d (pair x sole)))") + "(defrel (r60 (x : α)) succeed) (run () (r0 true))",
			mono.Specialize, []string{"too many instances"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			_, err := mono.Lower(t.Context(), load(t, test.text), mono.Options{Strategy: test.strategy})
			if _, ok := errors.AsType[*source.Diagnostic](err); !ok {
				t.Fatalf("got %v, want a diagnostic", err)
			}
			for _, want := range test.want {
				if !strings.Contains(err.Error(), want) {
					t.Errorf("no %q in: %v", want, err)
				}
			}
		})
	}
}

func TestPatternsServeTypesThatDoubleSixtyTimes(t *testing.T) {
	program := lower(t, doubling()+"(run () (r0 true)) (run () (r0 sole))", mono.Options{})
	if size := len(sourceOf(t, program)); size > 100_000 {
		t.Errorf("the source has %d bytes", size)
	}
	wantAnswers(t, program, "[]", "")
}

// largePrograms are the ways in which a generated program gets long.
func largePrograms() map[string]func(n int) string {
	return map[string]func(n int) string{
		"rows": func(n int) string {
			return "(defrel (edge (x : 1000000000) (y : 1000000000)) (disj " + repeated(n, "(conj (== x %d) (== y %d))") + ")) (run () (edge 0 1))"
		},
		"chain": func(n int) string {
			return repeated(n, "(defrel (r%d (x : α)) (r%d x))") + fmt.Sprintf("(defrel (r%d (x : α)) (=/= x _)) (run () (r0 0_9))", n)
		},
		"bridges": func(n int) string {
			return equal + "(run ((x : 1000000000)) (disj " + repeated(n, "(equal x %[2]d)") + "))"
		},
		"nesting": func(n int) string {
			return equal + "(run ((x : 9)) " + strings.Repeat("(conj (equal x x) ", n) + "(== x 4)" + strings.Repeat(")", n+1)
		},
	}
}

// Allocation stands in for time, which a test cannot measure.
func TestWorkIsLinear(t *testing.T) {
	for name, text := range largePrograms() {
		allocated := func(n int) uint64 {
			program := load(t, text(n))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			lowered, err := mono.Lower(t.Context(), program, mono.Options{Depth: new(1)})
			if err == nil {
				err = lowered.WriteSource(io.Discard)
			}
			if runtime.ReadMemStats(&after); err != nil {
				t.Fatal(err)
			}
			return after.TotalAlloc - before.TotalAlloc
		}
		if small, large := allocated(1250), allocated(5000); large > 6*small {
			t.Errorf("%s: %d bytes, and %d for a program four times as long", name, small, large)
		}
	}
}

func TestDeepNesting(t *testing.T) {
	wantAnswers(t, lower(t, largePrograms()["nesting"](5000), mono.Options{}), "[4]")
}

// countdown is a context that ends after it has been asked so often.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellation(t *testing.T) {
	for name, text := range largePrograms() {
		_, err := mono.Lower(&countdown{t.Context(), 3}, load(t, text(5000)), mono.Options{})
		if _, incomplete := errors.AsType[*mono.Incomplete](err); !incomplete || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func BenchmarkLower(b *testing.B) {
	for name, text := range largePrograms() {
		for _, n := range []int{10_000, 100_000} {
			if name == "nesting" {
				n /= 10
			}
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				program := load(b, text(n))
				for b.Loop() {
					if _, err := mono.Lower(b.Context(), program, mono.Options{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
