package machine

import "github.com/skanren/skanren/mono/eval/internal/budget"

// proposer returns the output that makes a derivation a candidate for a member's row.
func (f *fixpoint[W]) proposer(head *member[W]) func([]int64, W) bool {
	m := f.m
	if head.candidates == nil {
		head.candidates = &store[W]{Table: head.rows.Twin(), account: head.rows.account, weighted: true}
	}
	candidates, zero := head.candidates, m.rank(m.zero)
	return func(cells []int64, weight W) bool {
		rank := m.rank(weight)
		if rank >= zero {
			m.checkRange(candidates.account, weight)
			return true
		}
		row, added := candidates.Insert(cells)
		switch {
		case added:
			candidates.weights = budget.Append(candidates.account, candidates.weights, weight)
		case rank < m.rank(candidates.weights[row]):
			candidates.weights[row] = weight
		default:
			return true
		}
		f.frontier.push(candidate{rank, head.number, uint32(row)})
		return true
	}
}

// settleBest makes rows of the best candidates, and reports whether there were any.
// No later derivation can beat them: it would have a factor that is a candidate now.
func (f *fixpoint[W]) settleBest() bool {
	queue := f.frontier
	if len(queue.heap) == 0 {
		return false
	}
	for best := queue.heap[0].rank; len(queue.heap) > 0 && queue.heap[0].rank == best; {
		f.m.budget.Step(1)
		c := queue.pop()
		m := f.members[c.member]
		if weight := m.candidates.weights[c.row]; f.m.rank(weight) == best {
			m.rows.Insert(m.candidates.Row(int(c.row)))
			m.rows.weights = budget.Append(m.rows.account, m.rows.weights, weight)
			f.grew(m)
		}
	}
	return true
}

// A candidate is a row with the rank of a weight that it has been offered.
type candidate struct {
	rank        uint64
	member, row uint32
}

// A frontier is a heap of candidates, with four children to a node.
type frontier struct {
	account budget.Account
	heap    []candidate
}

const children = 4

func (f *frontier) push(c candidate) {
	f.heap = budget.Append(f.account, f.heap, c)
	heap, i := f.heap, len(f.heap)-1
	for ; i > 0 && heap[(i-1)/children].rank > c.rank; i = (i - 1) / children {
		heap[i] = heap[(i-1)/children]
	}
	heap[i] = c
}

func (f *frontier) pop() candidate {
	heap, end := f.heap, len(f.heap)-1
	best, last, i := heap[0], heap[end], 0
	for first := 1; first < end; first = children*i + 1 {
		least := first
		for child := first + 1; child < min(first+children, end); child++ {
			if heap[child].rank < heap[least].rank {
				least = child
			}
		}
		if heap[least].rank >= last.rank {
			break
		}
		heap[i], i = heap[least], least
	}
	heap[i], f.heap = last, heap[:end]
	return best
}
