// Package facts reads fact files.
//
// Read turns one file into a Table, which depends on nothing but the file and
// its Format, is never changed, and can serve any number of programs. Symbols
// gathers one Symbol type's texts from tables and literals, and sorts them.
// Table.Facts then writes each cell as its position in its type.
package facts

import (
	"context"
	"errors"
	"io"
	"iter"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/frontend/source"
)

// A Format is what a deffacts form says about its file.
type Format struct {
	Params   []Param
	Weighted bool
	Options  Options
}

// A Param is one parameter of the relation.
type Param struct {
	Name   string
	Symbol bool // its cells are bare texts, not values as the source spells them
}

// Options settle what can't be told from a file. The zero value detects everything.
// Options are comparable.
type Options struct{}

// OptionNames lists the options that Set knows.
func OptionNames() []string {
	return []string{"columns", "decimal", "encoding", "header", "quotes", "separator", "skip"}
}

// Set applies the option (name value ...). Each value is a string's contents or an atom's text.
func (o *Options) Set(name string, values ...string) error { return nil }

// A Table is the rows of one file, as texts.
type Table struct {
	Warnings source.Diagnostics
}

// Read reads a fact file, which may be gzipped, within maxMemory bytes (0: 2 GiB).
// The error is source.Diagnostics, or the context's. Calls may run concurrently.
func Read(ctx context.Context, name string, r io.Reader, format Format, maxMemory int64) (*Table, error) {
	return nil, errors.ErrUnsupported
}

// FromRows returns the table of rows that come from no file. Each has its line
// and one text for each parameter, then the weight if the format has one.
func FromRows(name string, format Format, rows iter.Seq2[int, []string]) (*Table, error) {
	return nil, errors.ErrUnsupported
}

// Texts yields the texts in a parameter's column, with few repeats. It is for
// finding the Symbol literals inside values such as (pair "a" 1).
func (t *Table) Texts(param int) iter.Seq[string] { return nil }

// A Column says how one parameter's texts become cells: by Symbols, or else by Parse.
type Column struct {
	Symbols *Symbols // sorted, after AddColumn of this column
	Width   int      // the number of cells that Parse returns
	Parse   func(text string) ([]int64, error)
}

// Facts returns the table's rows as values. checkWeight is called for each
// distinct weight; if it is nil, the weights are ignored. The error is
// source.Diagnostics, with each bad text at its first line.
func (t *Table) Facts(columns []Column, checkWeight func(text string) error) (*core.Facts, error) {
	return nil, errors.ErrUnsupported
}

// Symbols gathers the texts of one Symbol type. The zero value is empty.
type Symbols struct{}

// Add adds a literal.
func (s *Symbols) Add(text string) {}

// AddColumn adds the texts in a parameter's column.
func (s *Symbols) AddColumn(t *Table, param int) {}

// Sort returns the distinct texts in the order of symbols. Nothing may be added after it.
func (s *Symbols) Sort() []string { return nil }

// Find returns a text's position in a Symbol type's sorted texts.
func Find(sorted []string, text string) (position int, found bool) { return 0, false }
