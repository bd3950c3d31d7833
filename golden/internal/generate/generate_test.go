package generate

import (
	"strings"
	"testing"
)

func TestASeedGivesOneProgram(t *testing.T) {
	programs := Programs(Family{Semiring: "boolean"})
	if first := programs.Example(7); first != programs.Example(7) || first == programs.Example(8) {
		t.Error("programs do not follow their seeds")
	}
}

func TestUnroll(t *testing.T) {
	got := Unroll(`(defrel (a) (disj succeed (a))) (defrel (b) (when (a) (a))) (run () (b))`, 1)
	const want = `(defrel (a) (disj succeed (a)))
(defrel (a-level0) fail)
(defrel (a-level1) (disj succeed (a-level0)))
(defrel (b) (when (a) (a)))
(defrel (b-level0) (when (a) (a-level1)))
(defrel (b-level1) (when (a) (a-level1)))
(run () (b-level1))
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestShrinkKeepsOnlyWhatFails(t *testing.T) {
	got := Shrink(`(defrel (a) succeed) (run () (conj (a) (disj (== "x )" y) fail)))`, func(text string) bool {
		return strings.Contains(text, "(run ()") && strings.Contains(text, `(== "x )" y)`)
	})
	if want := "(run () (== \"x )\" y))\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPad(t *testing.T) {
	got := Pad(`(defrel (r1 (x : 2)) (when (r1 x) (r1 0))) (run 1 () (r1 1))`, Padding{Type: "9", Changing: true})
	const want = `(defrel (r1 (x : 2)) (when (r1 x) (r1 0)))
(defrel (r1-padded (pad : 9) (x : 2)) (when (r1 x) (fresh ((next : 9)) (=/= next pad) (r1-padded next 0))))
(run 1 () (fresh ((pad : 9)) (fresh ((next : 9)) (=/= next pad) (r1-padded next 1))))
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
