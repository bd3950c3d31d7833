package frontend_test

import (
	"strings"
	"testing"

	"github.com/sebdah/goldie/v2"

	"github.com/skanren/skanren/frontend"
)

func TestFormat(t *testing.T) {
	for path, text := range samples(t, "testdata/format/*.skn") {
		formatted, err := frontend.Format(path, []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		goldie.New(t, goldie.WithFixtureDir(".")).Assert(t, strings.TrimSuffix(path, ".skn"), []byte(formatted))
	}
}

func TestFormatRefusesWhatItCannotRead(t *testing.T) {
	_, err := frontend.Format("a.skn", []byte("(run ()\n"))
	wantError(t, err, "a.skn:1:1: this ( is never closed")
	_, err = frontend.Format("a.skn", []byte("\x00\x01\x02"))
	wantError(t, err, "a.skn: this is binary data")
}

func TestFormatOfDeepNestingStaysLinear(t *testing.T) {
	text := nested("(conj (a) ", "(b)", 19_000)
	formatted, err := frontend.Format("a.skn", []byte(text))
	if err != nil || len(formatted) > 20*len(text) {
		t.Errorf("%d bytes became %d: %v", len(text), len(formatted), err)
	}
}
