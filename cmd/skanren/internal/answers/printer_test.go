package answers

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/mono"
	"github.com/skanren/skanren/solver"
)

type truth bool

func (w truth) String() string { return strconv.FormatBool(bool(w)) }
func (w truth) Exact() string  { return w.String() }

// pairs returns a result with n rows of a number and a symbol.
func pairs(n int64) *solver.Result[truth] {
	number, symbol := core.NumType(core.MaxNum), core.SymbolType("S", []string{"even", "odd"})
	return &solver.Result[truth]{
		Query: &core.Query{Relation: &core.Relation{Arity: 2, Vars: []core.Var{{Name: "n", Type: number}, {Name: "s", Type: symbol}}}},
		Count: n,
		Answers: func(yield func([]core.Value, truth) bool) {
			row := []core.Value{number.Nth(0), symbol.Nth(0)}
			for i := int64(0); i < n; i++ {
				if row[0].Cells[0], row[1].Cells[0] = i, i%2; !yield(row, true) {
					return
				}
			}
		},
	}
}

func printTo(ctx context.Context, w io.Writer, options Options, result *solver.Result[truth]) (cut bool) {
	p := NewPrinter[truth](ctx, w, options)
	cut, _ = p.Print(result)
	p.Close()
	return cut
}

func text(t *testing.T, options Options, result *solver.Result[truth]) string {
	var b strings.Builder
	printTo(t.Context(), &b, options, result)
	return b.String()
}

type largestWrite int

func (l *largestWrite) Write(data []byte) (int, error) {
	*l = max(*l, largestWrite(len(data)))
	return len(data), nil
}

func TestRowsAreStreamed(t *testing.T) {
	const rows = 250_000
	for _, format := range []Format{Table, TSV, CSV, JSON} {
		var largest largestWrite
		allocations := testing.AllocsPerRun(1, func() { printTo(t.Context(), &largest, Options{Format: format}, pairs(rows)) })
		if allocations > 500 || largest > 2*maxHeldBytes {
			t.Errorf("%s: %v allocations, and a write of %d bytes", format, allocations, largest)
		}
	}
}

func TestLongTableKeepsEveryRow(t *testing.T) {
	const rows = 150_000
	lines := strings.Split(text(t, Options{Format: Table}, pairs(rows)), "\n")
	for i, line := range lines[2 : 2+rows] {
		if cells := strings.Fields(line); len(cells) != 2 || cells[0] != strconv.Itoa(i) {
			t.Fatalf("row %d is %q", i, line)
		}
	}
	if footer := lines[2+rows]; footer != "(150000 answers)" {
		t.Errorf("the footer is %q", footer)
	}
}

// tail keeps the end of what is written to it.
type tail string

func (t *tail) Write(data []byte) (int, error) {
	*t = tail(string(*t) + string(data[max(len(data)-100, 0):]))
	*t = (*t)[max(len(*t)-100, 0):]
	return len(data), nil
}

func TestEndedContextCutsTheOutput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var end tail
	if cut := printTo(ctx, &end, Options{Format: JSON}, pairs(math.MaxInt64)); !cut || !strings.Contains(string(end), `"complete": false`) {
		t.Errorf("cut is %t, and the output ends in %q", cut, end)
	}
	if printTo(ctx, io.Discard, Options{Format: TSV}, pairs(10)) {
		t.Error("a few certain answers were not printed")
	}
}

func TestIncompleteNeverReadsAsNo(t *testing.T) {
	none, some, closed := pairs(0), pairs(2), pairs(0)
	closed.Query.Arity = 0
	for _, result := range []*solver.Result[truth]{none, some, closed} {
		result.Incomplete = &mono.Incomplete{Reason: "out of time"}
	}
	for _, test := range []struct {
		options Options
		result  *solver.Result[truth]
		want    string
	}{
		{Options{Format: Table}, none, "(unknown: no answer was found, but there may be some)\n"},
		{Options{Format: Table}, some, "n  s\n-  ----\n0  even\n1  odd\n(2 answers so far; there may be more)\n"},
		{Options{Format: Table}, closed, "unknown\n"},
		{Options{Format: CSV}, closed, "result\nunknown\n"},
		{Options{Count: true}, none, "unknown\n"},
		{Options{Count: true}, some, "at least 2\n"},
	} {
		if got := text(t, test.options, test.result); got != test.want {
			t.Errorf("%+v: got %q, want %q", test.options, got, test.want)
		}
	}
	var parsed []struct {
		Rows     [][]string
		Complete bool
		Reason   string
	}
	err := json.Unmarshal([]byte(text(t, Options{Format: JSON}, closed)), &parsed)
	if err != nil || parsed[0].Rows[0][0] != "unknown" || parsed[0].Complete || parsed[0].Reason != "out of time" {
		t.Errorf("json holds %+v: %v", parsed, err)
	}
}

func TestCSVCells(t *testing.T) {
	for cell, want := range map[string]string{
		"plain": "plain", "": "", " a ": " a ", `"`: `"`, "a,b\nc": "a,b\nc", "-1.5e3": "-1.5e3", "+7": "+7",
		"=1+1": "'=1+1", "+cmd": "'+cmd", "-": "'-", "-inf": "'-inf", "-1-1": "'-1-1", "@sum": "'@sum", "\t=1": "'\t=1",
	} {
		row, err := csv.NewReader(strings.NewReader(string(appendCSV(nil, cell)))).Read()
		if err != nil || len(row) != 1 || row[0] != want {
			t.Errorf("%q reads back as %q, want %q: %v", cell, row, want, err)
		}
	}
}

func BenchmarkPrint(b *testing.B) {
	for _, format := range []Format{Table, TSV, JSON} {
		b.Run(string(format), func(b *testing.B) { printTo(b.Context(), io.Discard, Options{Format: format}, pairs(int64(b.N))) })
	}
}
