package check

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unsafe"

	"github.com/skanren/skanren/frontend/core"
	"github.com/skanren/skanren/frontend/internal/syntax"
	"github.com/skanren/skanren/frontend/source"
)

const (
	maxMessages   = 100
	maxScanned    = 1 << 30 // bytes read to find messages' lines, so a huge file gets fewer
	defaultMemory = 2 << 30

	// What each part of a core program takes, roughly.
	declarationBytes = 350
	typeBytes        = 160
	goalBytes        = 56
	callBytes        = 40 // more than another goal
	termBytes        = 48
	variableBytes    = 96
	labelBytes       = 256

	// Work on types is paid for by the text, so checking takes linear time.
	freeSteps    = 20_000_000
	stepsPerForm = 64
)

// A report collects messages, and keeps the work within its budgets.
type report struct {
	ctx              context.Context
	errors, warnings source.Diagnostics
	mistakes         int  // counts errors, and uses of things that had one
	muted            bool // errors are dropped
	halted           bool // nothing more is checked
	tooMany          bool // because of the number of errors
	scanned          int64

	memory, budget int64
	steps, ticks   int
	latest         syntax.Node // the form last paid for
}

func newReport(ctx context.Context, input *Input) report {
	return report{ctx: ctx, memory: input.SourceBytes, budget: cmp.Or(input.MaxMemory, defaultMemory), steps: freeSteps}
}

// grow appends to a slice that is used again and again, and accounts for its
// new room, and for the old that waits to be collected.
func grow[T any](r *report, items []T, item T) []T {
	room := cap(items)
	items = append(items, item)
	r.memory += 3 * int64(cap(items)-room) * int64(unsafe.Sizeof(item))
	return items
}

func (r *report) errorf(n syntax.Node, format string, args ...any) *source.Diagnostic {
	return r.errorAt(n.Pos(), format, args...)
}

func (r *report) errorAt(pos source.Pos, format string, args ...any) *source.Diagnostic {
	if r.mistakes++; r.muted || r.halted {
		return &source.Diagnostic{}
	}
	d := pos.Errorf(format, args...)
	r.errors = append(r.errors, d)
	r.scanned += int64(pos.Offset)
	r.tooMany = len(r.errors) >= maxMessages || r.scanned > maxScanned
	r.halted = r.tooMany || r.ctx.Err() != nil
	return d
}

// halt reports an error after which nothing more is checked.
func (r *report) halt(n syntax.Node, format string, args ...any) *source.Diagnostic {
	r.muted = false
	d := r.errorf(n, format, args...)
	r.halted = true
	return d
}

func (r *report) warnAt(pos source.Pos, format string, args ...any) *source.Diagnostic {
	if r.muted || r.halted || len(r.warnings) >= maxMessages || r.scanned > maxScanned {
		return &source.Diagnostic{}
	}
	r.scanned += int64(pos.Offset)
	d := pos.Errorf(format, args...)
	d.Warning = true
	r.warnings = append(r.warnings, d)
	return d
}

// suggest hints at the candidates near name, and reports whether there are any.
func (r *report) suggest(d *source.Diagnostic, name string, candidates ...iter.Seq[string]) bool {
	if name == "" || r.muted || r.halted {
		return false
	}
	return DidYouMean(d, source.Suggest(name, func(yield func(string) bool) {
		for _, some := range candidates {
			for candidate := range some {
				if !yield(candidate) {
					return
				}
			}
		}
	}))
}

// spend accounts for the form n, and reports whether checking goes on.
func (r *report) spend(n syntax.Node, bytes int64) bool {
	r.latest, r.steps = n, r.steps+stepsPerForm
	if r.memory += bytes; r.memory > r.budget && !r.halted {
		d := r.halt(n, "the program outgrew the memory budget of %d MiB here", r.budget>>20)
		d.WithHint("raise it with --max-memory, or put the data in a fact file").OverBudget = true
	}
	return r.step()
}

// step accounts for a unit of work, and reports whether checking goes on.
func (r *report) step() bool {
	if r.steps--; r.steps < 0 && !r.halted {
		r.halt(r.latest, "the types take too long to work out: very large ones are used very often")
	}
	return r.tick()
}

// tick looks at the context now and then, and reports whether checking goes on.
func (r *report) tick() bool {
	if r.ticks++; r.ticks&0xfff == 0 && r.ctx.Err() != nil {
		r.halted = true
	}
	return !r.halted
}

// outcome returns the warnings, or else the errors, in source order.
func (r *report) outcome() (warnings source.Diagnostics, err error) {
	switch {
	case r.ctx.Err() != nil:
		return nil, r.ctx.Err()
	case len(r.errors) == 0:
		return InSourceOrder(r.warnings), nil
	}
	errors := InSourceOrder(r.errors)
	if r.tooMany {
		errors = append(errors, &source.Diagnostic{Message: fmt.Sprintf("stopped after %d errors", len(errors))})
	}
	return nil, errors
}

// InSourceOrder sorts messages, and keeps each file's messages together.
func InSourceOrder(messages source.Diagnostics) source.Diagnostics {
	rank := map[string]int{}
	for _, d := range messages {
		if _, seen := rank[d.File]; !seen {
			rank[d.File] = len(rank)
		}
	}
	slices.SortStableFunc(messages, func(a, b *source.Diagnostic) int {
		return cmp.Or(rank[a.File]-rank[b.File], a.Line-b.Line, a.Column-b.Column)
	})
	return slices.CompactFunc(messages, func(a, b *source.Diagnostic) bool { return *a == *b })
}

func words(text string) iter.Seq[string] { return strings.FieldsSeq(text) }

// list returns "a, b or c".
func list(items []string, conjunction string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

func plural[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprint(n, " ", noun, "s")
}

const longestQuote = 120

func clip(text string) string {
	if len(text) <= longestQuote {
		return text
	}
	return strings.ToValidUTF8(text[:longestQuote], "") + "…"
}

// show spells a type for a message, where a bare number would read as a value.
func show(t *core.Type) string {
	if t.Kind() == core.Num && t.Spelling() == core.AsNumeral && t.Name() == "" {
		return "(Num " + t.String() + ")"
	}
	return clip(t.String())
}
