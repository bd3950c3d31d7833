package command

import "context"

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
