package generate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/skanren/skanren/frontend/core"
)

// choicePrefix starts the aliases that mark the terms which Loosen turns into variables.
const choicePrefix = "Choice"

// constraints asks about values of a type that may be far too large to list.
// Small variables choose them from arrays of constants, so the reference
// evaluator need not try any others.
func (g *generator) constraints() {
	element := core.NumType(pick[int64](g, 6, 9, 40, 256, 257, 300, 70_000, 1_000_000_000))
	keys := core.NumType(int64(g.between(2, 3)))
	arrays := core.ArrayType(keys, element)
	a, b := g.below(int(element.Size()/2)), g.below(int(element.Size()/2))
	constant := func() string { return strconv.Itoa(pick(g, a, b, a+b, a+1, 0, 1, 2, int(element.Size())-1)) }

	var s scope
	choice := func(t *core.Type, term string) string {
		name := g.name(choicePrefix)
		g.form("deftype", name, t.String())
		s = s.with(variable{list("the", name, term), t})
		return list("the", name, term)
	}
	choosers := repeat(g.between(2, 4), func() variable { return g.variable(keys) })
	s = s.with(choosers...)
	var scalars []string
	for _, chooser := range choosers {
		table := list("the", arrays.String(), list("array", repeat(int(keys.Size()), constant)...))
		scalars = append(scalars, choice(element, list("at", table, chooser.name)))
	}
	scalar := func() string { return pick(g, pick(g, scalars...), pick(g, scalars...), constant()) }
	array := func() string { return choice(arrays, list("array", repeat(int(keys.Size()), scalar)...)) }
	key := func() string { return pick(g, choosers...).name }
	first, second := array(), array()

	constraint := func() string {
		switch g.below(8) {
		case 0:
			return list("distinct", append(repeat(g.between(1, 3), constant), scalars...)...)
		case 1:
			return list(pick(g, "==", "=/="), second, list("put", list("put", first, key(), scalar()), key(), scalar()))
		case 2:
			return list(pick(g, "==", "<", "<="), list("at", list("put", first, key(), scalar()), key()), scalar())
		case 3:
			return list("plus", scalar(), list("at", first, key()), scalar())
		}
		return g.goal(s, 2)
	}
	goals := repeat(g.between(1, 2), constraint)
	g.query(g.chance(20), choosers, list(pick(g, "conj", "conj", "disj"), goals...))
}

// Loosen makes a variable of each value that a program of Constraints chooses,
// and says what it is by a double negation. A solver then searches its whole type.
func Loosen(text string) string {
	root := parse(text)
	for _, form := range root.items {
		if form.head() != "run" {
			continue
		}
		var l loosener
		last := len(form.items) - 1
		goal := l.loosen(form.items[last])
		form.items[last] = &node{atom: binder("fresh", l.vars, append(l.goals, goal.String())...)}
	}
	return root.join("\n") + "\n"
}

type loosener struct {
	vars  []variable
	goals []string
}

func (l *loosener) loosen(n *node) *node {
	copied := &node{atom: n.atom}
	for _, item := range n.items {
		copied.items = append(copied.items, l.loosen(item))
	}
	if n.head() != "the" || len(n.items) != 3 || !strings.HasPrefix(n.items[1].atom, choicePrefix) {
		return copied
	}
	v := variable{strings.ToLower(n.items[1].atom), core.VarType(n.items[1].atom)} // the type only has to print
	if !slices.Contains(names(l.vars), v.name) {
		l.vars, l.goals = append(l.vars, v), append(l.goals, list("not", list("=/=", v.name, copied.String())))
	}
	return &node{atom: v.name}
}
