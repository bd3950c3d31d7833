package usage

import (
	"fmt"
	"strings"
)

// Bash returns a completion script for bash.
func (p *Program) Bash() string {
	var b strings.Builder
	fmt.Fprintf(&b, `_%s() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} command= choices= each
  if [[ $word == = ]]; then word=; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD-2]}; fi
  for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $each in %s) command=$each; break ;; esac
  done
  case $command:$previous:$word in
`, p.Name, strings.Join(p.commandNames(), "|"))
	for _, command := range p.Commands {
		var flags []string
		for _, flag := range command.Flags {
			for _, spelling := range flag.spellings() {
				if flags = append(flags, spelling); flag.Choices != nil {
					fmt.Fprintf(&b, "    %s:%s:*) choices='%s' ;;\n", command.Name, spelling, strings.Join(flag.Choices, " "))
				}
			}
		}
		fmt.Fprintf(&b, "    %s:*:-*) choices='%s' ;;\n", command.Name, strings.Join(append(flags, "--help"), " "))
		if command.Choices != nil {
			fmt.Fprintf(&b, "    %s:*) choices='%s' ;;\n", command.Name, strings.Join(command.Choices, " "))
		}
	}
	fmt.Fprintf(&b, `    :*) choices='%s --help --version' ;;
  esac
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _%s %[2]s
`, strings.Join(p.commandNames(), " "), p.Name)
	return b.String()
}

// Zsh returns a completion script for zsh, to source or to put in a folder of fpath.
func (p *Program) Zsh() string {
	var b strings.Builder
	fmt.Fprintf(&b, "#compdef %s\n_%[1]s() {\n  if (( CURRENT == 2 )); then\n    local -a subcommands=(\n", p.Name)
	for _, command := range p.Commands {
		fmt.Fprintf(&b, "      %s\n", quote(command.Name+":"+command.Summary))
	}
	b.WriteString("    )\n    _describe command subcommands\n    return\n  fi\n  shift words\n  (( CURRENT-- ))\n  case $words[1] in\n")
	for _, command := range p.Commands {
		fmt.Fprintf(&b, "    %s) _arguments \\\n", command.Name)
		for _, flag := range command.Flags {
			value := ""
			if flag.Switch == nil {
				value = ":" + flag.Value + ":" + zshAction(flag.Choices, flag.Path)
			}
			for _, spelling := range flag.spellings() {
				fmt.Fprintf(&b, "      %s \\\n", quote("*"+spelling+"["+flag.Help+"]"+value))
			}
		}
		fmt.Fprintf(&b, "      '--help[print help]' '*:argument:%s' ;;\n", zshAction(command.Choices, true))
	}
	fmt.Fprintf(&b, "  esac\n}\nif [[ $funcstack[1] == _%s ]]; then _%[1]s \"$@\"; else compdef _%[1]s %[1]s; fi\n", p.Name)
	return b.String()
}

func zshAction(choices []string, path bool) string {
	switch {
	case choices != nil:
		return "(" + strings.Join(choices, " ") + ")"
	case path:
		return "_files"
	}
	return " "
}

// Fish returns a completion script for fish.
func (p *Program) Fish() string {
	var b strings.Builder
	for _, command := range p.Commands {
		fmt.Fprintf(&b, "complete -c %s -n __fish_use_subcommand -f -a %s -d %s\n", p.Name, command.Name, quote(command.Summary))
		complete := fmt.Sprintf("complete -c %s -n '__fish_seen_subcommand_from %s'", p.Name, command.Name)
		if command.Choices != nil {
			fmt.Fprintf(&b, "%s -f -a '%s'\n", complete, strings.Join(command.Choices, " "))
		}
		for _, flag := range command.Flags {
			b.WriteString(complete + " -l " + flag.Name)
			if flag.Short != "" {
				b.WriteString(" -s " + flag.Short)
			}
			if flag.Path {
				b.WriteString(" -r")
			} else if flag.Switch == nil {
				b.WriteString(" -x -a " + quote(strings.Join(flag.Choices, " ")))
			}
			b.WriteString(" -d " + quote(flag.Help) + "\n")
		}
	}
	fmt.Fprintf(&b, "complete -c %s -s h -l help -d 'print help'\n", p.Name)
	return b.String()
}

// quote makes text one word in all three shells.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
