package golden_test

import (
	"math"
	"slices"
	"strconv"
)

// same compares two lists of all answers.
func (tr *trial) same(got, want rowList) *fault {
	tr.compared++
	if tr.program.Semiring == "real" {
		got, want = withoutNoise(got, want), withoutNoise(want, got)
	}
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || !tr.sameRow(got[i], want[i]) {
			return faultf("wrong answers", "after %d rows that agree, got %v, want %v", i, got[i:], want[i:])
		}
	}
	return nil
}

// some compares the answers to a query with a limit, of which any will do, with all of them.
func (tr *trial) some(got, want rowList, limit int) *fault {
	if limit == 0 || limit > len(want) {
		return tr.same(got, want)
	}
	tr.compared++
	rest := want
	for _, row := range got {
		i := slices.IndexFunc(rest, func(other weighedRow) bool { return tr.sameRow(row, other) })
		if i < 0 && (tr.program.Semiring != "real" || !isNoise(row)) {
			return faultf("wrong answers", "%v is out of order or not among %v", row, want)
		}
		rest = rest[i+1:]
	}
	if len(got) != limit && !slices.ContainsFunc(want, isNoise) {
		return faultf("wrong answers", "got %v, want %d of %v", got, limit, want)
	}
	return nil
}

// tolerance allows for floats that were added or multiplied in another order.
const tolerance = 1e-9

func (tr *trial) sameRow(a, b weighedRow) bool {
	if a == b || a.values != b.values || tr.program.Semiring == "count" {
		return a == b
	}
	x, errX := strconv.ParseFloat(a.weight, 64)
	y, errY := strconv.ParseFloat(b.weight, 64)
	scale := min(math.Abs(x), math.Abs(y))
	if tr.program.Semiring == "real" { // whose terms may cancel
		scale = max(scale, 1e-3)
	}
	return errX == nil && errY == nil && (x == y || math.Abs(x-y) <= tolerance*scale+1e-300)
}

// withoutNoise drops the rows that other lacks and that may be all that rounding left of a zero.
func withoutNoise(rows, other rowList) rowList {
	return slices.DeleteFunc(slices.Clone(rows), func(row weighedRow) bool {
		return isNoise(row) && !slices.ContainsFunc(other, func(o weighedRow) bool { return o.values == row.values })
	})
}

func isNoise(row weighedRow) bool {
	weight, err := strconv.ParseFloat(row.weight, 64)
	return err == nil && weight != 0 && math.Abs(weight) < 1e-12
}
