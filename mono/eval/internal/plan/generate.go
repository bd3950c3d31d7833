package plan

import (
	"slices"

	"github.com/skanren/skanren/mono/eval/internal/rules"
)

const (
	// window is how many variables are compared, which keeps ordering linear.
	window = 256
	// betweenVariables is a guess at the values below a variable whose own is not known yet.
	betweenVariables = 1000
)

// A domain is what is known of a variable that has no value yet.
type domain struct {
	variable int
	values   float64
	narrow   bool  // limits leave fewer values than its type has
	limits   []int // the atoms that bound it or exclude a value, given what is known
	tested   bool  // it is not in the head, and all its atoms are such tests
	waits    bool  // some of its atoms are not among the limits
}

func (o *ordering) domain(v int) domain {
	o.Budget.Step(len(o.uses[v]) / 8)
	size := float64(o.rule.Sizes[v])
	d, low, high := domain{variable: v, tested: !o.inHead[v]}, 0.0, size
	self := rules.Var(v)
	for _, u := range o.uses[v] {
		if o.atoms[u.atom].done {
			continue
		}
		a := &o.rule.Atoms[u.atom]
		other, isTest := limitOf(a, self)
		d.tested = d.tested && isTest && a.Kind != rules.Plus
		if !isTest || !o.has(other) {
			d.waits = true
			continue
		}
		d.limits = append(d.limits, u.atom)
		switch below := a.Kind == rules.Plus || a.Args[0] == self; {
		case a.Kind == rules.Differ || a.Kind == rules.Guard:
		case below && other.IsVar():
			high = min(high, low+betweenVariables)
		case below:
			high = min(high, float64(other)+1)
		case !other.IsVar():
			low = max(low, float64(other))
		}
	}
	d.values = max(high-low, 1)
	d.narrow = d.values < size/2
	return d
}

// limitOf returns the operand that, once it is known, makes a limit the values of self.
func limitOf(a *rules.Atom, self rules.Operand) (other rules.Operand, ok bool) {
	switch {
	case a.Kind == rules.Guard:
		return a.Args[0], a.Args[0] != self
	case a.Kind == rules.Plus:
		return a.Args[2], a.Args[2] != self
	case a.Kind == rules.Less || a.Kind == rules.AtMost || a.Kind == rules.Differ && len(a.Args) == 2:
		return a.Args[0] ^ a.Args[1] ^ self, true
	}
	return 0, false
}

// generate gives a value to the variable that has the fewest. One that is only
// tested comes last, when its values can be counted instead.
func (o *ordering) generate() bool {
	for o.unknown < len(o.since) && o.since[o.unknown] >= 0 {
		o.unknown++
	}
	last := func(d domain) bool { return d.tested && !d.narrow }
	best := domain{variable: -1}
	for v := o.unknown; v < len(o.since) && (v < o.unknown+window); v++ {
		if o.since[v] >= 0 {
			continue
		}
		d := o.domain(v)
		if d.tested && !d.waits {
			o.assign(Count, d)
			return true
		}
		if best.variable < 0 || last(best) && !last(d) || last(best) == last(d) && d.values < best.values {
			best = d
		}
	}
	if best.variable >= 0 {
		o.assign(Generate, best)
	}
	return best.variable >= 0
}

// generateFor gives a value to an argument of a call that would otherwise
// generate it without the limits that are known here.
func (o *ordering) generateFor(call *rules.Atom, rows float64) bool {
	for _, arg := range call.Args {
		if o.has(arg) {
			continue
		}
		if d := o.domain(arg.Var()); d.narrow && d.values < rows {
			o.assign(Generate, d)
			return true
		}
	}
	return false
}

func (o *ordering) assign(action Action, d domain) {
	if action == Generate {
		d.limits = slices.DeleteFunc(d.limits, func(i int) bool { return o.rule.Atoms[i].Kind == rules.Differ })
		o.open = true
		o.multiply(d.values)
	}
	for _, i := range d.limits {
		o.atoms[i].done = o.rule.Atoms[i].Kind != rules.Plus // which has still to be solved
	}
	o.steps = append(o.steps, Step{Action: action, Var: d.variable, Limits: d.limits, Blind: 1})
	o.bind(rules.Var(d.variable))
}
