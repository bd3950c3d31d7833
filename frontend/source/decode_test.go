package source_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/skanren/skanren/frontend/source"
)

func TestDecodeEncodingsAndLineEnds(t *testing.T) {
	const want = "Oslo,Malmö\n\n5 €,“x”\n"
	for name, to := range map[string]encoding.Encoding{
		"UTF-8":              unicode.UTF8,
		"UTF-8 with a mark":  unicode.UTF8BOM,
		"UTF-16LE":           unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":           unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, unmarked": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, unmarked": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":           utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":           utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":       charmap.Windows1252,
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			data, err := to.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", lineEnd)))
			if err != nil {
				t.Fatal(err)
			}
			got, note, err := source.Decode(data)
			if got != want || err != nil || (note != "") != (to == charmap.Windows1252) {
				t.Errorf("%s with %q: got %q, the note %q, %v", name, lineEnd, got, note, err)
			}
		}
	}
}

func TestDecodeAs(t *testing.T) {
	for _, c := range []struct{ raw, name, want string }{
		{"", "", ""},
		{"a\r\n\x1a", "", "a\n"},
		{"\xff\xfe\xfd\xff=\xd8\x00\xde", "", "\ufffd😀"},
		{"\xb3", "ISO-8859-2", "ł"},
		{"\xc0", "cp1251", "А"},
		{"\x82", "cp437", "é"},
		{"\x8e", "macintosh", "é"},
		{"\xe9", "latin1", "é"},
		{"\ufeffé", "windows-1252", "é"}, // a mark is surer than a name
	} {
		if got, note, err := source.DecodeAs(c.raw, c.name); got != c.want || note != "" || err != nil {
			t.Errorf("%q as %q: got %q, the note %q, %v", c.raw, c.name, got, note, err)
		}
	}
}

func TestDecodeRefusals(t *testing.T) {
	for _, c := range []struct{ raw, name, want string }{
		{"a\rb\x00c", "", "line 2 has the byte 0x00"},
		{"\x89PNG\r\n\x1a\n\x01", "", "binary data"},
		{"PK\x03\x04\x14\x00\x00\x00\x08\x00", "", "spreadsheet"},
		{"é\n\xe9", "", "0xe9 on line 2 is not UTF-8, but line 1"},
		{"\ufeffa\n\xe9", "", "line 2 is not valid UTF-8"},
		{"\xff\xfea\x00\n\x00b", "", "line 2 is not valid UTF-16"},
		{"\xff\xfe=\xd8a\x00", "", "line 1 is not valid UTF-16"},
		{"a\n\x81", "", "line 2 is not valid Windows 1252"},
		{"\xe9", "utf-8", "not valid UTF-8"},
		{"a", "klingon", "unknown encoding"},
	} {
		if got, _, err := source.DecodeAs(c.raw, c.name); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q as %q: got %q, %v; want an error with %q", c.raw, c.name, got, err, c.want)
		}
	}
}
