package source_test

import (
	"testing"

	"github.com/skanren/skanren/frontend/source"
)

func TestAppendCell(t *testing.T) {
	for text, want := range map[string]string{
		`São Paulo, 5" \n`: `São Paulo, 5" \n`,
		"#tag":             "#tag",
		"=1+1":             "=1+1",
		"":                 `""`,
		" a":               `" a"`,
		"a\u00a0":          "\"a\u00a0\"",
		`"a"`:              `"""a"""`,
		"# a":              `"# a"`,
		"$'a'":             `"$'a'"`,
		"a\tb\n":           `$'a\tb\n'`,
		"\x1b[2J'\"\\":     `$'\x1b[2J\'"\\'`,
		"é\xff":            `$'é\xff'`,
		"a\u202eb":         `$'a\u202eb'`,
		"\ufeffa":          `$'\ufeffa'`,
	} {
		if got := string(source.AppendCell([]byte("x\t"), text)); got != "x\t"+want {
			t.Errorf("%q: got %q, want %q", text, got[2:], want)
		}
	}
}
