package solver

import (
	"context"
	"errors"

	"github.com/skanren/skanren/frontend/core"
)

// An Explanation is one answer of a query, and a derivation of it.
type Explanation struct {
	Query    *core.Query
	Answer   []core.Value // one value for each of the query's variables
	Weighted bool         // the semiring is not boolean
	// Weight is the answer's whole weight. Under count and real it is the sum
	// over all derivations, of which this one contributes Share.
	Weight Weight
	Share  Weight  // the weight of this derivation alone
	Steps  []*Step // the calls that the query's goals made, in source order
	Stats  Stats
}

// A Step is one call of a user's relation. Steps with the same call may be one
// shared Step, and a chain of premises may be very long, but never a cycle.
type Step struct {
	Relation string
	Args     []core.Value
	Weight   Weight // of this step's derivation, its premises included
	Fact     bool   // the call is a row of a fact relation
	File     string // where the row is, or the rule's definition
	Line     int
	Premises []*Step // the calls that the rule's body made, in source order
}

// Explain derives one answer of program.Queries[index]: the best under tropical,
// viterbi and bottleneck, a short one otherwise. It returns nil if there is
// provably no answer. If a budget runs out, the error is a *mono.Incomplete.
func Explain(ctx context.Context, program *core.Program, index int, options Options) (*Explanation, error) {
	return nil, errors.New("not written yet")
}
