package command

import (
	"cmp"
	"context"
	"io"
	"iter"
	"os"
	"time"

	"github.com/skanren/skanren/cmd/skanren/internal/answers"
	"github.com/skanren/skanren/cmd/skanren/internal/console"
	"github.com/skanren/skanren/cmd/skanren/internal/usage"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/solver"
)

type result = solver.Result[solver.Weight]

func (c *call) run(ctx context.Context, arguments []string) error {
	return c.runFile(ctx, arguments[0], c.stdout)
}

func (c *call) runFile(ctx context.Context, path string, w io.Writer) error {
	program, err := c.load(ctx, path)
	if err != nil {
		return err
	}
	if c.queryIndex > 0 {
		index, err := c.chooseQuery(program)
		if err != nil {
			return err
		}
		program.Queries = program.Queries[index : index+1]
	}
	if len(program.Queries) == 0 {
		c.console.Linef("skanren: nothing to print: there is no query and no monomorphic relation; give a query with -q")
	}
	return c.answer(ctx, program, w, c.printing(w))
}

// answer prints the answers to all of a program's queries.
func (c *call) answer(ctx context.Context, program *core.Program, w io.Writer, options answers.Options) error {
	options.Titles = len(program.Queries) > 1
	for _, query := range program.Queries {
		if err := options.Check(query); err != nil {
			return usage.Errorf("%v", err)
		}
	}
	return c.print(ctx, w, options, solver.Run(ctx, program, c.solving))
}

func (c *call) printing(w io.Writer) answers.Options {
	_, terminal := console.Terminal(w)
	return answers.Options{
		Format:   cmp.Or(answers.Format(c.format), answers.Table),
		Count:    c.count,
		Limit:    c.solving.Limit,
		Terminal: terminal,
		Palette:  console.PaletteFor(w),
	}
}

// print prints each result as it comes, and says which are incomplete.
func (c *call) print(ctx context.Context, w io.Writer, options answers.Options, results iter.Seq2[*result, error]) error {
	printer := answers.NewPrinter[solver.Weight](ctx, w, options)
	var outcome error
	number := 0
	for result, err := range results {
		if err != nil && number == 0 {
			return err
		} else if err != nil {
			outcome = err
			break
		}
		number++
		c.reportStats(number, result.Stats)
		c.beginWriting(w)
		start := time.Now()
		cut, err := printer.Print(result)
		if err != nil {
			return unwritable(err)
		}
		c.reportTime("print", start)
		if !cut && result.Incomplete == nil {
			continue
		}
		reason, _ := c.incomplete(ctx.Err())
		if !cut {
			reason, _ = c.incomplete(result.Incomplete)
		}
		if options.Titles && result.Query.Pos.File != nil {
			reason = result.Query.Pos.String() + ": " + reason
		}
		c.console.Incomplete(reason)
		outcome = reported(exitIncomplete)
	}
	c.console.Done()
	return cmp.Or(unwritable(printer.Close()), outcome)
}

// beginWriting ends the line of progress, unless the output is a file: anything
// else may end up on the same screen.
func (c *call) beginWriting(w io.Writer) {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			c.console.Phase("writing")
			return
		}
	}
	c.console.Done()
}
