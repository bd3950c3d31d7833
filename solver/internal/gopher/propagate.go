package gopher

import "iter"

// slot gives each literal its own index.
func slot(literal int32) int32 {
	if literal < 0 {
		return -2*literal + 1
	}
	return 2 * literal
}

// An assignment says, by slot, which literals are true.
type assignment []bool

func (a assignment) holds(literal int32) bool { return a[slot(literal)] }

// propagate returns what unit propagation fixes, in time linear in the clauses,
// or false if it finds a contradiction.
func propagate(variables int, clauses iter.Seq[[]int32]) (fixed assignment, consistent bool) {
	fixed = make(assignment, 2*variables+2)
	var queue []int32
	assign := func(literal int32) bool {
		if !fixed.holds(literal) {
			fixed[slot(literal)], queue = true, append(queue, literal)
		}
		return !fixed.holds(-literal)
	}
	starts := make([]int32, len(fixed)+2)
	count := 0
	for clause := range clauses {
		if len(clause) == 0 || len(clause) == 1 && !assign(clause[0]) {
			return nil, false
		}
		for _, literal := range clause {
			starts[slot(literal)+2]++
		}
		count++
	}
	if queue == nil {
		return fixed, true
	}

	// For each clause, how many literals are not false and their sum: when one is left, that is it.
	type remainder struct{ count, sum int32 }
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	occurrences, remainders := make([]int32, starts[len(starts)-1]), make([]remainder, 0, count)
	for clause := range clauses {
		left := remainder{count: int32(len(clause))}
		for _, literal := range clause {
			next := &starts[slot(literal)+1]
			occurrences[*next] = int32(len(remainders))
			*next++
			left.sum += literal
		}
		remainders = append(remainders, left)
	}
	for i := 0; i < len(queue); i++ {
		falsified := -queue[i]
		for _, clause := range occurrences[starts[slot(falsified)]:starts[slot(falsified)+1]] {
			left := &remainders[clause]
			left.count--
			left.sum -= falsified
			if left.count == 0 || left.count == 1 && !assign(left.sum) {
				return nil, false
			}
		}
	}
	return fixed, true
}
