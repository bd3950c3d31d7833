package source

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// A Diagnostic is an error or a warning about an input.
type Diagnostic struct {
	File    string // empty if the message is about no file
	Line    int    // from 1; 0 if it is about the whole file
	Column  int    // from 1, in characters; 0 if it is about the whole line
	Excerpt string // the line's text
	Message string
	Hint    string
	Warning bool

	OverBudget bool // the input is not at fault, but needs more memory than it was given
}

// WithHint sets the advice shown under the message, and returns d.
func (d *Diagnostic) WithHint(format string, args ...any) *Diagnostic {
	d.Hint = fmt.Sprintf(format, args...)
	return d
}

// Error returns "file:line:column: message", the line with a caret, and the hint.
func (d *Diagnostic) Error() string {
	var b strings.Builder
	if d.File != "" {
		b.WriteString(Printable(d.place()) + ": ")
	}
	if d.Warning {
		b.WriteString("warning: ")
	}
	b.WriteString(Printable(d.Message))
	if d.Excerpt != "" {
		before, after := d.window()
		b.WriteString("\n  " + before + after)
		if d.Column > 0 {
			b.WriteString("\n  " + strings.Repeat(" ", uniseg.StringWidth(before)) + "^")
		}
	}
	if d.Hint != "" {
		b.WriteString("\n  hint: " + Printable(d.Hint))
	}
	return b.String()
}

func (d *Diagnostic) place() string {
	place := d.File
	if d.Line > 0 {
		place += ":" + strconv.Itoa(d.Line)
		if d.Column > 0 {
			place += ":" + strconv.Itoa(d.Column)
		}
	}
	return place
}

// window splits the excerpt at the caret and shortens both parts, because a
// generated program can be one very long line.
func (d *Diagnostic) window() (before, after string) {
	const margin = 80
	start := skipRunes(d.Excerpt, d.Column-1-margin)
	caret := start + skipRunes(d.Excerpt[start:], min(d.Column-1, margin))
	end := caret + skipRunes(d.Excerpt[caret:], margin)
	before, after = d.Excerpt[start:caret], d.Excerpt[caret:end]
	if start > 0 {
		before = "…" + before
	}
	if end < len(d.Excerpt) {
		after += "…"
	}
	show := func(text string) string {
		return Printable(strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\t", " "))
	}
	return show(before), show(after)
}

// skipRunes returns the offset after text's first n characters.
func skipRunes(text string, n int) int {
	for offset := range text {
		if n--; n < 0 {
			return offset
		}
	}
	return len(text)
}

// Diagnostics is every problem found in one run, in source order.
type Diagnostics []*Diagnostic

func (list Diagnostics) Error() string {
	texts := make([]string, len(list))
	for i, d := range list {
		texts[i] = d.Error()
	}
	return strings.Join(texts, "\n")
}

// Printable replaces the characters that a terminal would act on, instead of
// showing, with their escapes.
func Printable(text string) string {
	if !strings.ContainsFunc(text, isControl) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if isControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxASCII && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}
