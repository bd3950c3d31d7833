// Package bitrows computes dense boolean relations a word at a time.
//
// The relation is a flow: each node of a graph has a set of values, and an edge
// gives the set at its start to the node at its end. A set is a row of bits. The
// nodes of a strongly connected component share one row, and in dependency order
// each row is the union of finished ones, so every edge is followed once. Threads
// take separate ranges of the words.
package bitrows

import (
	"iter"
	"math/bits"
	"sync"

	"github.com/skanren/skanren/mono/eval/internal/budget"
	"github.com/skanren/skanren/mono/eval/internal/graph"
)

const (
	wordBits = 64
	// minThreadWork is how many words a thread must join to be worth starting.
	minThreadWork = 1 << 18
)

// A Matrix holds a set of the numbers below some limit for each node.
type Matrix struct {
	account budget.Account
	rowOf   []uint32    // for each node
	takes   graph.Lists // for each row, the earlier rows that it includes
	edges   int
	words   int // in a row
	bits    []uint64
}

// New lays out a matrix for sets of that many values. A node includes the sets
// of the nodes in its list. No bits are allocated before Fill.
func New(account budget.Account, includes graph.Lists, values int) *Matrix {
	m := &Matrix{account: account, rowOf: budget.Make[uint32](account, includes.Len()), words: (values + wordBits - 1) / wordBits}
	rows := 0
	for component := range includes.Components(account) {
		for _, node := range component {
			m.rowOf[node] = uint32(rows)
		}
		rows++
	}
	m.takes = graph.Collect(account, rows, func(yield func(uint32, uint32) bool) {
		m.edges = 0
		for node, row := range m.rowOf {
			for _, other := range includes.At(uint32(node)) {
				if m.rowOf[other] != row {
					m.edges++
					yield(row, m.rowOf[other])
				}
			}
		}
	})
	return m
}

// Words returns how many words Fill allocates.
func (m *Matrix) Words() int64 { return int64(m.takes.Len()) * int64(m.words) }

// Fill puts each value in the set of its node, and of all that include that.
func (m *Matrix) Fill(sources iter.Seq2[int, int], threads int) {
	work := (m.takes.Len() + m.edges) * m.words
	m.account.Step(work / 8)
	m.bits = budget.Make[uint64](m.account, int(m.Words()))
	for node, value := range sources {
		m.set(node)[value/wordBits] |= 1 << (value % wordBits)
	}
	threads = max(1, min(threads, work/minThreadWork, m.words/8))
	var group sync.WaitGroup
	for i := 1; i < threads; i++ {
		group.Go(func() { m.propagate(m.words*i/threads, m.words*(i+1)/threads) })
	}
	m.propagate(0, m.words/threads)
	group.Wait()
	m.account.Step(0)
}

func (m *Matrix) propagate(from, to int) {
	for row := 0; row < m.takes.Len() && !m.account.Cancelled(); row++ {
		target := m.bits[row*m.words:][from:to]
		for _, other := range m.takes.At(uint32(row)) {
			source := m.bits[int(other)*m.words:][from:to][:len(target)]
			for i := range target {
				target[i] |= source[i]
			}
		}
	}
}

func (m *Matrix) set(node int) []uint64 { return m.bits[int(m.rowOf[node])*m.words:][:m.words] }

// Has reports whether a node's set has a value.
func (m *Matrix) Has(node, value int) bool {
	return m.set(node)[value/wordBits]>>(value%wordBits)&1 != 0
}

// Count returns the sum of the sizes of the sets of the first nodes.
func (m *Matrix) Count(nodes int) int64 {
	sizes := make([]int64, m.takes.Len())
	for row := range sizes {
		for _, word := range m.bits[row*m.words:][:m.words] {
			sizes[row] += int64(bits.OnesCount64(word))
		}
	}
	var count int64
	for _, row := range m.rowOf[:nodes] {
		count += sizes[row]
	}
	return count
}

// Values yields a node's set in ascending order.
func (m *Matrix) Values(node int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range m.set(node) {
			for ; word != 0; word &= word - 1 {
				if !yield(i*wordBits + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// ByNode yields each of the first nodes with each of its values, in ascending order.
func (m *Matrix) ByNode(nodes int) iter.Seq2[int, int] {
	return func(yield func(node, value int) bool) {
		for node := range nodes {
			for value := range m.Values(node) {
				if !yield(node, value) {
					return
				}
			}
		}
	}
}

// ByValue yields each value with each of the first nodes that has it, in ascending order.
func (m *Matrix) ByValue(nodes int) iter.Seq2[int, int] {
	type cell struct {
		node int
		word uint64
	}
	return func(yield func(value, node int) bool) {
		var column []cell
		for i := range m.words {
			column = column[:0]
			for node := range nodes {
				if word := m.set(node)[i]; word != 0 {
					column = append(column, cell{node, word})
				}
			}
			for bit := range wordBits {
				for _, c := range column {
					if c.word>>bit&1 != 0 && !yield(i*wordBits+bit, c.node) {
						return
					}
				}
			}
		}
	}
}
