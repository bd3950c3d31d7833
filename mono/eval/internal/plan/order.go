package plan

import (
	"container/heap"
	"math/bits"
	"slices"

	"github.com/skanren/skanren/mono/eval/internal/rules"
)

// A Start says what a plan begins with.
type Start struct {
	Given  []int        // the columns of the head that have values
	Driver int          // the atom to join first, or -1
	Group  *rules.Group // whose members are tables that still grow
}

// An ordering is the state of the greedy choice of a rule's steps.
type ordering struct {
	*Planner
	rule  *rules.Rule
	group *rules.Group
	guess func(*rules.Relation, []int) float64 // for members of the group

	steps   []Step
	since   []int // for each variable, the number of steps after which it has a value, or -1
	inHead  []bool
	uses    [][]use
	atoms   []atomState
	ready   [2][]int // atoms that cannot branch: built-ins, then calls
	stale   []int    // joins whose estimates have changed
	joins   joinHeap
	unknown int // no variable below it is without a value

	rows, most float64
	open       bool
}

type use struct {
	atom  int
	input bool
}

type atomState struct {
	missing             int  // inputs without a value
	missingBits         int  // in their values
	started             bool // some input has been given a value
	queued, done, stale bool
	estimate            estimate
}

func (p *Planner) order(rule *rules.Rule, start Start, guess func(*rules.Relation, []int) float64) *ordering {
	n := len(rule.Sizes)
	p.Budget.Step(1 + len(rule.Atoms))
	o := &ordering{
		Planner: p, rule: rule, group: start.Group, guess: guess, rows: 1,
		since: slices.Repeat([]int{-1}, n), inHead: make([]bool, n), uses: make([][]use, n), atoms: make([]atomState, len(rule.Atoms)),
	}
	for i := range rule.Atoms {
		a := &rule.Atoms[i]
		inputs := len(a.Inputs())
		for j, arg := range a.Args {
			if arg.IsVar() {
				o.uses[arg.Var()] = append(o.uses[arg.Var()], use{i, j < inputs})
				if j < inputs {
					o.atoms[i].missing++
					o.atoms[i].missingBits += o.bits(arg.Var())
				}
			}
		}
		o.review(i)
	}
	for _, arg := range rule.Head {
		if arg.IsVar() {
			o.inHead[arg.Var()] = true
		}
	}
	for _, column := range start.Given {
		o.bind(rule.Head[column])
	}
	if start.Driver >= 0 {
		o.apply(start.Driver)
	}
	for o.applyReady() || o.join() || o.generate() {
	}
	o.most = max(o.most, o.rows)
	return o
}

func (o *ordering) bits(v int) int { return bits.Len64(uint64(o.rule.Sizes[v] - 1)) }

func (o *ordering) has(arg rules.Operand) bool { return !arg.IsVar() || o.since[arg.Var()] >= 0 }

// bind notes that the last step gives arg its value, unless it has one.
func (o *ordering) bind(arg rules.Operand) {
	if o.has(arg) {
		return
	}
	v := arg.Var()
	if o.since[v] = len(o.steps); len(o.steps) > 0 {
		last := &o.steps[len(o.steps)-1]
		last.binds = append(last.binds, v)
	}
	for _, u := range o.uses[v] {
		if u.input {
			state := &o.atoms[u.atom]
			state.missing, state.missingBits, state.started = state.missing-1, state.missingBits-o.bits(v), true
			o.review(u.atom)
		}
	}
}

// review queues an atom that is ready, or marks a join for a new estimate.
func (o *ordering) review(i int) {
	a, state := &o.rule.Atoms[i], &o.atoms[i]
	solvable := a.Kind == rules.Plus && (state.missing == 1 || a.Args[0] == a.Args[1] && o.has(a.Args[2]))
	switch {
	case state.queued || state.done:
	case state.missing == 0 || solvable:
		state.queued = true
		if a.Relation == nil && a.Body == nil {
			o.ready[0] = append(o.ready[0], i)
		} else {
			o.ready[1] = append(o.ready[1], i)
		}
	case a.Joins() && !state.stale:
		state.stale = true
		o.stale = append(o.stale, i)
	}
}

func (o *ordering) applyReady() bool {
	for kind, queue := range o.ready {
		if len(queue) == 0 {
			continue
		}
		if o.ready[kind] = queue[1:]; !o.atoms[queue[0]].done {
			if o.apply(queue[0]); len(o.steps[len(o.steps)-1].binds) == 0 {
				o.multiply(0.5)
			}
		}
		return true
	}
	return false
}

func (o *ordering) multiply(rows float64) {
	o.rows = min(max(o.rows*rows, fewestRows), mostRows)
	o.most = max(o.most, o.rows)
}

func (o *ordering) known(a *rules.Atom) []int {
	o.Budget.Step(len(a.Args) / 8)
	var positions []int
	for i, arg := range a.Args {
		if o.has(arg) {
			positions = append(positions, i)
		}
	}
	return positions
}

func (o *ordering) apply(i int) {
	a := &o.rule.Atoms[i]
	step := Step{Atom: i, Known: o.known(a)}
	if a.Kind <= rules.Not && a.Relation.Group != nil {
		since := func(position int) int {
			if arg := a.Args[position]; arg.IsVar() {
				return o.since[arg.Var()]
			}
			return -1
		}
		last := -1
		for _, position := range step.Known {
			last = max(last, since(position))
		}
		step.Early = slices.DeleteFunc(slices.Clone(step.Known), func(position int) bool { return since(position) == last })
	}
	o.steps, o.atoms[i].done = append(o.steps, step), true
	for _, arg := range a.Args {
		o.bind(arg)
	}
}

// join applies the join that is expected to give the fewest rows.
func (o *ordering) join() bool {
	for _, i := range o.stale {
		a, state := &o.rule.Atoms[i], &o.atoms[i]
		if state.stale = false; state.done {
			continue
		}
		if o.group.Calls(a) {
			state.estimate = estimate{rows: o.guess(a.Relation, o.known(a))}
		} else {
			state.estimate = o.estimate(a.Relation, o.known(a))
		}
		heap.Push(&o.joins, candidate{i, state.estimate.rows})
	}
	o.stale = o.stale[:0]
	for len(o.joins) > 0 {
		best := o.joins[0]
		state := &o.atoms[best.atom]
		if state.done || state.estimate.rows != best.rows {
			heap.Pop(&o.joins)
			continue
		}
		if state.estimate.open && o.generateFor(&o.rule.Atoms[best.atom], best.rows) {
			return true
		}
		o.open = o.open || state.estimate.open
		o.multiply(best.rows)
		o.apply(best.atom)
		return true
	}
	return false
}

type candidate struct {
	atom int
	rows float64
}

type joinHeap []candidate

func (h joinHeap) Len() int      { return len(h) }
func (h joinHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h joinHeap) Less(i, j int) bool {
	return h[i].rows < h[j].rows || h[i].rows == h[j].rows && h[i].atom < h[j].atom
}
func (h *joinHeap) Push(c any) { *h = append(*h, c.(candidate)) }
func (h *joinHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
