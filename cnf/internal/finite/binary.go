package finite

import (
	"math/bits"

	"github.com/skanren/skanren/cnf/internal/circuit"
)

func constantBits(n int64) []lit {
	digits := make([]lit, bits.Len64(uint64(n)))
	for i := range digits {
		digits[i] = circuit.Bool(n>>i&1 == 1)
	}
	return digits
}

func digit(digits []lit, i int) lit {
	if i < len(digits) {
		return digits[i]
	}
	return circuit.False
}

// digits returns x in binary. They mean nothing where x is negative.
func (b *Builder) digits(x Int) []lit {
	x.tellApart()
	switch {
	case x.Binary() && x.offset >= 0:
		return b.sum(x.unknown.bits, constantBits(x.offset))
	case x.Binary():
		return b.sum(x.unknown.bits, constantBits(x.offset))[:len(x.unknown.bits)]
	}
	digits := make([]lit, bits.Len64(uint64(max(x.Choice(x.Choices()-1), 0))))
	for position := range digits {
		var set []lit
		for i := range x.Choices() {
			if n := x.Choice(i); n > 0 && n>>position&1 == 1 {
				set = append(set, b.is(x, n))
			}
		}
		digits[position] = b.Or(set...)
	}
	return digits
}

// aligned returns x and y in binary, after adding to both what keeps them natural.
func (b *Builder) aligned(x, y Int) (xs, ys []lit) {
	shift := -min(x.offset, y.offset)
	return b.digits(x.Plus(shift)), b.digits(y.Plus(shift))
}

func (b *Builder) sum(xs, ys []lit) []lit {
	var digits []lit
	carry := circuit.False
	for i := range max(len(xs), len(ys)) {
		x, y := digit(xs, i), digit(ys, i)
		digits = append(digits, b.Same(b.Same(x, y), carry))
		carry = b.Or(b.And(x, y), b.And(carry, b.Or(x, y)))
	}
	if carry != circuit.False {
		digits = append(digits, carry)
	}
	return digits
}

func (b *Builder) sameBits(xs, ys []lit) lit {
	same := make([]lit, max(len(xs), len(ys)))
	for i := range same {
		same[i] = b.Same(digit(xs, i), digit(ys, i))
	}
	return b.And(same...)
}

func (b *Builder) below(xs, ys []lit) lit {
	less := circuit.False
	for i := range max(len(xs), len(ys)) {
		x, y := digit(xs, i), digit(ys, i)
		less = b.And(b.Implies(x, y), b.Or(b.And(x.Not(), y), less))
	}
	return less
}

func (b *Builder) selectBinary(guards []lit, choices []Int) Int {
	var size int64
	for _, choice := range choices {
		size = max(size, choice.Choice(choice.Choices()-1)+1)
	}
	set := make([][]lit, max(1, bits.Len64(uint64(size-1))))
	for i, choice := range choices {
		digits := b.digits(choice)
		for position := range set {
			set[position] = append(set[position], b.And(guards[i], digit(digits, position)))
		}
	}
	digits := make([]lit, len(set))
	for position := range digits {
		digits[position] = b.Or(set[position]...)
	}
	return b.add(&unknown{bits: digits, size: size, toldApart: true})
}
