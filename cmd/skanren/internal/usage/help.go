package usage

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// WriteHelp writes the general help.
func (p *Program) WriteHelp(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "%s\n\nUsage: %s COMMAND [ARGUMENT ...] [FLAG ...]\n\nCommands:\n", p.Summary, p.Name)
	table := newTable(&b)
	for _, command := range p.Commands {
		fmt.Fprintf(table, "  %s %s\t%s\n", command.Name, command.Arguments, command.Summary)
	}
	table.Flush()
	b.WriteString("\nExamples:\n")
	for _, command := range p.Commands {
		fmt.Fprintf(&b, "  %s\n", command.Examples[0])
	}
	fmt.Fprintf(&b, "\n%s\n", p.Footer)
	_, err := io.WriteString(w, b.String())
	return err
}

func (p *Program) writeCommandHelp(w io.Writer, command *Command) error {
	var b strings.Builder
	fmt.Fprintf(&b, "Usage: %s %s %s\n\n%s\n\nFlags:\n", p.Name, command.Name, command.Arguments, command.Details)
	table := newTable(&b)
	for _, flag := range command.Flags {
		help := flag.Help
		if flag.Choices != nil {
			help += "\n\t" + strings.Join(flag.Choices, " | ")
		}
		fmt.Fprintf(table, "  %s\t%s\n", strings.TrimSpace(strings.Join(flag.spellings(), ", ")+" "+flag.Value), help)
	}
	fmt.Fprint(table, "  -h, --help\tprint this help\n")
	table.Flush()
	b.WriteString("\nExamples:\n")
	for _, example := range command.Examples {
		fmt.Fprintf(&b, "  %s\n", example)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }
