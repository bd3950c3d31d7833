package command

import (
	"cmp"
	"context"

	"github.com/skanren/skanren/cmd/skanren/internal/process"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/solver"
)

type action func(ctx context.Context, arguments []string) error

// budgeted returns an action that runs under --timeout and --max-memory.
func (c *call) budgeted(work action) action {
	return func(ctx context.Context, arguments []string) error {
		if err := c.prepare(ctx); err != nil {
			return err
		}
		ctx, cancel := c.withTimeout(ctx)
		defer cancel()
		return work(ctx, arguments)
	}
}

// prepare completes the options that the flags began.
func (c *call) prepare(ctx context.Context) (err error) {
	process.LimitMemory(ctx, cmp.Or(c.solving.MaxMemory, mono.DefaultMaxMemory))
	c.loading.Stdin = c.stdin
	c.solving.Progress = c.console.Phase
	if c.solverLine != "" {
		process.CatchSignals(ctx)
		c.solving.Solver, err = solver.Command(c.solverLine)
	}
	return err
}

func (c *call) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if c.timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, c.timeout)
}

// await returns what work does, or gives up on it when ctx ends: nothing
// interrupts a read from a terminal or a pipe.
func await[Result any](ctx context.Context, work func() (Result, error)) (Result, error) {
	var result, none Result
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
