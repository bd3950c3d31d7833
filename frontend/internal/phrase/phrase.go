// Package phrase words the parts that messages about programs and facts share.
package phrase

import (
	"fmt"
	"strings"

	"github.com/skanren/skanren/frontend/source"
)

// LongestQuote is the most bytes of a user's text that a message repeats.
const LongestQuote = 120

// Clip shortens a text for a message.
func Clip(text string) string {
	if len(text) <= LongestQuote {
		return text
	}
	return strings.ToValidUTF8(text[:LongestQuote], "") + "…"
}

// Count returns "1 row" or "2 rows".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprint(n, " ", noun, "s")
}

// List returns "a, b or c".
func List(items []string, conjunction string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// DidYouMean sets d's hint to the given names, and reports whether there were any.
func DidYouMean(d *source.Diagnostic, names []string) bool {
	if len(names) > 0 {
		d.WithHint("did you mean %s?", List(names, "or"))
	}
	return len(names) > 0
}
