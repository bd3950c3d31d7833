package command

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/skanren/skanren/cmd/skanren/internal/replace"
	"github.com/skanren/skanren/cmd/skanren/internal/usage"
	"github.com/skanren/skanren/frontend"
)

func (c *call) fmt(ctx context.Context, paths []string) error {
	if c.write && slices.Contains(paths, standardStream) {
		return usage.Errorf("-w cannot replace standard input")
	}
	return c.each(ctx, paths, func(path string) error {
		file, err := await(ctx, func() (formatted, error) { return c.formatFile(path) })
		switch {
		case err != nil:
			return err
		case !c.write:
			_, err = io.WriteString(c.stdout, file.text)
			return unwritable(err)
		case file.changed:
			return replace.Text(ctx, path, file.text)
		}
		return nil
	})
}

type formatted struct {
	text    string
	changed bool
}

func (c *call) formatFile(path string) (formatted, error) {
	const maxSourceBytes = 1 << 30 // the path may be a device that never ends
	file, name, err := c.open(path)
	if err != nil {
		return formatted{}, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSourceBytes))
	if err != nil {
		return formatted{}, unreadable(err)
	}
	if len(data) == maxSourceBytes {
		return formatted{}, errors.New(name + " is too large to format: the limit is 1 GiB")
	}
	text, err := frontend.Format(name, data)
	return formatted{text, text != string(data)}, err
}
