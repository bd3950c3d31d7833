package command

import (
	"context"
	"io"

	"github.com/skanren/skanren/cmd/skanren/internal/answers"
	"github.com/skanren/skanren/cmd/skanren/internal/usage"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/solver"
)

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
