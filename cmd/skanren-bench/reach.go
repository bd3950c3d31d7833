package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// source is the node from which the reachability programs start.
const source = 6

func reachRows() (rows []row) {
	for _, r := range []struct {
		name, about string
		run         func(b *bench, semiring string) ([]finding, error)
	}{
		{"reach", "the nodes reached from one, against clingo", (*bench).reach},
		{"scale", "reach on 10 million edges, against 1 million", (*bench).scale},
		{"polymorphic", "reach through polymorphic helpers, against --poly specialize", (*bench).polymorphic},
		{"explain", "the path to the farthest node, against the query alone", (*bench).explain},
	} {
		rows = append(rows,
			row{r.name, r.about, func(b *bench) ([]finding, error) { return r.run(b, "boolean") }},
			row{r.name + "-tropical", "the same with distances", func(b *bench) ([]finding, error) { return r.run(b, "tropical") }})
	}
	return rows
}

// network saves the graph of the reachability rows as edges.txt.
func (b *bench) network() graph {
	if b.data != "" {
		text := b.dataFile("gnutella31/weighted-edges.txt")
		b.write("edges.txt", text)
		return parseGraph(text)
	}
	g := randomNetwork(b.size(62_586, 100), b.size(147_892, 240))
	b.write("edges.txt", g.text())
	return g
}

// randomNetwork gives the source enough edges to reach the bulk of the graph.
func randomNetwork(nodes, edges int) graph {
	const heaviest = 100
	g := randomGraph(seeded(1), nodes, edges, heaviest)
	for i := range 10 {
		g.edges[i].from = source
	}
	return g
}

// reachJob returns the job that counts the nodes that a program reaches in g.
// Under tropical, it first checks every distance in a run of its own.
func (b *bench) reachJob(g graph, semiring string, args ...string) (job, error) {
	distances := g.distances(source, true)
	args = slices.Concat([]string{"run"}, args, []string{"--semiring", semiring})
	counting := b.ours(counts(reached(distances)), append(args, "--count")...)
	if semiring != "tropical" {
		return counting, nil
	}
	return counting, b.verify(b.ours(listsDistances(distances), append(args, "--format", "tsv")...))
}

func listsDistances(distances []int) check {
	return func(output string) error {
		got := lines(output)
		if len(got) != 1+reached(distances) {
			return fmt.Errorf("printed %d lines for %d nodes", len(got), reached(distances))
		}
		for node, distance := range distances {
			if distance == 0 {
				continue
			}
			if got = got[1:]; got[0] != strconv.Itoa(node)+"\t"+strconv.Itoa(distance) {
				return fmt.Errorf("printed %q, but node %d is at distance %d", got[0], node, distance)
			}
		}
		return nil
	}
}

// checkPublished compares our own shortest paths with those that come with the data.
func checkPublished(published string, distances []int) error {
	matched := min(distances[source], 1) // the source's own distance here is its shortest cycle
	for _, line := range lines(published) {
		nodeText, distanceText, _ := strings.Cut(line, " ")
		node, _ := strconv.Atoi(nodeText)
		distance, err := strconv.ParseFloat(distanceText, 64)
		if err != nil || node == source || distance > math.MaxInt32 { // not reached
			continue
		}
		if matched++; node < 0 || node >= len(distances) || float64(distances[node]) != distance {
			return fmt.Errorf("the published distance %q is not that of the graph", line)
		}
	}
	if matched != reached(distances) {
		return fmt.Errorf("%d distances are published, but %d nodes are reached", matched, reached(distances))
	}
	return nil
}

func (b *bench) reach(semiring string) ([]finding, error) {
	g, target := b.network(), 0.10
	ours, err := b.reachJob(g, semiring, b.program("reach.skn"))
	distances := g.distances(source, true)
	if semiring == "tropical" {
		if target = 0.15; err == nil && b.data != "" {
			err = checkPublished(b.dataFile("gnutella31/distances-from-6.txt"), distances)
		}
	}
	if err != nil {
		return nil, err
	}
	peer := clingo(clingoCounts(reached(distances)), b.program("reach.lp"), b.write("facts.lp", g.atoms("edge")))
	return versus("clingo", target)(b.repeat(ours, peer))
}

func (b *bench) scale(semiring string) ([]finding, error) {
	const edgesPerNode = 4
	var jobs []job
	tenth := b.size(1_000_000, 200)
	for _, edges := range []int{10 * tenth, tenth} {
		g := randomNetwork(edges/edgesPerNode, edges)
		j, err := b.reachJob(g, semiring, b.program("reach.skn"), "--facts", "edge="+b.write(fmt.Sprint("edges-", edges, ".txt"), g.text()))
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, j)
	}
	scores, err := b.repeat(jobs...)
	if err != nil {
		return nil, err
	}
	return []finding{
		timeRatio("time", scores[0], "a tenth", scores[1], 15),
		memoryRatio("memory", scores[0], "a tenth", scores[1], 12),
		memoryLimit(scores[0], 1e9),
	}, nil
}

func (b *bench) polymorphic(semiring string) ([]finding, error) {
	g := b.network()
	var jobs []job
	for _, strategy := range []string{"patterns", "specialize"} {
		j, err := b.reachJob(g, semiring, b.program("polymorphic.skn"), "--poly", strategy)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, j)
	}
	return versus("specialize", 1.5)(b.repeat(jobs...))
}

func (b *bench) explain(semiring string) ([]finding, error) {
	g := b.network()
	weighted := semiring == "tropical"
	distances := g.distances(source, weighted)
	goal, answer, best := farthest(distances), "true", 0
	if weighted {
		answer, best = strconv.Itoa(distances[goal]), distances[goal]
	}
	args := []string{b.program("reach.skn"), "--semiring", semiring, "-q", fmt.Sprintf(`(connect "%d" "%d")`, source, goal)}
	scores, err := b.repeat(
		b.ours(citesPath(g, goal, best), append([]string{"explain"}, args...)...),
		b.ours(hasLine(answer), append([]string{"run", "--format", "tsv"}, args...)...))
	if err != nil {
		return nil, err
	}
	return []finding{timeRatio("time", scores[0], "run", scores[1], 2), memoryRatio("memory", scores[0], "run", scores[1], 2)}, nil
}

// citesPath checks that the lines of edges.txt that an explanation cites are a
// path to the goal, and unless weight is 0, one of that weight.
func citesPath(g graph, goal, weight int) check {
	return func(output string) error {
		var cited graph
		total := 0
		for _, place := range regexp.MustCompile(`edges\.txt:(\d+)`).FindAllStringSubmatch(output, -1) {
			if line, _ := strconv.Atoi(place[1]); 0 < line && line <= len(g.edges) {
				cited.edges, total = append(cited.edges, g.edges[line-1]), total+int(g.edges[line-1].weight)
			}
		}
		cited.size = max(g.size, goal+1)
		if steps := cited.distances(source, false)[goal]; steps == 0 || steps != len(cited.edges) {
			return fmt.Errorf("the %d facts it cites are not a path to %d", len(cited.edges), goal)
		}
		if weight != 0 && total != weight {
			return fmt.Errorf("its path weighs %d, but the best one %d", total, weight)
		}
		return nil
	}
}
