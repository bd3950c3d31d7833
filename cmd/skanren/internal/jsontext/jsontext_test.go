package jsontext_test

import (
	"encoding/json"
	"testing"

	"github.com/skanren/skanren/cmd/skanren/internal/jsontext"
	"github.com/skanren/skanren/frontend/source"
)

func FuzzAppendString(f *testing.F) {
	for _, seed := range []string{"", `"\`, "a\r\n\tb", "\x00\x1b\x7f\u009b", "\u2028\u202e", "東京🙂", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		quoted := string(jsontext.AppendString(nil, text))
		var back string
		if err := json.Unmarshal([]byte(quoted), &back); err != nil || back != string([]rune(text)) {
			t.Errorf("%q became %s, which reads as %q: %v", text, quoted, back, err)
		}
		if source.Printable(quoted) != quoted {
			t.Errorf("%q holds a control character", quoted)
		}
	})
}

func TestAppendWeight(t *testing.T) {
	for weight, want := range map[string]string{"1e-20": "1e-20", "-3": "-3", "true": "true", "inf": `"inf"`, "unknown": `"unknown"`} {
		if got := string(jsontext.AppendWeight(nil, weight)); got != want {
			t.Errorf("%s became %s", weight, got)
		}
	}
}
