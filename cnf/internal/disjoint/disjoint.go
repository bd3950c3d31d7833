// Package disjoint is union-find over the numbers from 0, with path halving.
package disjoint

// Sets holds, for each number, one nearer to the least number of its set.
type Sets []int

// New returns n sets of one number each.
func New(n int) Sets {
	sets := make(Sets, n)
	for i := range sets {
		sets[i] = i
	}
	return sets
}

// Find returns the least number in i's set.
func (s Sets) Find(i int) int {
	for ; s[i] != i; i = s[i] {
		s[i] = s[s[i]]
	}
	return i
}

// Join merges the sets of i and j.
func (s Sets) Join(i, j int) {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = min(i, j)
}
