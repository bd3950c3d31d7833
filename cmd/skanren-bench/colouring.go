package main

import (
	"errors"
	"fmt"
	"strconv"
)

// A colouring is a graph, a number of colours, and whether they are enough.
type colouring struct {
	instance   string
	colours    int
	colourable bool
}

// load returns a DIMACS colouring instance, or without data, a graph of the same kind.
func (c colouring) load(b *bench) (graph, error) {
	switch {
	case b.data != "":
		g := parseGraph(b.dataFile("colouring/" + c.instance + ".txt"))
		if len(g.edges) == 0 {
			return g, errors.Join(errors.New("the graph has no edges"), b.failed)
		}
		return g, nil
	case b.small && !c.colourable:
		return queenGraph(c.colours + 1), nil
	case c.instance == "myciel5":
		return mycielskiGraph(5), nil
	case c.instance == "queen8_8":
		return queenGraph(b.size(8, 4)), nil
	}
	return cliqueGraph(b.size(450, 20), b.size(5714, 50), 5), nil
}

// mycielskiGraph has no triangle, yet needs one colour more than its order.
func mycielskiGraph(order int) (g graph) {
	g.add(1, 2, 0)
	for range order - 1 {
		n := g.size - 1
		for _, e := range g.edges {
			g.add(int(e.from), int(e.to)+n, 0)
			g.add(int(e.to), int(e.from)+n, 0)
		}
		for node := range n {
			g.add(n+1+node, 2*n+1, 0)
		}
	}
	return g
}

// queenGraph joins the squares of a board that a queen can move between.
func queenGraph(n int) (g graph) {
	for a := range n * n {
		for b := range a {
			if down, across := a/n-b/n, a%n-b%n; down == 0 || across == 0 || down == across || down == -across {
				g.add(b+1, a+1, 0)
			}
		}
	}
	return g
}

// cliqueGraph needs exactly the given colours. Like Leighton's graphs, it is
// random cliques that agree with a hidden colouring.
func cliqueGraph(nodes, edges, colours int) (g graph) {
	random := seeded(1)
	number := random.Perm(nodes)
	seen := make(map[[2]int]bool)
	for size := colours; len(g.edges) < edges; size = 2 + random.IntN(colours-1) {
		var clique []int
		for _, colour := range random.Perm(colours)[:size] {
			node := number[colour+colours*random.IntN(nodes/colours)] + 1
			for _, other := range clique {
				if ends := [2]int{min(node, other), max(node, other)}; !seen[ends] {
					seen[ends] = true
					g.add(ends[0], ends[1], 0)
				}
			}
			clique = append(clique, node)
		}
	}
	return g
}

// check accepts a proper colouring of g with colours from lowest, or no answer if there is none.
func (c colouring) check(g graph, lowest int) check {
	if !c.colourable {
		return noAnswer
	}
	return oneAnswer(func(pairs []int) error {
		colour, err := byKey(pairs, len(g.nodes()))
		if err != nil {
			return err
		}
		for _, e := range g.edges {
			from, coloured := colour[int(e.from)]
			to, alsoColoured := colour[int(e.to)]
			if !coloured || !alsoColoured || from == to || min(from, to) < lowest || max(from, to) >= lowest+c.colours {
				return fmt.Errorf("gave the edge %d %d the colours %d and %d", e.from, e.to, from, to)
			}
		}
		return nil
	})
}

// save writes a graph under a name, and returns the arguments that put the question to skanren.
func (c colouring) save(b *bench, name string, g graph) []string {
	return []string{b.program("colouring.skn", "COLOURS", strconv.Itoa(c.colours)), "--facts", "edge=" + b.write(name+".txt", g.text())}
}

func roundName(round int) string { return fmt.Sprint("round", round) }

func (c colouring) row(target float64) row {
	about := fmt.Sprintf("%s with %d colours, against clingo", c.instance, c.colours)
	return row{fmt.Sprint(c.instance, "-", c.colours), about, func(b *bench) ([]finding, error) {
		original, err := c.load(b)
		if err != nil {
			return nil, err
		}
		return versus("clingo", target)(b.compare(func(round int) ([]match, error) {
			g, name := original.renumbered(round), roundName(round)
			return []match{{
				b.ours(c.check(g, 0), append([]string{"run", "--format", "tsv"}, c.save(b, name, g)...)...),
				clingo(c.check(g, 1), b.program("colouring.lp", "COLOURS", strconv.Itoa(c.colours)), b.write(name+".lp", g.atoms("edge"))),
			}}, nil
		}))
	}}
}
