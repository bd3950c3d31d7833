// Package usage reads a command line with urfave/cli, and describes it in help
// and in completion scripts.
//
// That library stops reading flags at the first argument, so the words are first
// put in the order it expects: command, flags, "--", arguments. Its own help
// flag and help command are package-level values that each run writes to, so
// they are hidden, and help is printed here.
package usage

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/skanren/skanren/frontend/source"
)

// A Program is a set of commands. It serves one run.
type Program struct {
	Name     string
	Summary  string
	Footer   string // the end of the general help
	Version  func() string
	Commands []*Command
}

// A Command is one thing that a program does.
type Command struct {
	Name      string
	Arguments string // as help shows them, such as "FILE [MODEL]"
	Least     int    // how many arguments it needs
	Most      int    // how many it takes, or Many
	Choices   []string
	Summary   string
	Details   string
	Examples  []string
	Flags     []*Flag
	Run       func(ctx context.Context, arguments []string) error
}

// Many is the Most of a command that takes any number of arguments.
const Many = -1

// An Error is wrong usage.
type Error struct {
	Message string
	Command string // whose help explains it; empty for the general help
}

func (e *Error) Error() string { return e.Message }

// Errorf returns wrong usage.
func Errorf(format string, args ...any) *Error {
	return &Error{Message: fmt.Sprintf(format, args...)}
}

// Run does what the words after the program's name ask for. Help goes to stdout.
func (p *Program) Run(ctx context.Context, words []string, stdout io.Writer) error {
	line, err := p.split(words)
	switch {
	case err != nil:
		return err
	case line.version:
		_, err = fmt.Fprintln(stdout, p.Name, p.Version())
		return err
	case line.help && line.command == nil:
		return p.WriteHelp(stdout)
	case line.help:
		return p.writeCommandHelp(stdout, line.command)
	}
	if err = p.check(line); err == nil {
		err = p.app(line.command).RunContext(ctx, line.arranged(p.Name))
	}
	if wrong, ok := err.(*Error); ok && line.command != nil {
		wrong.Command = line.command.Name
	}
	return err
}

func (p *Program) app(command *Command) *cli.App {
	flags := make([]cli.Flag, len(command.Flags))
	for i, flag := range command.Flags {
		flags[i] = flag.definition()
	}
	return &cli.App{
		Name:                      p.Name,
		HideHelp:                  true,
		HideVersion:               true,
		DisableSliceFlagSeparator: true,
		ExitErrHandler:            func(*cli.Context, error) {}, // the default would exit
		Commands: []*cli.Command{{
			Name:         command.Name,
			Flags:        flags,
			HideHelp:     true,
			OnUsageError: func(_ *cli.Context, err error, _ bool) error { return Errorf("%v", err) },
			Action:       func(c *cli.Context) error { return command.Run(c.Context, c.Args().Slice()) },
		}},
	}
}

func (p *Program) command(name string) (*Command, error) {
	var names []string
	for _, command := range p.Commands {
		if command.Name == name {
			return command, nil
		}
		names = append(names, command.Name)
	}
	if strings.HasSuffix(name, ".skn") {
		return nil, Errorf("unknown command %q; did you mean %s run %s?", name, p.Name, name)
	}
	return nil, Errorf("unknown command %q%s", name, DidYouMean(name, names))
}

// DidYouMean returns the end of a message about a misspelt word, or "" if nothing is near.
func DidYouMean(word string, candidates []string) string {
	near := source.Suggest(word, slices.Values(candidates))
	if len(near) == 0 {
		return ""
	}
	return "; did you mean " + list(near, "or") + "?"
}

// list returns "a, b or c".
func list(words []string, conjunction string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}
