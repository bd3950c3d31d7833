package usage

import (
	"slices"

	"github.com/urfave/cli/v2"
)

// A Flag is an option of some commands.
type Flag struct {
	Name  string
	Short string // one letter, or empty
	Help  string

	Switch *bool // where a flag without a value goes; or else:

	Value   string   // what help calls the value
	Choices []string // the only values, if there are few
	Path    bool     // the value is completed as a file's name
	Once    bool     // a second value is refused instead of replacing the first
	// Set takes each value in turn. Its error says what the flag expects.
	Set func(value string) error
}

func (f *Flag) definition() cli.Flag {
	if f.Switch != nil {
		return &cli.BoolFlag{Name: f.Name, Destination: f.Switch}
	}
	return &cli.StringSliceFlag{Name: f.Name, KeepSpace: true, Action: func(_ *cli.Context, values []string) error {
		if f.Once && len(values) > 1 {
			return Errorf("%s may be given only once", f.spelling())
		}
		for _, value := range values {
			if err := Choose(f.spelling(), value, f.Choices); err != nil {
				return err
			}
			if err := f.Set(value); err != nil {
				return Errorf("%s takes %v, not %q", f.spelling(), err, value)
			}
		}
		return nil
	}}
}

// Choose refuses a value that is not among the choices, if there are any.
func Choose(what, value string, choices []string) error {
	if choices == nil || slices.Contains(choices, value) {
		return nil
	}
	return Errorf("%s takes %s, not %q%s", what, list(choices, "or"), value, DidYouMean(value, choices))
}

// spelling returns the flag as people usually type it.
func (f *Flag) spelling() string { return f.spellings()[0] }

func (f *Flag) spellings() []string {
	if f.Short != "" {
		return []string{"-" + f.Short, "--" + f.Name}
	}
	return []string{"--" + f.Name}
}

func (c *Command) flag(name string) *Flag {
	for _, flag := range c.Flags {
		if name == flag.Name || name == flag.Short && name != "" {
			return flag
		}
	}
	return nil
}

// flag returns any command's flag of a name. Flags of one name agree on whether they take a value.
func (p *Program) flag(name string) *Flag {
	for _, command := range p.Commands {
		if flag := command.flag(name); flag != nil {
			return flag
		}
	}
	return nil
}
