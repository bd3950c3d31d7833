package frontend_test

import (
	"context"
	"errors"
	"testing"
	"testing/fstest"

	"github.com/skanren/skanren/frontend"
)

func TestSession(t *testing.T) {
	options := files("e.txt", "a b 2\n", "lib.skn", `(defrel (lib) fail) (run () (lib))`, "main.skn", `
		(deftype N Symbol)
		(deffacts (e (x : N) (y : N) weight) "e.txt")
		(defrel (r (x : N)) (e x _))
		(run () (r "only in a query"))`)
	session, err := frontend.NewSession(t.Context(), "main.skn", options)
	if err != nil {
		t.Fatal(err)
	}
	delete(options.FS.(fstest.MapFS), "e.txt") // it is never read again
	first := session.Program()
	before := describeProgram(first)

	for _, step := range []struct{ entry, queries, refusal string }{
		{entry: `(r x)`, queries: `[x:N] (r x)`},
		{entry: `; nothing`},
		{entry: `(r "c")`, refusal: `"c" is not a value of N`},
		{entry: `(defrel (s) (r "c")) (s)`, queries: `[] (s)`},
		{entry: `(run 1 () (r "c") (r "only in a query"))`, queries: `[] (conj (r "c":N) (r "only in a query":N))`},
		{entry: `(defrel (r (x : 2)))`, refusal: `"c" is a string`},
		{entry: `(defrel (t) (factor 0.5)) (r 1 2)`, refusal: `r takes 1 argument`},
		{entry: `(t)`, refusal: `unknown relation t`},
		{entry: `(defrel (t)) (defrel (t))`, refusal: `t is defined twice`},
		{entry: `(defrel (r (x : 2))) (defrel (s) (factor 0.5))`},
		{entry: `(r x)`, queries: `[x:2] (r x)`},
		{entry: `(semiring count)`, refusal: `0.5`},
		{entry: `(semiring tropcal)`, refusal: `did you mean tropical?`},
		{entry: `(semiring tropical)`},
		{entry: `(include "lib.skn")`},
		{entry: `(defrel (run (x : 2))) (run x)`, queries: `[x:2] (run x)`},
		{entry: `(run ((y : 2)) (run y))`, queries: `[y:2] (run y)`},
		{entry: `(r x))`, refusal: `closes nothing`},
	} {
		old := describeProgram(session.Program())
		program, err := session.Enter(t.Context(), step.entry)
		if step.refusal != "" {
			wantError(t, err, step.refusal)
			wantText(t, describeProgram(session.Program()), old)
		} else if err != nil {
			t.Fatalf("%s: %v", step.entry, err)
		} else {
			wantText(t, describeQueries(program), step.queries)
		}
	}
	wantText(t, describeProgram(session.Program()),
		`tropical; e[x:N y:N] ["a" "b"]*2; r[x:2] (conj); s[] (factor 0.5); lib[] (disj); run[x:2] (conj); `)
	wantText(t, describeProgram(first), before)
}

func TestSessionWarnsOnce(t *testing.T) {
	session, err := frontend.NewSession(t.Context(), "", files())
	if err != nil {
		t.Fatal(err)
	}
	for i, entry := range []string{`(defrel (a) (== (left _) (left _)))`, `(defrel (b))`, `(a)`} {
		program, err := session.Enter(t.Context(), entry)
		if err != nil {
			t.Fatal(err)
		}
		if warned := len(program.Warnings) > 0; warned != (i == 0) {
			t.Errorf("%s: the warnings are %v", entry, program.Warnings)
		}
	}
}

func TestSessionOutlivesACancelledEntry(t *testing.T) {
	session, err := frontend.NewSession(t.Context(), "", files())
	if err != nil {
		t.Fatal(err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, entry := range []string{`(defrel (a))`, `(a)`} {
		if _, err := session.Enter(cancelled, entry); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", entry, err)
		}
		if _, err := session.Enter(t.Context(), entry); err != nil {
			t.Error(err)
		}
	}
}

func TestIncomplete(t *testing.T) {
	for text, want := range map[string]bool{
		"": false, "(a)": false, "(a) ; (": false, `(a "(")`: false, "(a))": false, "(a] (": false,
		"(a": true, "(a\n(b)": true, `"a`: true, "#| a": true, "#;": true, "(a ; )": true,
	} {
		if got := frontend.Incomplete(text); got != want {
			t.Errorf("Incomplete(%q) = %v", text, got)
		}
	}
}
