package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

func formulaRows() []row {
	return []row{
		{"compile", "clauses a second, and 10 million clauses against 1 million", (*bench).compileRate},
		{"dimacs-sudoku", "our sudoku formulas against the direct encoding, on cadical", (*bench).sudokuFormulas},
		{"dimacs-le450_5a", "our formula for 5 colours against the direct encoding, on cadical", colouring{"le450_5a", 5, true}.formulas},
		{"dimacs-queen8_8", "our formula for 9 colours against the direct encoding, on cadical", colouring{"queen8_8", 9, true}.formulas},
		{"connect", "non-linear reachability among 300 nodes as a formula, on three solvers", (*bench).connect},
	}
}

// compiling returns the job that writes an exact formula to a file, and notes its number of clauses.
func (b *bench) compiling(name string, clauses *int, args ...string) job {
	j := b.ours(func(output string) error {
		_, rest, _ := strings.Cut(output, "\np cnf ")
		sizes, _, _ := strings.Cut(rest, "\n")
		if len(numbers(sizes)) != 2 || !strings.Contains(output, "\nc status exact\n") {
			return errors.New("wrote no exact formula")
		}
		written := 0
		for line := range strings.Lines(rest[len(sizes):]) {
			if !strings.HasPrefix(line, "c") && strings.HasSuffix(line, "0\n") {
				written++
			}
		}
		if *clauses = numbers(sizes)[1]; written != *clauses {
			return fmt.Errorf("declared %d clauses, but wrote %d", *clauses, written)
		}
		return nil
	}, append([]string{"compile"}, args...)...)
	j.output = filepath.Join(b.folder, name+".cnf")
	return j
}

// solving returns cadical's job for one of our formulas. Its model is decoded and checked.
func (b *bench) solving(formula string, satisfiable bool, decoded check) job {
	j := cadical(formula, satisfiable)
	decoding := b.ours(decoded, "decode", "--format", "tsv", formula, j.output)
	j.check = func(string) error { return b.verify(decoding) }
	return j
}

// compileRate colours easy random graphs, whose sizes it fits to the numbers of clauses it wants.
func (b *bench) compileRate() ([]finding, error) {
	const edgesPerNode, fastEnough, nearlyLinear = 5, 2e6, 1.5
	c := colouring{colours: 10, colourable: true}
	problem := func(edges int, clauses *int) (graph, job) {
		g, name := randomGraph(seeded(1), edges/edgesPerNode, edges, 0), fmt.Sprint("edges-", edges)
		return g, b.compiling(name, clauses, c.save(b, name, g)...)
	}
	var probed, large, small int
	edges := b.size(5000, 100)
	g, probe := problem(edges, &probed)
	if err := b.verify(probe, b.solving(probe.output, true, c.check(g, 0))); err != nil {
		return nil, err
	}
	edges = max(100, edges*b.size(1_000_000, 2000)/max(probed, 1))
	_, largeJob := problem(10*edges, &large)
	_, smallJob := problem(edges, &small)
	scores, err := b.repeat(largeJob, smallJob)
	if err != nil {
		return nil, err
	}
	if large == 0 || small == 0 {
		return nil, fmt.Errorf("no formula within %s", b.ownCap)
	}
	rate := float64(large) / scores[0].time.Seconds()
	against, linear := grouped(small)+" clauses", nearlyLinear*10
	return []finding{
		{
			measure: "clauses a second, for " + grouped(large), ours: significant(rate/1e6) + " million",
			target: "≥ " + exact(fastEnough/1e6) + " million", verdict: judge(1/rate, 1/fastEnough, scores[0].capped, false),
		},
		timeRatio("time", scores[0], against, scores[1], linear),
		memoryRatio("memory", scores[0], against, scores[1], 12),
	}, nil
}

// directEncoding is the textbook formula for colouring: a variable for each node
// and colour, exactly one colour for each node, and a clause for each edge and
// colour. Colours that are given, from 1, are unit clauses.
func directEncoding(g graph, colours int, given []int) (dimacs string, clauses int) {
	var text strings.Builder
	variable := func(node, colour int) int { return (node-1)*colours + colour + 1 }
	add := func(literals ...int) {
		for _, literal := range literals {
			text.WriteString(strconv.Itoa(literal) + " ")
		}
		text.WriteString("0\n")
		clauses++
	}
	for _, node := range g.nodes() {
		var some []int
		for colour := range colours {
			for _, other := range some {
				add(-other, -variable(node, colour))
			}
			some = append(some, variable(node, colour))
		}
		add(some...)
	}
	seen := make(map[[2]int32]bool) // some instances list each edge both ways
	for _, e := range g.edges {
		if ends := [2]int32{min(e.from, e.to), max(e.from, e.to)}; !seen[ends] {
			seen[ends] = true
			for colour := range colours {
				add(-variable(int(e.from), colour), -variable(int(e.to), colour))
			}
		}
	}
	for i, colour := range given {
		if colour != 0 {
			add(variable(i+1, colour-1))
		}
	}
	return fmt.Sprintf("p cnf %d %d\n%s", (g.size-1)*colours, clauses, text.String()), clauses
}

// An encodable is a satisfiable question in skanren's form and as a graph to colour.
type encodable struct {
	name    string
	args    []string
	solved  check
	graph   graph
	colours int
	given   []int
}

// compareEncodings compiles each round's questions, and gives both encodings to cadical.
func (b *bench) compareEncodings(questions func(round int) ([]encodable, error)) ([]finding, error) {
	var ours, direct []int // clauses in each round
	scores, err := b.compare(func(round int) (matches []match, err error) {
		all, err := questions(round)
		ours, direct = append(ours, 0), append(direct, 0)
		for _, q := range all {
			var clauses int
			compiling := b.compiling(q.name, &clauses, q.args...)
			if err := b.verify(compiling); err != nil {
				return nil, err
			}
			textbook, textbookClauses := directEncoding(q.graph, q.colours, q.given)
			ours[round], direct[round] = ours[round]+clauses, direct[round]+textbookClauses
			matches = append(matches, match{b.solving(compiling.output, true, q.solved), cadical(b.write(q.name+"-direct.cnf", textbook), true)})
		}
		return matches, err
	})
	if err != nil {
		return nil, err
	}
	return []finding{
		sizeRatio("clauses", slices.Max(ours), "direct", slices.Max(direct), 1.2),
		timeRatio("cadical's time", scores[0], "direct", scores[1], 1),
	}, nil
}

func (b *bench) sudokuFormulas() ([]finding, error) {
	return b.compareEncodings(func(round int) (all []encodable, err error) {
		puzzles, err := b.puzzles(round)
		for i, g := range puzzles {
			args, solved := b.clueSudoku(puzzleName(round, i), g)
			all = append(all, encodable{puzzleName(round, i), args, solved, conflicts(), 9, g[:]})
		}
		return all, err
	})
}

func (c colouring) formulas(b *bench) ([]finding, error) {
	original, err := c.load(b)
	if err != nil {
		return nil, err
	}
	return b.compareEncodings(func(round int) ([]encodable, error) {
		g, name := original.renumbered(round), roundName(round)
		return []encodable{{name, c.save(b, name, g), c.check(g, 0), g, c.colours, nil}}, nil
	})
}

// connect asks, of the farthest node and of one that is out of reach, whether the source leads to it.
func (b *bench) connect() ([]finding, error) {
	const near, withinSeconds = 10, 5
	nodes := b.size(300, 12)
	g := randomNetwork(nodes-1, 2*nodes)
	g.add(0, source, 1) // nothing leads to node 0, but it is in the graph
	distances := g.distances(source, false)
	far, cutOff := farthest(distances), 0
	for _, e := range g.edges { // a node with a predecessor is harder to rule out
		if distances[e.to] == 0 && e.to != source {
			cutOff = int(e.to)
		}
	}
	var edges []string
	for _, e := range g.edges {
		edges = append(edges, fmt.Sprintf("    (conj (== x %d) (== y %d))", e.from, e.to))
	}
	program := b.program("connect.skn", "NODES", strconv.Itoa(nodes), "EDGES", strings.Join(edges, "\n"))
	solvers := []string{"gophersat", "cadical", "minisat"}
	largest := 0
	var matches []match
	for _, node := range []int{far, cutOff} {
		query, answer := fmt.Sprintf("(connect %d %d)", source, node), hasLine(strconv.FormatBool(node == far))
		var clauses int
		compiling := b.compiling(fmt.Sprint("to-", node), &clauses, program, "-q", query)
		if err := b.verify(compiling, b.solving(compiling.output, node == far, answer)); err != nil {
			return nil, err
		}
		var jobs match
		for _, solver := range solvers {
			jobs = append(jobs, b.ours(answer, "run", "--format", "tsv", program, "-q", query, "--engine", "sat", "--solver", solver))
		}
		largest, matches = max(largest, clauses), append(matches, jobs)
	}
	scores, err := b.compare(func(int) ([]match, error) { return matches, nil })
	if err != nil {
		return nil, err
	}
	findings := []finding{sizeRatio("clauses", largest, "depth × edges", distances[far]*len(g.edges), near)}
	for i, solver := range solvers {
		findings = append(findings, timeLimit("time on "+solver, scores[i], withinSeconds))
	}
	return findings, nil
}
