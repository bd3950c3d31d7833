package command_test

import (
	"context"
	"io"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/skanren/skanren/cmd/skanren/command"
)

func TestStandardInput(t *testing.T) {
	inFolder(t)
	piped(t, graph, "run", "-", "--format", "tsv").succeeds("y\nb\nc\n")
	piped(t, "a z 1\n", "run", "graph.skn", "--facts", "edge=-", "--format", "tsv").succeeds("y\nz\n")
	piped(t, "a z 1\n", "check", "graph.skn", "graph.skn", "--facts", "edge=-").succeeds("")
}

func TestStatsStayOffTheOutput(t *testing.T) {
	inFolder(t)
	skanren(t, "run", "graph.skn", "--count", "--stats", "--engine", "sat").
		exits(0).prints("2\n").says("load:").says("engine:     sat").says("instances:").says("variables:").says("clauses:")
}

func TestTSVLoadsBackAsFacts(t *testing.T) {
	const head = "(semiring tropical) (deftype T Symbol) (deffacts (r (t : T) (v : (Sum 3 Bool)) weight) "
	inFolder(t, "back.skn", head+`"out.tsv")`, "out.skn", head+`(rows
		("" (left 0) 1) (" x " (right true) -2) ("a\tb" (left 1) 0.5) ("a\r\nb" (left 2) 3) ("\"q\"" (left 0) 4)
		("# no comment" (left 0) 5) ("$'a'" (left 0) 6) ("\x1b[0m" (left 0) 7) ("back\\slash" (left 0) 8) ("z" (left 0) 9)))`)
	out := skanren(t, "run", "out.skn", "--format", "tsv").exits(0).stdout
	if lines := strings.Count(out, "\n"); lines != 11 {
		t.Fatalf("10 rows and a header take %d lines:\n%s", lines, out)
	}
	write(t, "out.tsv", out)
	skanren(t, "run", "back.skn", "--format", "tsv").succeeds(out)
}

func TestCheckReportsEveryFile(t *testing.T) {
	inFolder(t, "a.skn", "(run () (nope))", "b.skn", "(defrel (f (x : Nope)) succeed)", "slow.skn", pigeons,
		"endless.skn", "(semiring count) (defrel (f (x : α)) (f (pair x x))) (run () (f true))")
	skanren(t, "check", "graph.skn", "slow.skn").succeeds("")
	skanren(t, "check", "a.skn", "absent.skn", "graph.skn", "b.skn", "endless.skn").
		exits(1).prints("").says("a.skn:1:").says("absent.skn").says("b.skn:1:").says("endless.skn:1:")
}

func TestTimeoutSaysUnknown(t *testing.T) {
	for format, want := range map[string]string{"tsv": "result\nunknown\n", "table": "unknown\n"} {
		piped(t, pigeons, "run", "-", "--timeout", "300ms", "--format", format).exits(3).prints(want).says("--timeout")
	}
}

func TestFactsOverTheMemoryBudget(t *testing.T) {
	inFolder(t, "edges.csv", strings.Repeat("a,b,1\n", 500_000))
	skanren(t, "run", "graph.skn", "--max-memory", "1MiB").exits(3).prints("").says("--max-memory")
}

func TestCancelledWhileReading(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close()
	under(t.Context(), t, silent, "run", "-", "--timeout", "10ms").exits(3).says("10ms")
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(10*time.Millisecond, cancel)
	under(ctx, t, silent, "fmt", "-").exits(3).says("interrupted")
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestOutputThatFails(t *testing.T) {
	inFolder(t, "graph.golden", "y\nb\nc\n")
	for _, line := range []string{
		"run graph.skn", "run graph.skn --format json", "run graph.skn --count", "compile graph.skn", "mono graph.skn",
		"explain graph.skn", "fmt graph.skn", "test graph.skn", "repl graph.skn", "--help", "completion bash",
	} {
		for err, want := range map[error]int{syscall.ENOSPC: 1, syscall.EPIPE: 141} {
			var stderr strings.Builder
			code := command.Run(t.Context(), strings.Fields(line), strings.NewReader("(edge x y)\n"), failingWriter{err}, &stderr)
			if quiet := stderr.Len() == 0; code != want || quiet != (err == syscall.EPIPE) {
				t.Errorf("%s, on %v: exit %d, want %d; it says %q", line, err, code, want, stderr.String())
			}
		}
	}
}
