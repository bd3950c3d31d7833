package frontend_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/skanren/skanren/frontend"
)

func TestIncludesAreReadOnceWithoutTheirQueries(t *testing.T) {
	options := files(
		"app/main.skn", `(include "../lib/a.skn") (include "../lib/b.skn") (defrel (m)) (run () (a) (b 1))`,
		"lib/a.skn", `(include "./b.skn") (include "../app/main.skn") (defrel (a) (m)) (run () (unknown))`,
		"lib/b.skn", `(include "a.skn") (deffacts (b (x : 2)) "b.txt")`,
		"lib/b.txt", "1\n")
	program, err := frontend.Load(t.Context(), "app/main.skn", options)
	if err != nil {
		t.Fatal(err)
	}
	wantText(t, describeProgram(program), "boolean; b[x:2] [1]; a[] (m); m[] (conj); [] (conj (a) (b 1:2))")
}

func TestIncludedSemiringIsNotUsed(t *testing.T) {
	options := files("lib.skn", `(semiring tropical)`)
	program := load(t, `(include "lib.skn")`, options)
	wantText(t, program.Semiring, "boolean")
	wantError(t, program.Warnings, "lib.skn:1:11: warning: an included file's semiring is not used")
	if program = load(t, `(include "lib.skn") (semiring count)`, options); len(program.Warnings) > 0 {
		t.Error(program.Warnings)
	}
}

func TestLinksLeadToOneFile(t *testing.T) {
	root := t.TempDir()
	for _, err := range []error{
		os.MkdirAll(filepath.Join(root, "real", "app"), 0o777),
		os.WriteFile(filepath.Join(root, "real", "app", "main.skn"), []byte(`(include "../lib.skn") (include "../alias.skn")`), 0o666),
		os.WriteFile(filepath.Join(root, "real", "lib.skn"), []byte(`(defrel (a))`), 0o666),
		os.Symlink("lib.skn", filepath.Join(root, "real", "alias.skn")),
		os.Symlink(filepath.Join("real", "app"), filepath.Join(root, "app")),
	} {
		if err != nil {
			t.Skip(err)
		}
	}
	program, err := frontend.Load(t.Context(), filepath.Join(root, "app", "main.skn"), frontend.Options{})
	if err != nil {
		t.Fatal(err)
	}
	wantText(t, describeQueries(program), "[] (a)")
}

func TestMissingFileSuggestsANeighbour(t *testing.T) {
	_, err := frontend.Load(t.Context(), "raods.skn", files("roads.skn", ""))
	wantError(t, err, "cannot read raods.skn", "did you mean roads.skn?")
}

func TestSourceEncodings(t *testing.T) {
	const text = "; Städte\n(deftype City Symbol)\n(deffacts (größer (c : City))\n  (rows\n    \"Malmö\"\n    \"two\nlines\"))\n"
	for name, to := range map[string]encoding.Encoding{
		"utf-8":             unicode.UTF8,
		"utf-8 with mark":   unicode.UTF8BOM,
		"utf-16le":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be unmarked": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"windows-1252":      charmap.Windows1252,
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			t.Run(fmt.Sprintf("%s %q", name, lineEnd), func(t *testing.T) {
				saved, err := to.NewEncoder().String(strings.ReplaceAll(text, "\n", lineEnd))
				if err != nil {
					t.Fatal(err)
				}
				program := load(t, `(include "saved.skn")`, files("saved.skn", saved))
				wantText(t, describeProgram(program), `boolean; größer[c:City] ["Malmö"] ["two\nlines"]; [c:City] (größer c)`)
				wantText(t, fmt.Sprint(program.Relations[0].Facts.Lines), "[5 6]")
				if noted := len(program.Warnings) > 0; noted != (name == "windows-1252") {
					t.Errorf("the warnings are %v", program.Warnings)
				}
				formatted, _ := frontend.Format("saved.skn", []byte(saved))
				wantText(t, formatted, text)
			})
		}
	}
}

func TestAccentsInLiteralsMatchFacts(t *testing.T) {
	options := files("c.txt", "Malm\u00f6\n")
	options.Query = "(c \"Malmo\u0308\")"
	program := load(t, "(deftype C Symbol) (deffacts (c (c : C)) \"c.txt\") (run () (c \"Malmo\u0308\"))", options)
	wantText(t, fmt.Sprint(program.Relations[0].Vars[0].Type.Labels()), "[Malm\u00f6]")
}

const roads = `(semiring tropical) (deftype City Symbol) (deftype Kind (Enum road rail))
(deffacts (way (to : City) (kind : Kind) weight) `

func TestSourcesOfFacts(t *testing.T) {
	const want = `[to:City kind:Kind] ["Oslo" rail]*2.5 ["Lima" road]*1`
	const csv = "Oslo,rail,2.5\nLima,road,1\n"
	for name, test := range map[string]struct {
		rows    string
		options frontend.Options
	}{
		"inline":         {`(rows ("Oslo" rail 2.5) ["Lima" road 1])`, frontend.Options{}},
		"file":           {`"ways.csv" (header false)`, frontend.Options{}},
		"standard input": {`"-"`, frontend.Options{Stdin: strings.NewReader(csv)}},
		"another file":   {`"missing.csv"`, frontend.Options{FactFiles: map[string]string{"way": "ways.csv"}}},
		"piped instead":  {`(rows ("Rome" road 1))`, frontend.Options{FactFiles: map[string]string{"way": "-"}, Stdin: strings.NewReader(csv)}},
		"Go values":      {``, frontend.Options{FactRows: map[string][][]string{"way": {{"Oslo", "rail", "2.5"}, {"Lima", "road", "1"}}}}},
	} {
		t.Run(name, func(t *testing.T) {
			test.options.FS = files("ways.csv", csv).FS
			r := load(t, roads+test.rows+")", test.options).Relations[0]
			wantText(t, describe(r), want)
			wantText(t, fmt.Sprint(r.Vars[0].Type.Labels()), "[Lima Oslo]")
		})
	}
}

func TestBooleanIgnoresWeights(t *testing.T) {
	options := files()
	options.Semiring = "boolean"
	wantText(t, describe(load(t, roads+`(rows ("Oslo" rail 0)))`, options).Relations[0]), `[to:City kind:Kind] ["Oslo" rail]`)
}

func TestErrorsOfProgramFactsAndQueryComeTogether(t *testing.T) {
	options := files("ways.csv", "Oslo,road,1\nLima,rial,1\n", "n.txt", "1\n7\n")
	options.Query = `(way "Olso" k)`
	options.FactFiles = map[string]string{"wya": "ways.csv"}
	_, err := frontend.LoadText(t.Context(), "main.skn", roads+`"ways.csv") (deffacts (n (x : 4)) "n.txt") (run () (m 1))`, options)
	wantError(t, err, "unknown relation m", "ways.csv:2", "did you mean rail?", "n.txt:2", "its numerals are 0 to 3",
		"facts are given for wya", "did you mean way?", `did you mean "Oslo"?`)
}

func TestUnreadFactsDoNotMakeLiteralsErrors(t *testing.T) {
	options := files()
	options.Query = `(way "Oslo" k)`
	_, err := frontend.LoadText(t.Context(), "main.skn", roads+`"ways.csv")`, options)
	if wantError(t, err, "cannot read ways.csv"); strings.Contains(err.Error(), "Oslo") {
		t.Error(err)
	}
}

func TestStandardInputServesOneFile(t *testing.T) {
	_, err := frontend.Load(t.Context(), "-", frontend.Options{Stdin: strings.NewReader(roads + `"-")`)})
	wantError(t, err, "<stdin>:2:", "only one file can come from standard input")
}
