package facts

import (
	"context"
	"slices"
	"strings"
)

// A layout says where a file's rows start, and which of their cells are read.
type layout struct {
	dialect
	start   int      // the offset after the title and the header
	header  []cell   // nil if there is none
	titles  []string // what each cell of a row is called in messages
	sources []int    // for each of the format's names, its cell in a row; -1 if there is none
}

// A sample is the first rows of a file, as one dialect reads them.
type sample struct {
	dialect
	records []record // without comments and empty rows
}

const (
	sampleRows  = 50
	sampleBytes = 1 << 20
)

// detectLayout fills in t.layout from the options and the first rows.
func (t *Table) detectLayout(ctx context.Context) error {
	options, text := t.format.Options, t.file.Text
	start := 0
	for skipped := 0; skipped < options.skip && start < len(text); skipped++ {
		start = nextLine(text, start)
	}
	separators := "\t;, "
	if declared, next := declaredSeparator(text, start); declared != 0 {
		separators, start = string(declared), next
	}
	if options.separator != 0 {
		separators = string(options.separator)
	}
	samples := make([]sample, len(separators))
	for i := range samples {
		samples[i] = t.sample(ctx, separators[i], start)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	wanted, err := t.wantedColumns()
	if err != nil {
		return err
	}
	if options.header != no {
		s, err := t.findHeader(samples, wanted)
		if err != nil {
			return err
		}
		if s.records != nil {
			return t.useHeader(s, wanted)
		}
	}
	s, err := t.chooseSeparator(samples)
	if err != nil {
		return err
	}
	t.layout.dialect, t.layout.start = s.dialect, start
	return t.usePositions(s, wanted)
}

// declaredSeparator reads the line "sep=;", which tells Excel a file's separator.
func declaredSeparator(text string, start int) (separator byte, next int) {
	next = nextLine(text, start)
	var declared Options
	if value, ok := strings.CutPrefix(strings.TrimSuffix(text[start:next], "\n"), "sep="); ok && len(value) == 1 && declared.setSeparator(value) == nil {
		return declared.separator, next
	}
	return 0, start
}

func (t *Table) sample(ctx context.Context, separator byte, start int) sample {
	s := sample{dialect: dialect{
		separator: separator,
		quotes:    t.format.Options.quotes != no,
		wide:      t.format.width() > 1,
		lists:     slices.ContainsFunc(t.format.Params, func(p Param) bool { return !p.Symbol }),
	}}
	var scratch []cell
	for at, size, flaws := start, 0, 0; at < len(t.file.Text) && len(s.records) < sampleRows && size < sampleBytes && flaws <= maxErrors && ctx.Err() == nil; {
		r := s.split(t.file.Text, at, scratch)
		if at, scratch = r.end, r.cells; len(r.cells) == 0 {
			continue
		}
		if r.flaw != nil {
			flaws++
		}
		r.cells = slices.Clone(r.cells)
		s.records, size = append(s.records, r), size+r.end-r.start
	}
	return s
}

// usePositions completes the layout of a file whose header, if it has one, does not name the columns.
func (t *Table) usePositions(s sample, wanted []wantedColumn) error {
	l := &t.layout
	byOption := t.format.Options.columns != ""
	l.titles, l.sources = t.format.names(), make([]int, len(wanted))
	for i, w := range wanted {
		l.sources[i] = i
		if byOption {
			l.sources[i] = w.position - 1
		}
	}
	if len(s.records) == 0 {
		return nil
	}
	first := s.records[0]
	if byOption {
		l.titles = numberedTitles(len(first.cells))
		if err := t.checkPositions(first, wanted); err != nil {
			return err
		}
	}
	if t.format.Options.header != yes {
		return nil
	}
	l.start, l.header = first.end, first.cells
	return t.checkUnnamedHeader(first, wanted)
}
