package machine

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/skanren/skanren/mono/eval/internal/plan"
	"github.com/skanren/skanren/mono/eval/internal/rules"
)

// A long scan is cut into batches, which threads join while no table changes.
// Their results are then added in the order of the batches. The cuts do not
// depend on the number of threads, so neither does any result.
const (
	batchRows   = 1 << 10
	waveBatches = 16
	minBatches  = 4
	// maxBatchCells ends the sharing of a join whose results are too many to hold back.
	maxBatchCells = 1 << 18
)

// sharing is the state of a program whose first scan can be shared among threads.
type sharing[W any] struct {
	source  *store[W] // nil if it cannot
	givenUp bool
	workers []*worker[W]
	batches []batch[W]
}

type worker[W any] struct {
	*thread[W]
	batch *batch[W]
}

// A batch holds the results for some rows of the first scan.
type batch[W any] struct {
	rows     int
	cells    []int64
	weights  []W
	steps    int64
	complete bool
	_        [64]byte // keeps threads off each other's cache lines
}

// sharedSource returns the rows that the first step scans, if the other steps
// change nothing that threads would share.
func (p *program[W]) sharedSource() *store[W] {
	if len(p.steps) < 2 || p.steps[0].Action != plan.Apply || p.purpose == plan.Derivations || len(p.start.Given) > 0 || p.output.impatient {
		return nil
	}
	for i := range p.rule.Atoms {
		if a := &p.rule.Atoms[i]; a.Kind >= rules.Size || a.Relation != nil && !a.Relation.Stored() && !p.start.Group.Calls(a) {
			return nil
		}
	}
	// Gathering by batches would not merge what different batches have in common.
	if slices.ContainsFunc(p.steps, func(s plan.Step) bool { return s.Action == plan.Gather }) {
		return nil
	}
	switch first := &p.rule.Atoms[p.steps[0].Atom]; {
	case p.start.Driver >= 0 && p.reads.window(p.start.Driver).indexed:
	case p.start.Driver >= 0:
		return p.reads.window(p.start.Driver).member.rows
	case first.Joins() && len(p.steps[0].Known) == 0 && len(first.Args) > 0:
		return p.m.stored(first.Relation)
	}
	return nil
}

// runRange runs the program for some rows of its first scan.
func (p *program[W]) runRange(from, to int) bool {
	for s := &p.sharing; s.source != nil && !s.givenUp && to-from >= minBatches*batchRows; {
		batches := p.joinWave(from, min(to, from+waveBatches*batchRows))
		for i := 0; i < len(batches) && !s.givenUp; i++ {
			if s.givenUp = !batches[i].complete; s.givenUp {
				break
			}
			if !p.flush(&batches[i]) {
				return false
			}
			from = min(from+batchRows, to)
		}
	}
	p.own.from, p.own.to = from, to
	return p.runAlone()
}

func (p *program[W]) flush(b *batch[W]) bool {
	p.m.budget.Step(int(b.steps))
	width, weight := len(p.rule.Head), p.m.one
	for row := range b.rows {
		if p.purpose != plan.Rows {
			weight = b.weights[row]
		}
		if !p.output.add(b.cells[row*width:][:width], weight) {
			return false
		}
	}
	return true
}

// joinWave fills a batch for each stretch of the given rows.
func (p *program[W]) joinWave(from, to int) []batch[W] {
	s := &p.sharing
	if s.batches == nil {
		s.batches = make([]batch[W], waveBatches)
		for range min(p.m.options.Threads, waveBatches) {
			s.workers = append(s.workers, p.newWorker())
		}
	}
	batches := s.batches[:(to-from+batchRows-1)/batchRows]
	var taken atomic.Int64
	work := func(w *worker[W]) {
		for i := int(taken.Add(1) - 1); i < len(batches); i = int(taken.Add(1) - 1) {
			b := &batches[i]
			b.rows, b.cells, b.weights, b.complete = 0, b.cells[:0], b.weights[:0], false
			w.batch, w.from, w.to = b, from+i*batchRows, min(to, from+(i+1)*batchRows)
			// A batch that runs into the budget is incomplete, and so is run again alone.
			b.steps = w.budget.Try(func() { b.complete = w.run() })
		}
	}
	var group sync.WaitGroup
	for _, w := range s.workers[1:] {
		group.Go(func() { work(w) })
	}
	work(s.workers[0])
	group.Wait()
	return batches
}

func (p *program[W]) newWorker() *worker[W] {
	w, found, weighted := &worker[W]{}, p.output.found, p.purpose != plan.Rows
	w.thread = p.compile(p.m.budget.Fork(), func(head []int64, weight W) bool {
		if found != nil && found.Find(head) >= 0 {
			return true
		}
		b := w.batch
		b.rows++
		for _, cell := range head {
			b.cells = append(b.cells, cell)
		}
		if weighted {
			b.weights = append(b.weights, weight)
		}
		return b.rows+len(b.cells) < maxBatchCells
	})
	return w
}
