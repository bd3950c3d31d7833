package check

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/frontend/internal/facts"
	"github.com/skanren/skanren/frontend/internal/syntax"
	"github.com/skanren/skanren/frontend/source"
)

// A FactFile is a deffacts form whose rows are not in the program's text.
type FactFile struct {
	Path   string      // as written; empty if the form has none
	At     syntax.Node // the path, or else the form
	Format facts.Format

	Table *facts.Table
	Err   error // source.Diagnostics, or the context's
}

// A factsDecl is what a deffacts form says besides its parameters.
type factsDecl struct {
	file   FactFile
	inline bool
	rows   syntax.Nodes
	flawed bool // an error keeps its rows from being read
}

func (c *checker) declareFacts(decl *relationDecl, form syntax.Node, params, rest syntax.Nodes) {
	before := c.mistakes
	f := &factsDecl{file: FactFile{At: form, Format: facts.Format{Relation: decl.Name}}}
	if count := params.Len(); count > 0 {
		last := params
		if others := last.Take(count - 1); last.First().Name() == "weight" {
			params, f.file.Format.Weighted = others, true
		}
	}
	decl.facts = f
	decl.Vars, decl.malformed = c.bindings(unwrap(params), closedScope("facts"))
	for _, param := range decl.Vars {
		f.flawed = f.flawed || param.Type == nil
		f.file.Format.Params = append(f.file.Format.Params, facts.Param{Name: param.Name, Symbol: param.Type != nil && param.Type.Kind() == core.Symbol})
	}
	if !rest.Empty() && rest.First().Kind() == syntax.String {
		f.file.At = rest.Next()
		if f.file.Path = f.file.At.Text(); f.file.Path == "" {
			c.errorf(f.file.At, "the path is empty")
		}
	}
	for option := range rest.All() {
		c.factOption(f, option)
	}
	switch {
	case slices.Contains(c.input.Supplied, decl.Name):
		f.inline = false
	case !f.inline && f.file.Path == "" && c.mistakes == before:
		c.errorf(form, "%s has no rows", decl.Name).
			WithHint(`give it a "path" or (rows ...), or name a file with --facts %s=FILE`, decl.Name)
	}
	f.flawed = f.flawed || c.mistakes > before || c.relations[decl.Name] != decl
	f.inline = f.inline && !decl.malformed
}

func (c *checker) factOption(f *factsDecl, option syntax.Node) {
	name, rest := option.Head()
	switch {
	case name == "rows" && (f.inline || f.file.Path != ""):
		c.errorf(option, "deffacts takes one path or one list of rows")
	case name == "rows":
		f.inline, f.rows = true, rest
	case name == "":
		c.errorf(option, "expected a path, rows or an option, not %s", option).
			WithHint(`write a path in double quotes, and options after it: "edges.csv" (header true)`)
	case !slices.Contains(facts.OptionNames(), name):
		d := c.errorf(option.Items().First(), "unknown option %s", option.Items().First())
		if !c.suggest(d, name, slices.Values(facts.OptionNames()), words("rows")) {
			d.WithHint("the options are %s", list(facts.OptionNames(), "and"))
		}
	default:
		var values []string
		for value := range rest.All() {
			switch value.Kind() {
			case syntax.List:
				c.errorf(value, "expected a name, a number or a string, not %s", value)
				return
			case syntax.String:
				values = append(values, value.Text())
			default:
				values = append(values, value.Name())
			}
		}
		if err := f.file.Format.Options.Set(name, values...); err != nil {
			c.errorf(option, "%v", err)
		}
	}
}

// factFiles returns the files that can be read.
func (c *checker) factFiles() (files []*FactFile) {
	for _, decl := range c.declared {
		if f := decl.facts; f != nil && !f.inline && !f.flawed {
			files = append(files, &f.file)
		}
	}
	return files
}

func (c *checker) checkSupplied() {
	for _, name := range c.input.Supplied {
		if decl := c.relations[name]; decl == nil || decl.facts == nil && !decl.malformed {
			known := maps.Clone(c.relations)
			maps.DeleteFunc(known, func(_ string, decl *relationDecl) bool { return decl.facts == nil })
			d := c.errorAt(source.Pos{}, "facts are given for %s, but the program has no deffacts of that name", clip(name))
			if !c.suggest(d, name, maps.Keys(known)) && len(known) > 0 {
				d.WithHint("it has %s", clip(list(slices.Sorted(maps.Keys(known)), "and")))
			}
		}
	}
}

// ignoresWeights reports whether rows are a set, even with a weight column.
func (c *checker) ignoresWeights() bool { return c.input.Semiring == "boolean" }

// checkRows reads the rows that stand in a deffacts form.
func (c *checker) checkRows(decl *relationDecl) {
	file, weighted := decl.Pos.File, decl.facts.file.Format.Weighted
	table := &core.Facts{File: file.Name, WeightsUnread: weighted && c.ignoresWeights()}
	weights, width := map[string]uint32{}, decl.Arity
	if weighted {
		width++
	}
	if weighted && !c.ignoresWeights() {
		table.Weights = []uint32{}
	}
	for rows := decl.facts.rows; !rows.Empty() && !c.halted; {
		items := rows.Take(1)
		row := items.First()
		if row.Kind() == syntax.List {
			items = row.Items()
		}
		if count := items.Len(); count != width {
			d := c.errorf(row, "a row of %s has %s, not %d", decl.Name, plural(width, "value"), count)
			if weighted {
				d.WithHint("the last is its weight")
			}
			continue
		}
		memory := c.memory
		for _, param := range decl.Params() {
			table.Cells = append(table.Cells, c.cellsOf(c.closedTerm(items.Next(), param.Type))...)
		}
		c.memory = memory + 8*int64(cap(table.Cells)/(table.Rows+1)+2) // its terms are garbage by now
		if table.Weights != nil {
			text := c.weight(items.Next())
			if _, seen := weights[text]; !seen {
				weights[text], table.WeightTexts = uint32(len(weights)), append(table.WeightTexts, text)
			}
			table.Weights = append(table.Weights, weights[text])
		}
		table.Rows, table.Lines = table.Rows+1, append(table.Lines, uint32(c.lineOf(row.Pos())))
	}
	decl.Facts = table
}

// A lineCounter finds the lines of positions that mostly come in order.
type lineCounter struct {
	last source.Pos
	line int
}

func (l *lineCounter) lineOf(pos source.Pos) int {
	if pos.File != l.last.File || pos.Offset < l.last.Offset {
		l.last, l.line = source.Pos{File: pos.File}, 1
	}
	l.line += strings.Count(pos.File.Text[l.last.Offset:pos.Offset], "\n")
	l.last = pos
	return l.line
}

// closedTerm returns the value of type t that n spells, or nil after an error.
func (c *checker) closedTerm(n syntax.Node, t *core.Type) *core.Term {
	c.body.typeScope = closedScope("facts")
	c.beginProblem()
	term := c.term(n, c.known(t), 0)
	c.settle()
	if len(c.finishBody()) > 0 {
		c.errorf(n, "a fact cannot hold _")
	}
	if c.flawed() {
		return nil
	}
	return term
}

func (c *checker) cellsOf(term *core.Term) []int64 {
	if term == nil || c.partial {
		return nil
	}
	return c.eval(term).Cells
}

// cellTerm returns the value in a cell of a fact file.
func (c *checker) cellTerm(text string, t *core.Type) (*core.Term, error) {
	wrong := func(why string) error {
		return errors.New(clip(strconv.Quote(text)) + " is not a value of " + show(t) + why)
	}
	tree, err := syntax.Read(c.ctx, &source.File{Text: text})
	if err != nil || tree.Forms().Len() != 1 {
		return nil, wrong("")
	}
	outer := c.report
	c.report = newReport(c.ctx, c.input)
	defer func() { c.report = outer }()
	n := tree.Forms().First()
	term := c.closedTerm(n, t)
	switch {
	case len(c.errors) == 0:
		return term, nil
	case n.Kind() == syntax.List:
		return nil, wrong(": " + c.errors[0].Message)
	case t.Kind() == core.Enum && c.errors[0].Hint != "":
		return nil, wrong("; " + c.errors[0].Hint)
	case t.Kind() == core.Num && t.Spelling() == core.AsBool:
		return nil, wrong("; write true or false")
	case t.Kind() == core.Num:
		return nil, wrong("; its numerals are 0 to " + strconv.FormatInt(t.Size()-1, 10))
	}
	return nil, wrong("")
}

// attachFacts gives each file's relation its rows.
func (c *checker) attachFacts(files []*FactFile) {
	checkWeight := c.input.CheckWeight
	if c.ignoresWeights() {
		checkWeight = nil
	}
	var converting sync.WaitGroup
	var checking sync.Mutex // held while a goroutine uses the checker
	for _, file := range files {
		if file.Table == nil {
			continue
		}
		r := c.relations[file.Format.Relation].Relation
		columns := make([]facts.Column, r.Arity)
		for i, param := range r.Params() {
			columns[i] = c.column(param.Type, &checking)
		}
		converting.Go(func() { r.Facts, file.Err = file.Table.Facts(columns, checkWeight) })
	}
	converting.Wait()
	for _, file := range files {
		if messages, ok := errors.AsType[source.Diagnostics](file.Err); ok {
			c.errors = append(c.errors, messages...)
		} else if file.Err != nil {
			c.errorf(file.At, "%v", file.Err)
		} else {
			c.warnings = append(c.warnings, file.Table.Warnings...)
		}
	}
}

func (c *checker) column(t *core.Type, checking *sync.Mutex) facts.Column {
	if t.Kind() == core.Symbol {
		return facts.Column{Symbols: &c.symbols[t.Name()].gathered, Width: 1}
	}
	return facts.Column{Width: t.Width(), Parse: func(text string) ([]int64, error) {
		if t.Kind() == core.Num && isDigits(text) {
			if value, err := strconv.ParseInt(text, 10, 64); err == nil && value < t.Size() {
				return []int64{value}, nil
			}
		}
		checking.Lock()
		defer checking.Unlock()
		term, err := c.cellTerm(text, t)
		if term == nil || c.partial {
			return make([]int64, t.Width()), err
		}
		return term.Eval(nil).Cells, nil
	}}
}
