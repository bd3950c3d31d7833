package command

import (
	"context"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/skanren/skanren/cmd/skanren/internal/replace"
	"github.com/skanren/skanren/cmd/skanren/internal/usage"
	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/source"
)

func (c *call) fmt(ctx context.Context, paths []string) error {
	if c.write && slices.Contains(paths, standardStream) {
		return usage.Errorf("-w cannot replace standard input")
	}
	return c.each(ctx, paths, func(path string) error {
		file, err := await(ctx, func() (formatted, error) { return c.formatFile(path) })
		c.console.Diagnostics(file.warnings)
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
	text     string
	changed  bool
	warnings source.Diagnostics
}

func (c *call) formatFile(path string) (result formatted, _ error) {
	const maxSourceMiB = 256 // as for any program; the path may be a device that never ends
	file, name, err := c.open(path)
	if err != nil {
		return result, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSourceMiB<<20+1))
	if err != nil {
		return result, unreadable(err)
	}
	if len(data) > maxSourceMiB<<20 {
		return result, fmt.Errorf("%s is too large to format: the limit is %d MiB", name, maxSourceMiB)
	}
	if !utf8.Valid(data) {
		if _, note, _ := source.Decode(data); note != "" {
			result.warnings = source.Diagnostics{{File: name, Message: note, Warning: true}}
		}
	}
	result.text, err = frontend.Format(name, data)
	result.changed = result.text != string(data)
	return result, err
}
