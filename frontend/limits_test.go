package frontend_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/frontend/source"
)

func nested(open, inside string, depth int) string {
	return strings.Repeat(open, depth) + inside + strings.Repeat(")", depth)
}

// chain returns format for each i from 1 to n, given i and i-1.
func chain(format string, n int) string {
	var b strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&b, format, i, i-1)
	}
	return b.String()
}

func TestDeepProgramsLoad(t *testing.T) {
	program := load(t, "(run ((x : 2)) "+nested("(conj (== x 0) ", "succeed", 19_000)+")", files())
	if goals := program.Queries[0].Body.(*core.Conj).Goals; len(goals) != 19_001 {
		t.Errorf("got %d goals", len(goals))
	}
	program = load(t, "(run ((x : 20000)) (== x "+nested("(right ", "(left sole)", 19_000)+"))", files())
	wantText(t, describeQueries(program), "[x:20000] (== x 19000:20000)")
}

func TestRefusals(t *testing.T) {
	huge := "(deftype (D0 a) (Prod a a))" + chain("(deftype (D%d a) (Prod (D%[2]d a) (D%[2]d a)))", 14)
	for name, test := range map[string]struct{ text, query, want string }{
		"open parentheses":          {text: strings.Repeat("(", 3_000_000), want: "forms nest more than 20000 deep"},
		"closed parentheses":        {text: strings.Repeat(")", 3_000_000), want: "closes nothing"},
		"form comments":             {text: strings.Repeat("#;", 3_000_000), want: "forms nest more than 20000 deep"},
		"stray lists":               {text: strings.Repeat("(a)\n", 300_000), want: "stopped after 100 errors"},
		"doubling aliases":          {text: "(deftype A0 Bool)" + chain("(deftype A%d (Prod A%[2]d A%[2]d))", 60), want: "too large"},
		"squaring aliases":          {text: "(deftype (A0 a) (Prod a a))" + chain("(deftype (A%d a) (A%[2]d (A%[2]d a)))", 60), want: "too large"},
		"alias chain":               {text: chain("(deftype A%[2]d A%[1]d)", 21_000) + "(deftype A21000 Unit)", want: "nest more than 20000 deep"},
		"long Prod":                 {text: "(deftype A (Prod " + strings.Repeat("2 ", 200_000) + "))", want: "too large"},
		"long pair":                 {query: "(== x (pair " + strings.Repeat("sole ", 200_000) + "))", want: "values nest more than 20000 deep"},
		"doubling variables":        {query: "(== x0 sole)" + chain("(== x%d (pair x%[2]d x%[2]d))", 60), want: "too large"},
		"call chain":                {text: "(defrel (r0))" + chain("(defrel (r%d) (r%d))", 100_000), want: "more than 100000 relations"},
		"call chain, callers first": {text: chain("(defrel (r%[2]d) (r%[1]d))", 100_000) + "(defrel (r100000))", want: "more than 100000 relations"},
		"large types compared often": {
			text: huge + "(run ((x : (D14 2)) (y : (D14 Bool))) " + strings.Repeat("(== x y)", 10_000) + ")",
			want: "the types take too long",
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := frontend.LoadText(t.Context(), "main.skn", test.text, frontend.Options{Query: test.query})
			wantError(t, err, test.want)
		})
	}
}

func TestIncludesNestOnlySoDeep(t *testing.T) {
	var all []string
	for i := range 1001 {
		all = append(all, fmt.Sprint(i), fmt.Sprintf(`(include "%d")`, i+1))
	}
	_, err := frontend.Load(t.Context(), "0", files(all...))
	wantError(t, err, "includes nest more than 1000 deep")
}

func TestMemoryBudget(t *testing.T) {
	_, err := frontend.LoadText(t.Context(), "main.skn", "(run ((x : 2))"+strings.Repeat(" (== x _)", 20_000)+")", frontend.Options{MaxMemory: 1 << 20})
	wantError(t, err, "outgrew the memory budget of 1 MiB")
	if messages, _ := errors.AsType[source.Diagnostics](err); len(messages) != 1 || !messages[0].OverBudget {
		t.Errorf("got %.300v", err)
	}
}

// endless is a file that never ends, and calls a function at each read.
type endless func()

func (e endless) Open(string) (fs.File, error) { return e, nil }
func (e endless) Stat() (fs.FileInfo, error)   { return nil, fs.ErrInvalid }
func (e endless) Close() error                 { return nil }

func (e endless) Read(buffer []byte) (int, error) {
	e()
	return len(buffer), nil
}

func TestCancelledWhileReading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := frontend.Load(ctx, "main.skn", frontend.Options{FS: endless(cancel)}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCancelledWhileChecking(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	checked := 0
	weights := map[string]func(string) error{"boolean": func(string) error { checked++; cancel(); return nil }}
	_, err := frontend.LoadText(ctx, "main.skn", "(run ()"+strings.Repeat(" (factor 1)", 100_000)+")", frontend.Options{Weights: weights})
	if !errors.Is(err, context.Canceled) || checked > 10_000 {
		t.Errorf("got %v after %d goals", err, checked)
	}
}

func BenchmarkLoadSudoku(b *testing.B) {
	var text strings.Builder
	text.WriteString("(defrel (all-different " + chain("(v%[2]d : α)", 9) + ")")
	for i := range 9 {
		for j := range i {
			fmt.Fprintf(&text, "\n  (=/= v%d v%d)", j, i)
		}
	}
	text.WriteString(")\n(run 1 (" + chain("(c%[2]d : 9) ", 81) + ")" + strings.Repeat("\n  (== c7 3)", 17))
	for unit := range 27 {
		text.WriteString("\n  (all-different")
		for i := range 9 {
			fmt.Fprint(&text, " c", (9*unit+i)%81)
		}
		text.WriteString(")")
	}
	benchmarkLoad(b, text.String()+")")
}

func BenchmarkLoadEdges(b *testing.B) {
	benchmarkLoad(b, "(defrel (edge (x : 200000) (y : 200000)) (disj"+chain("\n  (conj (== x %d) (== y %d))", 199_999)+"))")
}

func benchmarkLoad(b *testing.B, text string) {
	options := files()
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		load(b, text, options)
	}
}
