package answers

import (
	"strconv"
	"strings"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/frontend/source"
	"github.com/skanren/skanren/solver"
)

// separated prints tsv or csv.
func (p *Printer[W]) separated(result *solver.Result[W]) {
	separator, appendCell := byte('\t'), source.AppendCell
	if p.options.Format == CSV {
		separator, appendCell = ',', appendCSV
		if p.options.Terminal { // csv has no escapes of its own
			appendCell = func(line []byte, text string) []byte { return appendCSV(line, source.Printable(text)) }
		}
	}
	for _, name := range columns(result) {
		p.buffer = append(appendCell(p.buffer, name), separator)
	}
	p.buffer[len(p.buffer)-1] = '\n'
	if result.Query.Arity == 0 {
		p.line(verdictText(result))
		return
	}
	cells := newCellWriter(result.Query, appendCell)
	p.rows(result, func(values []core.Value, weight W) {
		line := p.buffer
		for i, value := range values {
			line = append(cells.append(line, i, value), separator)
		}
		if result.Weighted {
			line = append(append(line, weight.String()...), separator)
		}
		line[len(line)-1] = '\n'
		p.buffer = line
	})
}

// appendCSV quotes as RFC 4180 does, and keeps a spreadsheet from running a cell as a formula.
func appendCSV(line []byte, text string) []byte {
	if start := strings.TrimLeft(text, "\t\r\n"); start != "" && strings.IndexByte("=+-@", start[0]) >= 0 && !numeric(text) {
		text = "'" + text
	}
	// Some spreadsheets split at a semicolon or a tab too.
	if text != "" && !strings.ContainsAny(text, ",;\t\"\r\n") && strings.TrimSpace(text) == text && !strings.HasPrefix(text, "# ") {
		return append(line, text...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(text, `"`, `""`)...)
	return append(line, '"')
}

func numeric(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.Trim(text, "+-.0123456789eE") == ""
}
