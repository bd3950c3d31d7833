package frontend_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend"
	"github.com/skanren/skanren/frontend/source"
)

// FuzzLoad checks that a program is refused with messages, or else is well
// typed, and means the same once it is formatted.
func FuzzLoad(f *testing.F) {
	for _, text := range samples(f, "testdata/*/*.skn") {
		var code []string
		for line := range strings.Lines(text) {
			if line, _, _ = strings.Cut(line, ";!"); strings.TrimSpace(line) != "" {
				code = append(code, line)
				f.Add(prelude, line)
			}
		}
		f.Add(strings.Join(code, "\n"), "")
	}
	for _, test := range questions() {
		f.Add(prelude, test[0])
		f.Add(prelude+"(run ((x : 4) (y : (Option Colour)) (a : (Array City 2))) "+test[0]+")", "")
	}
	f.Add(roads+`"ways.csv") (deffacts (p (x : (Sum City 2))) "values.txt" (header false))`, `(way "Oslo" k)`)
	f.Fuzz(func(t *testing.T, text, query string) {
		options := files("ways.csv", "Oslo,rail,2\n", "values.txt", "(left \"Lima\")\n")
		options.Query, options.MaxMemory = query, 16<<20
		program, err := frontend.LoadText(t.Context(), "main.skn", text, options)
		if err != nil {
			if messages, _ := errors.AsType[source.Diagnostics](err); len(messages) == 0 || strings.Contains(err.Error(), "%!") && !strings.Contains(text+query, "%") {
				t.Fatalf("got the error %#v: %[1]v", err)
			}
			return
		}
		formatted, err := frontend.Format("main.skn", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		wantText(t, describeProgram(load(t, formatted, options)), describeProgram(program))
	})
}
