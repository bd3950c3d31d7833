package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/skanren/skanren/cmd/skanren/internal/answers"
	"github.com/skanren/skanren/cmd/skanren/internal/console"
	"github.com/skanren/skanren/cmd/skanren/internal/expected"
	"github.com/skanren/skanren/cmd/skanren/internal/replace"
	"github.com/skanren/skanren/cmd/skanren/internal/usage"
	"github.com/skanren/skanren/frontend/source"
)

// A verdict is how one program's test went.
type verdict string

const (
	passed  verdict = "ok"
	updated verdict = "updated"
	failed  verdict = "FAIL"
)

func (c *call) test(ctx context.Context, paths []string) error {
	if slices.Contains(paths, standardStream) {
		return usage.Errorf("standard input has no golden file; name a file or a folder")
	}
	if err := cmp.Or(c.prepare(ctx), c.beginReading(c.inputs())); err != nil {
		return err
	}
	c.format = cmp.Or(c.format, string(answers.TSV))
	programs, err := distinctPrograms(paths)
	if err != nil {
		return err
	}
	palette, input, tally := console.PaletteFor(c.stdout), &replay{source: c.stdin}, map[verdict]int{}
	styles := map[verdict]console.Style{passed: console.Green, updated: console.Yellow, failed: console.Red}
	for _, path := range programs {
		c.loading.Stdin = input.fromStart()
		outcome, details := c.testFile(ctx, path, palette)
		if ctx.Err() != nil {
			return reported(exitIncomplete)
		}
		c.console.Done()
		tally[outcome]++
		label := palette.Paint(styles[outcome], fmt.Sprintf("%-7s", outcome))
		if _, err := fmt.Fprintf(c.stdout, "%s %s%s\n", label, source.Printable(path), details); err != nil {
			return unwritable(err)
		}
	}
	summary := fmt.Sprintf("%d passed, %d failed", tally[passed], tally[failed])
	if c.update {
		summary += fmt.Sprintf(", %d updated", tally[updated])
	}
	if _, err := fmt.Fprintln(c.stdout, summary); err != nil || tally[failed] == 0 {
		return unwritable(err)
	}
	return reported(exitError)
}

// testFile returns a program's verdict, and what to print after its name. An
// incomplete answer fails, and never becomes a golden file.
func (c *call) testFile(ctx context.Context, path string, palette console.Palette) (_ verdict, details string) {
	timed, cancel := c.withTimeout(ctx)
	defer cancel()
	var output strings.Builder
	if code := c.report(c.runFile(timed, path, &output)); code == exitIncomplete {
		return failed, ": the answer is incomplete"
	} else if code != 0 {
		return failed, ": it did not run"
	}
	golden := expected.Path(path)
	want, err := os.ReadFile(golden)
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case err == nil && expected.Matches(want, output.String()):
		return passed, ""
	case err != nil && !missing:
		c.report(unreadable(err))
		return failed, ": its golden file cannot be read"
	case c.update:
		if c.report(replace.Text(ctx, golden, output.String())) != 0 {
			return failed, ": its golden file cannot be written"
		}
		return updated, ""
	case missing:
		return failed, ": " + source.Printable(golden) + " is missing; --update writes it"
	}
	return failed, "\n" + expected.Diff(golden, want, output.String(), palette)
}
