package encode

import (
	"slices"

	"github.com/skanren/skanren/frontend/core"
)

// A domain is the values that an open scalar may still take. It is never changed.
//
// Narrowing a domain only makes the unknown smaller. The task that allowed it
// stays, so that the cell can still be bound to any other value.
type domain struct {
	low, high int64   // both included
	listed    []int64 // ascending; nil for every value from low to high
}

func (v *value) values() domain {
	if v.domain != nil {
		return *v.domain
	}
	return domain{high: v.typ.Size() - 1}
}

func (d domain) size() int64 {
	if d.listed != nil {
		return int64(len(d.listed))
	}
	return d.high - d.low + 1
}

func (d domain) nth(i int64) int64 {
	if d.listed != nil {
		return d.listed[i]
	}
	return d.low + i
}

func (d domain) has(n int64) bool {
	if n < d.low || n > d.high || d.listed == nil {
		return n >= d.low && n <= d.high
	}
	_, found := slices.BinarySearch(d.listed, n)
	return found
}

// bounds returns the least and the greatest value that a scalar can have.
func bounds(v *value) (low, high int64) {
	v, shift := v.resolve()
	if v.form == open {
		d := v.values()
		return d.low + shift, d.high + shift
	}
	return v.n.Choice(0) + shift, v.n.Choice(v.n.Choices()-1) + shift
}

// naturalBounds is bounds within those of any Num, so that two can be added.
func naturalBounds(v *value) (low, high int64) {
	low, high = bounds(v)
	return min(max(low, 0), core.MaxNum-1), min(max(high, 0), core.MaxNum-1)
}

func (s *scope) narrow(cell *value, d domain) {
	switch size := d.size(); {
	case size <= 0:
		s.failed = true
	case size == 1:
		s.bind(cell, s.constant(d.low), 0)
	case size < cell.values().size():
		s.save(cell)
		cell.domain = &d
		s.narrowings++
	}
}

func (s *scope) narrowToList(cell *value, listed []int64) {
	if len(listed) == 0 {
		s.failed = true
		return
	}
	s.hold(8 * len(listed))
	s.narrow(cell, domain{listed[0], listed[len(listed)-1], listed})
}

// confine notes that v is from low to high, if it is one of the scope's cells.
func (s *scope) confine(v *value, low, high int64) {
	cell, shift := v.resolve()
	least, most := bounds(v)
	if !s.owns(cell) || low <= least && most <= high {
		return
	}
	if low > most || high < least {
		s.failed = true
		return
	}
	low, high = max(low, least)-shift, min(high, most)-shift
	listed := cell.values().listed
	if listed == nil {
		s.narrow(cell, domain{low: low, high: high})
		return
	}
	start, _ := slices.BinarySearch(listed, low)
	end, _ := slices.BinarySearch(listed, high+1)
	s.narrowToList(cell, listed[start:max(start, end)])
}

// exclude notes that v is not n, if it is one of the scope's cells and has few values.
func (s *scope) exclude(v *value, n int64) {
	cell, shift := v.resolve()
	if !s.owns(cell) {
		return
	}
	d := cell.values()
	if !d.has(n-shift) || d.size() > maxOneHot {
		return
	}
	listed := make([]int64, 0, d.size()-1)
	for i := range d.size() {
		if d.nth(i) != n-shift {
			listed = append(listed, d.nth(i))
		}
	}
	s.narrowToList(cell, listed)
}

// canBe reports whether a scalar may have a value.
func canBe(v *value, n int64) bool {
	v, shift := v.resolve()
	if v.form == open {
		return v.values().has(n - shift)
	}
	return v.n.CanBe(n - shift)
}

// keepOnly notes that v is one of some ascending values, if it is one of the scope's cells.
func (s *scope) keepOnly(v *value, values []int64) {
	cell, shift := v.resolve()
	if !s.owns(cell) {
		return
	}
	var listed []int64
	for _, n := range values {
		if cell.values().has(n - shift) {
			listed = append(listed, n-shift)
		}
	}
	s.narrowToList(cell, listed)
}

// keepAmong notes that v equals one of the sources, if they have few values.
func (s *scope) keepAmong(v *value, sources []*value) {
	if cell, _ := v.resolve(); !s.owns(cell) {
		return
	}
	var values []int64
	for _, source := range sources {
		root, shift := source.resolve()
		count, nth := root.n.Choices(), root.n.Choice
		if root.form == open {
			count, nth = root.values().size(), root.values().nth
		}
		if count > maxOneHot {
			return
		}
		for i := range count {
			values = append(values, nth(i)+shift)
		}
	}
	s.tick(len(values) / 16)
	slices.Sort(values)
	s.keepOnly(v, slices.Compact(values))
}
