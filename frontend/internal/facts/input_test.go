package facts

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/skanren/skanren/frontend/source"
)

func zipped(text string) string {
	var data bytes.Buffer
	w := gzip.NewWriter(&data)
	io.WriteString(w, text)
	w.Close()
	return data.String()
}

// endless repeats a text for ever, and calls each before every read.
type endless struct {
	text string
	at   int
	each func()
}

func (e *endless) Read(buffer []byte) (int, error) {
	if e.each != nil {
		e.each()
	}
	n := copy(buffer, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestGzip(t *testing.T) {
	whole := zipped(strings.Repeat("a,b\n", 20_000))
	runCases(t, false, []fileCase{
		{"members", edge, zipped("a,b\n") + zipped("c,d\n"), "a|b / c|d", nil},
		{"UTF-16 inside", edge, zipped("\xff\xfea\x00\t\x00b\x00\r\x00\n\x00"), "a|b", nil},
	})
	runCases(t, true, []fileCase{
		{"cut short", edge, whole[:len(whole)/2], "", says("f: cannot be read: the gzip data is cut short")},
		{"no trailer", edge, whole[:len(whole)-8], "", says("cut short")},
		{"damaged", edge, whole[:len(whole)-8] + "\x00\x00\x00\x00" + whole[len(whole)-4:], "", says("checksum")},
	})
}

func TestMemoryBudget(t *testing.T) {
	const budget = 4 << 20
	var distinct strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&distinct, "a%d,b%d\n", i, i)
	}
	format := formatOf(t, edge)
	format.Relation = "road"
	for name, r := range map[string]io.Reader{
		"gzip without end": &endless{text: zipped(strings.Repeat("1,2\n", 100_000))},
		"pipe without end": &endless{text: strings.Repeat("1,2\n", 1000)},
		"many rows":        strings.NewReader(strings.Repeat("1,2\n", 400_000)),
		"many texts":       strings.NewReader(distinct.String()),
	} {
		_, err := Read(t.Context(), "f", r, format, budget)
		list, _ := errors.AsType[source.Diagnostics](err)
		if len(list) != 1 || !list[0].OverBudget || !strings.Contains(err.Error(), "f: the facts of road outgrew the memory budget of 4 MiB") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCancellation(t *testing.T) {
	// Members without content never reach the memory budget.
	for _, text := range []string{"1,2\n", zipped("")} {
		ctx, cancel := context.WithCancel(t.Context())
		reads := 0
		_, err := Read(ctx, "f", &endless{text: text, each: func() {
			if reads++; reads == 100 {
				cancel()
			}
		}}, formatOf(t, edge), 0)
		if cancel(); err != context.Canceled || reads != 100 {
			t.Errorf("got %v after %d reads", err, reads)
		}
	}
}

func TestScanStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	table := &Table{file: source.File{Text: strings.Repeat("1,2\n", checkEvery)}, format: formatOf(t, edge)}
	if err := table.detectLayout(t.Context()); err != nil {
		t.Fatal(err)
	}
	if err := table.scan(ctx, 2, newBudget(0)); err != context.Canceled {
		t.Errorf("got %v", err)
	}
}

func TestReadErrorIsNotTheEnd(t *testing.T) {
	for _, cause := range []error{errors.New("disk fault"), io.ErrUnexpectedEOF} {
		r := io.MultiReader(iotest.OneByteReader(strings.NewReader("a,b\n")), iotest.ErrReader(cause))
		if _, err := Read(t.Context(), "f", r, formatOf(t, edge), 0); err == nil || !strings.Contains(err.Error(), cause.Error()) {
			t.Errorf("got %v", err)
		}
	}
}
