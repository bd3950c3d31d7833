package syntax

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend/source"
)

func spell(nodes Nodes) string {
	var texts []string
	for n := range nodes.All() {
		switch n.Kind() {
		case List:
			texts = append(texts, "("+spell(n.Items())+")")
		case String:
			texts = append(texts, fmt.Sprintf("%q", n.Text()))
		default:
			texts = append(texts, n.Name())
		}
	}
	return strings.Join(texts, " ")
}

func readings() map[string]string {
	return map[string]string{
		"":                            "",
		"(a[b c]()) d":                "(a (b c) ()) d",
		`a"b;c"d ; e`:                 `a "b;c" d`,
		`"\t\"\\\u00e9\xff"`:          `"\t\"\\é\xff"`,
		"a #| b #| c |# ) |# d":       "a d",
		"a#|b|#c #tag a#b":            "a c #tag a#b",
		"(a #;(b #;c d) e) #; #; f g": "(a e)",
		"#; ; why\n a b":              "b",
		"a\u00a0b\u200bc\te\u0301":    "a b c \u00e9",
	}
}

func TestRead(t *testing.T) {
	for text, want := range readings() {
		tree, err := Read(t.Context(), &source.File{Text: text})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := spell(tree.Forms()); got != want {
			t.Errorf("%q reads as %s, want %s", text, got, want)
		}
	}
}

func TestControlCharactersAreRefused(t *testing.T) {
	for _, text := range []string{"a\x1bb", "a\u202eb", "\x7f"} {
		if _, err := Read(t.Context(), &source.File{Text: text}); err == nil || !strings.Contains(err.Error(), "only in a string or a comment") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func addSeeds(f *testing.F) {
	for text := range readings() {
		f.Add(text)
	}
	untidy, err := os.ReadFile("../../testdata/format/untidy.skn")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(untidy))
	for line := range strings.Lines(string(untidy)) {
		f.Add(line)
	}
}

// FuzzRead checks that what is read, spelled again, reads the same.
func FuzzRead(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		tree, err := Read(t.Context(), &source.File{Text: text})
		if err != nil {
			if err.Error() == "" {
				t.Fatal("the error is empty")
			}
			return
		}
		if Incomplete(text) {
			t.Error("readable text is incomplete")
		}
		first := spell(tree.Forms())
		if tree, err = Read(t.Context(), &source.File{Text: first}); err != nil || spell(tree.Forms()) != first {
			t.Errorf("%q does not read back: %v", first, err)
		}
	})
}

// tokens lists every node, comments too, with its kind of bracket and its extent.
func tokens(t *testing.T, text string) (all []string) {
	tree, err := read(t.Context(), &source.File{Text: text}, true)
	if err != nil {
		t.Fatal(err)
	}
	for i, span := range tree.nodes {
		if n := (Node{tree, uint32(i)}); n.Kind() == List {
			all = append(all, fmt.Sprint(text[span.offset:][:1], span.end))
		} else {
			all = append(all, strings.TrimRightFunc(n.raw(), isSpace))
		}
	}
	return all
}

// FuzzFormat checks that Format changes only spaces, and nothing the second time.
func FuzzFormat(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.ReplaceAll(text, "~", strings.Repeat("~", 23)) // long lines are the hard ones
		once, err := Format(&source.File{Text: text})
		if err != nil {
			return
		}
		if !slices.Equal(tokens(t, once), tokens(t, text)) {
			t.Errorf("the tokens changed:\n%s", once)
		}
		if twice, _ := Format(&source.File{Text: once}); twice != once {
			t.Errorf("once:\n%s\ntwice:\n%s", once, twice)
		}
	})
}
