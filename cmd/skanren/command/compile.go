package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/skanren/skanren/cmd/skanren/internal/replace"
	"github.com/skanren/skanren/cmd/skanren/internal/usage"
	"github.com/skanren/skanren/cnf"
	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/solver"
)

func (c *call) compile(ctx context.Context, arguments []string) error {
	program, index, err := c.loadQuery(ctx, arguments[0])
	if err != nil {
		return err
	}
	if isInput(c.output, arguments[0], program) {
		return usage.Errorf("-o %s would overwrite an input of the program", c.output)
	}
	formula, stats, err := solver.Compile(ctx, program, index, c.solving)
	if err != nil {
		return err
	}
	c.reportStats(index+1, stats)
	defer c.reportTime("write", time.Now())
	if c.output == "" || c.output == standardStream || c.output == "/dev/stdout" {
		return c.stream(ctx, formula.WriteDIMACS)
	}
	c.console.Phase("writing")
	return replace.File(ctx, c.output, formula.WriteDIMACS)
}

// isInput reports whether output is the program's file at path, or a source or fact file that it names.
func isInput(output, path string, program *core.Program) bool {
	info, err := os.Stat(output)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	inputs := map[string]bool{path: true}
	for _, relation := range program.Relations {
		if relation.Pos.File != nil {
			inputs[relation.Pos.File.Name] = true
		}
		if relation.Facts != nil {
			inputs[relation.Facts.File] = true
		}
	}
	for input := range inputs {
		if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return true
		}
	}
	return false
}

// stream lets write write to standard output until ctx ends.
func (c *call) stream(ctx context.Context, write func(io.Writer) error) error {
	c.beginWriting(c.stdout)
	return unwritable(write(replace.Writer(ctx, c.stdout)))
}

// unwritable rewords the operating system's error about standard output.
func unwritable(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot write the output: %w", pathError.Err)
	}
	return err
}

func (c *call) decode(ctx context.Context, arguments []string) error {
	paths := append(arguments, standardStream)[:2]
	if err := c.beginReading(paths); err != nil {
		return err
	}
	answer, err := await(ctx, func() (*result, error) { return c.readAnswer(paths[0], paths[1]) })
	if err != nil {
		return unreadable(err)
	}
	options := c.printing(c.stdout)
	options.OneModel = true
	if err := options.Check(answer.Query); err != nil {
		return usage.Errorf("%v", err)
	}
	return c.print(ctx, c.stdout, options, func(yield func(*result, error) bool) { yield(answer, nil) })
}

func (c *call) readAnswer(formulaPath, modelPath string) (*result, error) {
	file, name, err := c.open(formulaPath)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	formula, err := cnf.ReadDIMACS(name, file)
	if err != nil {
		return nil, err
	}
	model, _, err := c.open(modelPath)
	if err != nil {
		return nil, err
	}
	defer model.Close()
	return solver.Decode(formula, model)
}
