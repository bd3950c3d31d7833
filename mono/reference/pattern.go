package reference

import "github.com/skanren/skanren/frontend/core"

// A hole is a place of a type variable, with its value on each side of a bridge.
type hole struct {
	variable     string
	large, small core.Value
}

// samePattern reports whether the first and the second half of args have one
// equality pattern: the same shell, and the same equalities between holes.
func samePattern(shell []*core.Type, args []core.Value) bool {
	var holes []hole
	for i, t := range shell {
		if !sameShell(t, args[i], args[len(shell)+i], &holes) {
			return false
		}
	}
	for i, a := range holes {
		for _, b := range holes[:i] {
			if a.variable == b.variable && equal(a.large, b.large) != equal(a.small, b.small) {
				return false
			}
		}
	}
	return true
}

// sameShell compares two values outside the type variables of t, and collects their holes.
func sameShell(t *core.Type, large, small core.Value, holes *[]hole) bool {
	if !t.Open() {
		return equal(large, small)
	}
	a, b := t.Parts()
	switch t.Kind() {
	case core.Sum:
		large, largeRight := large.Side()
		small, smallRight := small.Side()
		if largeRight {
			a = b
		}
		return largeRight == smallRight && sameShell(a, large, small, holes)
	case core.Prod:
		large1, large2 := large.Pair()
		small1, small2 := small.Pair()
		return sameShell(a, large1, small1, holes) && sameShell(b, large2, small2, holes)
	case core.Array:
		for key := range a.Size() {
			if !sameShell(b, large.At(key), small.At(key), holes) {
				return false
			}
		}
		return true
	}
	*holes = append(*holes, hole{t.Name(), large, small})
	return true
}
