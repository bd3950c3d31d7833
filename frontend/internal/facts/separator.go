package facts

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// chooseSeparator picks the sample that reads a file without a named header.
// Tabs go before semicolons and commas, and those before spaces, which are
// common inside cells. Where the choice is a guess, it is an error.
func (t *Table) chooseSeparator(samples []sample) (sample, error) {
	if len(samples) == 1 {
		return samples[0], nil
	}
	tab, semicolon, comma, space := samples[0], samples[1], samples[2], samples[3]
	width := t.format.width()
	byPosition := t.format.Options.columns != ""
	fits := func(r record) bool {
		return r.flaw == nil && (len(r.cells) == width || byPosition && len(r.cells) > 1)
	}
	mark := comma
	if fit, rival := semicolon.count(fits), comma.count(fits); fit > rival || fit == rival && semicolon.count(isSplit) > comma.count(isSplit) {
		mark = semicolon
	}
	for _, s := range []sample{tab, semicolon, comma} {
		if len(s.records) == 0 {
			return s, nil // nothing but separators
		}
	}
	if tab.count(isSplit) > 0 && !t.padsWithTabs(mark) && (tab.most(isSplit) || !mark.most(fits) && !space.every(fits)) {
		return tab, nil
	}
	if width == 1 && !byPosition {
		return t.chooseForOneColumn(tab, semicolon, comma, space)
	}
	switch {
	case semicolon.every(fits) && comma.every(fits):
		if t.hasDecimalCommas(semicolon) {
			return semicolon, nil
		}
		return sample{}, t.twoReadings(semicolon, comma)
	case space.every(fits) && t.hasDecimalCommas(space):
		if mark.every(fits) && !isCSV(t.file.Name) {
			return sample{}, t.twoReadings(mark, space)
		}
		if !mark.every(fits) && !semicolon.most(isSplit) && !t.hasCommaInParams(space) {
			return space, nil
		}
		return mark, nil
	case mark.most(isSplit) && !space.hides(mark.separator) || mark.count(fits) >= max(space.count(fits), 1):
		return mark, nil
	}
	return space, nil
}

// chooseForOneColumn takes whole lines as cells, unless the file looks as if it had more columns.
func (t *Table) chooseForOneColumn(tab, semicolon, comma, space sample) (sample, error) {
	for _, s := range []sample{semicolon, comma} {
		endsLine := func(r record) bool {
			return len(r.cells) == 1 && strings.HasSuffix(strings.TrimSpace(t.file.Text[r.start:r.end]), string(s.separator))
		}
		if s.every(endsLine) {
			return s, nil
		}
	}
	isNumbers := func(r record) bool {
		return len(r.cells) > 1 && !slices.ContainsFunc(r.cells, func(c cell) bool { return !looksNumeric(c.text) })
	}
	switch {
	case semicolon.every(isSplit):
		return sample{}, t.oneColumnOrMore(semicolon)
	case comma.every(isSplit):
		return sample{}, t.oneColumnOrMore(comma)
	case space.every(isNumbers):
		return sample{}, t.oneColumnOrMore(space)
	case isCSV(t.file.Name):
		return comma, nil
	}
	return tab, nil
}

func isCSV(name string) bool {
	return path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) == ".csv"
}

func isSplit(r record) bool { return len(r.cells) > 1 }

func (s sample) count(test func(record) bool) (n int) {
	for _, r := range s.records {
		if test(r) {
			n++
		}
	}
	return n
}

func (s sample) most(test func(record) bool) bool { return 2*s.count(test) >= max(len(s.records), 1) }

func (s sample) every(test func(record) bool) bool { return s.count(test) == max(len(s.records), 1) }

// hides reports whether a mark is in none but quoted cells and lists.
func (s sample) hides(mark byte) bool {
	return s.every(func(r record) bool {
		return r.flaw == nil && !slices.ContainsFunc(r.cells, func(c cell) bool {
			return !c.quoted && strings.IndexByte(c.text, mark) >= 0 && !(s.lists && listLength(c.text) == len(c.text))
		})
	})
}

// padsWithTabs reports whether the tabs in a sample only follow its separators.
func (t *Table) padsWithTabs(s sample) bool {
	return s.every(func(r record) bool {
		line := t.file.Text[r.start:r.end]
		return len(r.cells) > 1 && strings.Count(line, "\t") == strings.Count(line, string(s.separator)+"\t")
	})
}

// hasDecimalCommas reports whether some row ends in a weight such as 1,5.
func (t *Table) hasDecimalCommas(s sample) bool {
	return t.format.Weighted && 0 < s.count(func(r record) bool {
		last := r.cells[len(r.cells)-1].text
		return strings.Contains(last, ",") && looksNumeric(last)
	})
}

func (t *Table) hasCommaInParams(s sample) bool {
	return s.most(func(r record) bool {
		return slices.ContainsFunc(r.cells[:len(r.cells)-1], func(c cell) bool { return !c.quoted && strings.Contains(c.text, ",") })
	})
}

func (t *Table) twoReadings(a, b sample) error {
	return t.errorAt(a.records[0].start, "the separator is unclear: the rows fit both with %s and with %s", a.name(), b.name()).
		WithHint("add %s or %s after the path", a.option(), b.option())
}

func (t *Table) oneColumnOrMore(s sample) error {
	return t.errorAt(s.records[0].cells[1].offset, "one column is expected, but every row has %s", s.name()).
		WithHint(`add (separator "\t") after the path if each line is one cell, or (columns 1) to read the first column`)
}

func (d dialect) option() string { return fmt.Sprintf("(separator %q)", string(d.separator)) }

func (d dialect) name() string {
	switch d.separator {
	case '\t':
		return "tabs"
	case ';':
		return "semicolons"
	case ',':
		return "commas"
	case ' ':
		return "spaces"
	}
	return fmt.Sprintf("%q", string(d.separator))
}
