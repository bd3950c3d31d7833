package source

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// AppendCell appends text to a line of tab-separated values, so that a fact
// file with a header reads it back exactly and a terminal only shows it.
//
// Plain text stays bare. Text with control characters is escaped as a shell
// would, $'a\tb'. Other text that would be misread is quoted as in CSV.
func AppendCell(line []byte, text string) []byte {
	switch {
	case needsEscapes(text):
		quoted := strconv.Quote(text)
		line = append(line, "$'"...)
		line = append(line, strings.NewReplacer(`\\`, `\\`, `\"`, `"`, `'`, `\'`).Replace(quoted[1:len(quoted)-1])...)
		return append(line, '\'')
	case needsQuotes(text):
		line = append(line, '"')
		line = append(line, strings.ReplaceAll(text, `"`, `""`)...)
		return append(line, '"')
	}
	return append(line, text...)
}

func needsEscapes(text string) bool {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' {
			return !utf8.ValidString(text) || strings.ContainsFunc(text[i:], func(r rune) bool { return isControl(r) || r == '\ufeff' })
		}
	}
	return false
}

func needsQuotes(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	return text == "" || first == '"' || unicode.IsSpace(first) || unicode.IsSpace(last) ||
		strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "$'")
}
