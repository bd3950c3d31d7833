package golden_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mattn/go-shellwords"
	"github.com/sebdah/goldie/v2"

	"github.com/skanren/skanren/cmd/skanren/command"
)

// A testCase is one program under testdata.
type testCase struct {
	path     string
	text     string
	flagSets []string // one for each run; never empty
}

// eachCase runs check on every program under a folder of testdata. A name that
// starts with _ is a file for others to include.
func eachCase(t *testing.T, folder string, check func(*testing.T, testCase)) {
	root, found := filepath.Join("testdata", folder), false
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".skn" || entry.Name()[0] == '_' {
			return err
		}
		data, err := os.ReadFile(path)
		c := testCase{path: filepath.ToSlash(path), text: string(data)}
		for line := range strings.Lines(c.text) {
			if flags, ok := strings.CutPrefix(line, "; flags:"); ok {
				c.flagSets = append(c.flagSets, strings.TrimSpace(flags))
			}
		}
		if c.flagSets == nil {
			c.flagSets = []string{""}
		}
		found = true
		t.Run(strings.TrimSuffix(path[len(root)+1:], ".skn"), func(t *testing.T) {
			t.Parallel()
			check(t, c)
		})
		return err
	})
	if err != nil || !found {
		t.Fatalf("no cases in %s: %v", root, err)
	}
}

// assert compares got with the case's golden file, or writes that file under -update.
func (c testCase) assert(t *testing.T, got string) {
	t.Helper()
	folder, name := filepath.Split(strings.TrimSuffix(c.path, ".skn"))
	goldie.New(t, goldie.WithFixtureDir(folder)).Assert(t, name, []byte(got))
}

// answered reports whether a run went well. An iterate may be short of the fixpoint, which is exit 3.
func (c testCase) answered(o outcome) bool {
	return o.exitCode == 0 || o.exitCode == 3 && strings.Contains(c.flagSets[0], "--depth")
}

// An outcome is all that one run of the command shows.
type outcome struct {
	stdout, stderr string
	exitCode       int
}

func (o outcome) String() string {
	if o.exitCode == 0 {
		return o.stdout + o.stderr
	}
	return fmt.Sprintf("%s%s(exit %d)\n", o.stdout, o.stderr, o.exitCode)
}

// invoke runs the command line that its parts make together.
func invoke(t *testing.T, stdin string, parts ...string) outcome {
	t.Helper()
	args, err := shellwords.Parse(strings.Join(parts, " "))
	if err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	exitCode := command.Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{stdout.String(), stderr.String(), exitCode}
}

// needSolver skips a test whose solver is not installed, except in CI.
func needSolver(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("SKANREN_REQUIRE_SOLVERS") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}
