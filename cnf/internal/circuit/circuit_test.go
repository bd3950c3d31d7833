package circuit

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
)

// value evaluates a literal when the inputs have the given values.
func (c *Circuit) value(l Lit, inputs map[Lit]bool) bool {
	result := inputs[l&^1]
	if c.IsGate(l) {
		result = !slices.ContainsFunc(c.operandsOf(l.node()), func(operand Lit) bool { return !c.value(operand, inputs) })
	}
	return result != l.negated()
}

// grow adds random gates over lits, and returns lits with them.
func grow(c *Circuit, random *rand.Rand, lits []Lit, gates int, negate bool) []Lit {
	for range gates {
		operands := make([]Lit, 2+random.IntN(2))
		for i := range operands {
			if operands[i] = lits[random.IntN(len(lits))]; negate && random.IntN(2) == 0 {
				operands[i] = operands[i].Not()
			}
		}
		lits = append(lits, []func(...Lit) Lit{c.And, c.Or}[random.IntN(2)](operands...))
	}
	return lits
}

func assignment(inputs []Lit, bits int) map[Lit]bool {
	values := map[Lit]bool{}
	for i, input := range inputs {
		values[input] = bits>>i&1 == 1
	}
	return values
}

// projections returns the values of the first n variables in each model, as bits.
func projections(t *testing.T, clauses Clauses, n int) map[int]bool {
	found := map[int]bool{}
	for bits := range 1 << clauses.Variables {
		all, satisfied, seen := true, false, 0
		for _, literal := range clauses.Literals {
			if literal == 0 {
				all, satisfied, seen = all && satisfied, false, 0
				continue
			}
			bit := 1 << (max(literal, -literal) - 1)
			if seen&bit != 0 {
				t.Fatalf("a clause mentions %d twice: %v", literal, clauses.Literals)
			}
			seen, satisfied = seen|bit, satisfied || (bits&bit != 0) == (literal > 0)
		}
		if all {
			found[bits&(1<<n-1)] = true
		}
	}
	return found
}

func TestTseitinKeepsTheModels(t *testing.T) {
	for seed := range uint64(400) {
		random, c := rand.New(rand.NewPCG(seed, 0)), New()
		inputs := []Lit{c.Input(), c.Input(), c.Input(), c.Input()}
		lits := grow(c, random, slices.Clone(inputs), 7, true)
		root, a, b := lits[len(lits)-1], lits[len(lits)-2], lits[len(lits)-3].Not()
		c.Assert(a, b)
		clauses, _, err := c.Tseitin(context.Background(), []Lit{root}, inputs)
		if err != nil {
			t.Fatal(err)
		}
		got := projections(t, clauses, len(inputs))
		for bits := range 1 << len(inputs) {
			values := assignment(inputs, bits)
			if want := c.value(root, values) && (c.value(a, values) || c.value(b, values)); got[bits] != want {
				t.Fatalf("seed %d: inputs %04b are a model: %v, want %v", seed, bits, got[bits], want)
			}
		}
	}
}

func TestOneOfHasOneModelForEachLiteral(t *testing.T) {
	for _, n := range []int{3, 9, 10} { // pairwise, and the first size of the grid
		c := New()
		clauses, _, _ := c.Tseitin(context.Background(), nil, c.OneOf(n))
		got := projections(t, clauses, n)
		for i := range n {
			if !got[1<<i] || len(got) != n {
				t.Fatalf("one of %d has the models %v", n, got)
			}
		}
	}
}

func TestAtMostOneIsLinear(t *testing.T) {
	const n = 10_000
	c := New()
	clauses, _, _ := c.Tseitin(context.Background(), nil, c.OneOf(n))
	if clauses.Count > 3*n || clauses.Variables > n+n/10 {
		t.Errorf("one of %d takes %d clauses and %d variables", n, clauses.Count, clauses.Variables)
	}
}

type valuation struct {
	circuit *Circuit
	inputs  map[Lit]bool
	holes   []Lit
}

func (v valuation) Leaf(l Lit) bool           { return v.circuit.value(l, v.inputs) }
func (v valuation) Hole(hole int) (bool, int) { return v.inputs[v.holes[hole]], hole }

func TestTemplates(t *testing.T) {
	for seed := range uint64(200) {
		random, c := rand.New(rand.NewPCG(seed, 1)), New()
		leaves := []Lit{c.Input(), c.Input(), c.Input()}
		lits := grow(c, random, slices.Clone(leaves), 2, true)
		holes := []Lit{c.Input(), c.Input()}
		lits = grow(c, random, append(lits, holes...), 6, false)
		root, inputs := lits[len(lits)-1], slices.Concat(leaves, holes)
		template := c.Template(root, map[Lit]int{holes[0]: 0, holes[1]: 1}, holes[0])
		filled := c.Fill(template, []Lit{leaves[1].Not(), True})
		for bits := range 1 << len(inputs) {
			v := valuation{c, assignment(inputs, bits), holes}
			want := c.value(root, v.inputs)
			if template.Holds(v) != want {
				t.Fatalf("seed %d, inputs %05b: Holds is not %v", seed, bits, want)
			}
			if v.inputs[holes[0]] != v.inputs[leaves[1]] && v.inputs[holes[1]] && c.value(filled, v.inputs) != want {
				t.Fatalf("seed %d, inputs %05b: the filled template is not %v", seed, bits, want)
			}
			blamed, blamedHoles := template.Blame(v)
			for other := range 1 << len(inputs) {
				values := assignment(inputs, other)
				agrees := !slices.ContainsFunc(blamed, func(l Lit) bool { return c.value(l, values) }) &&
					!slices.ContainsFunc(blamedHoles, func(h int) bool { return values[holes[h]] != v.inputs[holes[h]] })
				if agrees && c.value(root, values) != want {
					t.Fatalf("seed %d: what is blamed under %05b does not decide %05b", seed, bits, other)
				}
			}
		}
	}
}
