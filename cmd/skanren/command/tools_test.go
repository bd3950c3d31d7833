package command_test

import (
	"os"
	"strings"
	"testing"
)

func TestGoldenWorkflow(t *testing.T) {
	inFolder(t, "sub/yes.skn", "(run () succeed)", ".hidden/bad.skn", "(")
	skanren(t, "test", ".").exits(1).shows("graph.golden is missing").shows("0 passed, 2 failed\n")
	skanren(t, "test", ".", "--update").succeeds("updated graph.skn\nupdated sub/yes.skn\n0 passed, 0 failed, 2 updated\n")
	if got := read(t, "graph.golden"); got != "y\nb\nc\n" {
		t.Errorf("graph.golden holds %q", got)
	}
	write(t, "graph.golden", "\ufeffy\r\nb\r\nc")
	skanren(t, "test", "sub", "graph.skn", ".", "--engine", "sat").succeeds("ok      sub/yes.skn\nok      graph.skn\n2 passed, 0 failed\n")
	write(t, "edges.csv", "a,b,1\nb,e,2\n")
	skanren(t, "test", ".").exits(1).shows("FAIL    graph.skn\n").shows(" b\n-c\n+e\n").shows("1 passed, 1 failed\n")
}

func TestUpdateKeepsWhatItCannotReplace(t *testing.T) {
	inFolder(t, "bad.skn", "(run () (nope))", "bad.golden", "old", "slow.skn", pigeons, "slow.golden", "old", "empty/notes", "")
	skanren(t, "test", "bad.skn", "slow.skn", "--update", "--timeout", "200ms").exits(1).shows("incomplete").says("bad.skn:1:")
	if bad, slow := read(t, "bad.golden"), read(t, "slow.golden"); bad != "old" || slow != "old" {
		t.Errorf("the golden files hold %q and %q", bad, slow)
	}
	skanren(t, "test", "empty").exits(1).says("no .skn file")
	skanren(t, "test", "absent").exits(1).says("cannot read absent")
}

func TestFormatInPlace(t *testing.T) {
	const messy, neat, broken = "(run   ()  succeed) ; why", "(run () succeed) ; why\n", "(run () "
	inFolder(t, "messy.skn", messy, "broken.skn", broken)
	piped(t, messy, "fmt", "-").succeeds(neat)
	skanren(t, "fmt", ".", "-w").exits(1).prints("").says("broken.skn:1:")
	if got, kept := read(t, "messy.skn"), read(t, "broken.skn"); got != neat || kept != broken {
		t.Errorf("the files hold %q and %q", got, kept)
	}
	before, _ := os.Stat("messy.skn")
	skanren(t, "fmt", "-w", "messy.skn").succeeds("")
	if after, _ := os.Stat("messy.skn"); !os.SameFile(before, after) {
		t.Error("a formatted file was written again")
	}
}

func TestFormatSaysWhenItGuessesTheEncoding(t *testing.T) {
	inFolder(t, "old.skn", "; caf\xe9\n")
	skanren(t, "fmt", "-w", "old.skn").exits(0).says("old.skn: warning: line 1 is not UTF-8")
	skanren(t, "fmt", "old.skn").succeeds("; café\n")
}

func TestCheckLetsNoBudgetHideAnError(t *testing.T) {
	inFolder(t, "bad.skn", "(run () (nope))", "edges.csv", strings.Repeat("a,b,1\n", 200_000))
	skanren(t, "check", "graph.skn", "--max-memory", "1MiB").exits(3)
	skanren(t, "check", "bad.skn", "graph.skn", "--max-memory", "1MiB").exits(1).says("nope").says("memory budget")
}
