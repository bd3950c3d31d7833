package usage

import "strings"

// A line is a command line sorted into its kinds of word.
type line struct {
	command       *Command // nil if none was named
	flags         []flagWord
	arguments     []string
	help, version bool
}

type flagWord struct {
	typed    string // with its dashes
	name     string
	value    string
	hasValue bool
}

func (p *Program) split(words []string) (*line, error) {
	l := new(line)
	for i := 0; i < len(words); i++ {
		word := words[i]
		if word == "--" {
			l.arguments = append(l.arguments, words[i+1:]...)
			break
		}
		if word == "-" || !strings.HasPrefix(word, "-") {
			l.arguments = append(l.arguments, word)
			continue
		}
		var f flagWord
		f.typed, f.value, f.hasValue = strings.Cut(word, "=")
		switch f.name = strings.TrimPrefix(f.typed[1:], "-"); f.name {
		case "h", "help":
			l.help = true
		case "v", "V", "version":
			l.version = true
		default:
			if flag := p.flag(f.name); flag != nil && flag.Switch == nil && !f.hasValue && i+1 < len(words) {
				i++
				f.value, f.hasValue = words[i], true
			}
			l.flags = append(l.flags, f)
		}
	}
	return l, p.findCommand(l)
}

func (p *Program) findCommand(l *line) (err error) {
	if len(l.arguments) > 0 && l.arguments[0] == "help" {
		l.help, l.arguments = true, l.arguments[1:]
	}
	switch {
	case len(l.arguments) == 0:
		return nil
	case l.arguments[0] == "version":
		l.version = true
		return nil
	}
	if l.command, err = p.command(l.arguments[0]); err != nil {
		// The word may be the value of a misspelt flag.
		if flagErr := p.checkFlags(l); flagErr != nil {
			return flagErr
		}
	}
	l.arguments = l.arguments[1:]
	return err
}

func (p *Program) check(l *line) error {
	if err := p.checkFlags(l); err != nil {
		return err
	}
	switch command, given := l.command, len(l.arguments); {
	case command == nil:
		return Errorf("no command; the commands are %s", list(p.commandNames(), "and"))
	case given < command.Least:
		return Errorf("%s needs %s", command.Name, strings.Fields(command.Arguments)[given])
	case command.Most != Many && given > command.Most:
		extra := l.arguments[command.Most]
		if strings.HasPrefix(extra, "(") && command.flag("q") != nil {
			return Errorf("unexpected argument %q; a goal goes after -q", extra)
		}
		return Errorf("unexpected argument %q; %s takes %s", extra, command.Name, command.Arguments)
	case given > 0:
		return Choose(command.Name, l.arguments[0], command.Choices)
	}
	return nil
}

func (p *Program) checkFlags(l *line) error {
	for _, f := range l.flags {
		switch flag := p.flag(f.name); {
		case flag == nil:
			return Errorf("unknown flag %s%s", f.typed, DidYouMean("--"+f.name, p.longFlags(l.command)))
		case l.command != nil && l.command.flag(f.name) == nil:
			return Errorf("%s does not apply to %s; it is for %s", f.typed, l.command.Name, list(p.takers(f.name), "and"))
		case flag.Switch == nil && !f.hasValue:
			return Errorf("%s needs a value: %s", f.typed, flag.Value)
		}
	}
	return nil
}

// arranged returns the words in the order that urfave/cli expects.
func (l *line) arranged(program string) []string {
	words := []string{program, l.command.Name}
	for _, f := range l.flags {
		word := "--" + l.command.flag(f.name).Name
		if f.hasValue {
			word += "=" + f.value
		}
		words = append(words, word)
	}
	return append(append(words, "--"), l.arguments...)
}

func (p *Program) commandNames() (names []string) {
	for _, command := range p.Commands {
		names = append(names, command.Name)
	}
	return names
}

// takers returns the names of the commands that have a flag.
func (p *Program) takers(flag string) (names []string) {
	for _, command := range p.Commands {
		if command.flag(flag) != nil {
			names = append(names, command.Name)
		}
	}
	return names
}

// longFlags returns the flags of one command, or those of the first if it is nil.
func (p *Program) longFlags(command *Command) []string {
	if command == nil {
		command = p.Commands[0]
	}
	names := []string{"--help", "--version"}
	for _, flag := range command.Flags {
		names = append(names, "--"+flag.Name)
	}
	return names
}
