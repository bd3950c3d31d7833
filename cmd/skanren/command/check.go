package command

import (
	"context"
	"time"

	"github.com/skanren/skanren/mono"
)

func (c *call) check(ctx context.Context, paths []string) error {
	if err := c.beginReading(c.inputs(paths...)); err != nil {
		return err
	}
	input := &replay{source: c.stdin}
	return c.each(ctx, paths, func(path string) error {
		c.loading.Stdin = input.fromStart()
		_, err := c.lower(ctx, path) // which finds specialization that would never end
		return err
	})
}

// each works on every file, and on the programs under every folder, reporting
// the errors as they come. It stops early only if ctx ends.
func (c *call) each(ctx context.Context, paths []string, work func(path string) error) (outcome error) {
	for _, path := range paths {
		files, err := programsAt(path)
		if err != nil {
			outcome = reported(c.report(err))
		}
		for _, file := range files {
			if err := work(file); err != nil && ctx.Err() != nil {
				return err
			} else if err != nil {
				outcome = reported(c.report(err))
			}
		}
	}
	return outcome
}

func (c *call) mono(ctx context.Context, arguments []string) error {
	lowered, err := c.lower(ctx, arguments[0])
	if err != nil {
		return err
	}
	return c.stream(ctx, lowered.WriteSource)
}

func (c *call) lower(ctx context.Context, path string) (*mono.Program, error) {
	program, err := c.load(ctx, path)
	if err != nil {
		return nil, err
	}
	c.console.Phase("removing type variables")
	start := time.Now()
	lowered, err := mono.Lower(ctx, program, mono.Options{Strategy: c.solving.Poly, Depth: c.solving.Depth})
	if err != nil {
		return nil, err
	}
	c.reportTime("lower", start)
	c.reportSize("instances", lowered.Instances)
	return lowered, nil
}
