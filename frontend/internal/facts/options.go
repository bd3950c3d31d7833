package facts

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/skanren/skanren/frontend/source"
)

// Options settle what can't be told from a file. The zero value detects everything.
// Options are comparable.
type Options struct {
	header, quotes     choice
	separator, decimal byte
	skip               int
	encoding           string
	columns            string // each name or position is followed by a NUL
}

type choice uint8

const (
	detect choice = iota
	yes
	no
)

// OptionNames lists the options that Set knows.
func OptionNames() []string {
	return []string{"columns", "decimal", "encoding", "header", "quotes", "separator", "skip"}
}

// Set applies the option (name value ...). Each value is a string's contents or an atom's text.
func (o *Options) Set(name string, values ...string) error {
	value := ""
	if len(values) == 1 {
		value = values[0]
	}
	switch name {
	case "header":
		return o.header.set(name, value)
	case "quotes":
		return o.quotes.set(name, value)
	case "separator":
		return o.setSeparator(value)
	case "decimal":
		if value != "," && value != "." {
			return errors.New(`decimal takes "," or "."`)
		}
		o.decimal = value[0]
	case "skip":
		lines, err := strconv.Atoi(value)
		if err != nil || lines < 0 {
			return errors.New("skip takes a number of lines, as in (skip 2)")
		}
		o.skip = lines
	case "encoding":
		if value == "" {
			return errors.New(`encoding takes a name, as in (encoding "windows-1250")`)
		}
		o.encoding = value
		_, _, err := source.DecodeAs("", value)
		return err
	case "columns":
		if len(values) == 0 || slices.Contains(values, "") {
			return errors.New(`columns takes a name or a position from 1 for each column to read, as in (columns "source" "target") or (columns 1 3)`)
		}
		o.columns = strings.Join(values, "\x00") + "\x00"
	default:
		return fmt.Errorf("unknown option %s; the options are %s", name, strings.Join(OptionNames(), ", "))
	}
	return nil
}

func (c *choice) set(name, value string) error {
	switch value {
	case "true", "#t":
		*c = yes
	case "false", "#f":
		*c = no
	default:
		return fmt.Errorf("%s takes true or false", name)
	}
	return nil
}

func (o *Options) setSeparator(value string) error {
	if named := map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "comma": ",", "semicolon": ";"}[value]; named != "" {
		value = named
	}
	if len(value) != 1 || !strings.Contains("\t !#%&*+,/:;<=>?@\\^`|~\x01\x1f", value) {
		return errors.New(`separator takes one punctuation mark, a tab or a space, as in (separator ";") or (separator "\t")`)
	}
	o.separator = value[0]
	return nil
}

// columnList returns what the columns option lists.
func (o Options) columnList() []string {
	list := strings.Split(o.columns, "\x00")
	return list[:len(list)-1]
}
