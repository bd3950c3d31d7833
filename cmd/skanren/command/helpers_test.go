package command_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skanren/skanren/cmd/skanren/command"
)

const graph = `(deftype Node Symbol)
(deffacts (edge (from : Node) (to : Node) weight) "edges.csv")
(defrel (connect (x : Node) (y : Node))
  (disj (edge x y) (fresh ((z : Node)) (connect x z) (connect z y))))
(run ((y : Node)) (connect "a" y))
`

// pigeons keeps a SAT solver busy for ever. The order keeps it from seeing that the holes are alike.
const pigeons = `(run ()
  (fresh ((hole : (Array 40 40)))
    (forall ((i : 40)) (< 0 (at hole i)))
    (forall ((i : 40) (j : 40)) (when (< i j) (disj (< (at hole i) (at hole j)) (< (at hole j) (at hole i)))))))`

// inFolder moves the test to a new folder with graph.skn, its facts, and some more files: name, text, name, text.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	files = append([]string{"graph.skn", graph, "edges.csv", "a,b,1\nb,c,2\nd,a,4\n"}, files...)
	for i := 0; i < len(files); i += 2 {
		write(t, files[i], files[i+1])
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

type outcome struct {
	t              *testing.T
	args           []string
	stdout, stderr string
	exitCode       int
}

func skanren(t *testing.T, args ...string) outcome { return piped(t, "", args...) }

func piped(t *testing.T, stdin string, args ...string) outcome {
	return under(t.Context(), t, strings.NewReader(stdin), args...)
}

func under(ctx context.Context, t *testing.T, stdin io.Reader, args ...string) outcome {
	var stdout, stderr strings.Builder
	exitCode := command.Run(ctx, args, stdin, &stdout, &stderr)
	return outcome{t, args, stdout.String(), stderr.String(), exitCode}
}

func (o outcome) expect(ok bool, what, want string) outcome {
	o.t.Helper()
	if !ok {
		o.t.Errorf("skanren %q: want %s %q\nexit %d\nstdout:\n%s\nstderr:\n%s", o.args, what, want, o.exitCode, o.stdout, o.stderr)
	}
	return o
}

// succeeds expects exit 0, exactly this output and no message.
func (o outcome) succeeds(stdout string) {
	o.t.Helper()
	o.expect(o.exitCode == 0 && o.stderr == "" && o.stdout == stdout, "success with", stdout)
}

func (o outcome) exits(code int) outcome {
	o.t.Helper()
	return o.expect(o.exitCode == code, "exit", string(rune('0'+code)))
}

func (o outcome) prints(stdout string) outcome {
	o.t.Helper()
	return o.expect(o.stdout == stdout, "the output", stdout)
}

func (o outcome) shows(part string) outcome {
	o.t.Helper()
	return o.expect(strings.Contains(o.stdout, part), "output with", part)
}

func (o outcome) says(part string) outcome {
	o.t.Helper()
	return o.expect(strings.Contains(o.stderr, part), "a message with", part)
}
