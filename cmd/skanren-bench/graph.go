package main

import (
	"container/heap"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A graph has directed edges between nodes that are numbered below its size.
type graph struct {
	size  int
	edges []edge
}

type edge struct{ from, to, weight int32 } // the weight is 0 in a graph without weights

func (g *graph) add(from, to, weight int) {
	g.size = max(g.size, from+1, to+1)
	g.edges = append(g.edges, edge{int32(from), int32(to), int32(weight)})
}

// parseGraph reads lines of two nodes and perhaps a weight.
func parseGraph(text string) (g graph) {
	for line := range strings.Lines(text) {
		if cells := append(numbers(line), 0); len(cells) > 2 && !strings.HasPrefix(line, "#") {
			g.add(cells[0], cells[1], cells[2])
		}
	}
	return g
}

// randomGraph has edges between nodes from 1, without loops, with weights up to heaviest.
func randomGraph(random *rand.Rand, nodes, edges, heaviest int) (g graph) {
	g.edges = make([]edge, 0, edges)
	for len(g.edges) < edges {
		if from, to := 1+random.IntN(nodes), 1+random.IntN(nodes); from != to {
			g.add(from, to, min(heaviest, 1+random.IntN(max(heaviest, 1))))
		}
	}
	return g
}

// renumbered returns g with its nodes from 1 and its edges in another order. Round 0 changes nothing.
func (g graph) renumbered(round int) graph {
	if round == 0 {
		return g
	}
	random := seeded(round)
	number := random.Perm(g.size - 1)
	var other graph
	for _, i := range random.Perm(len(g.edges)) {
		e := g.edges[i]
		other.add(number[e.from-1]+1, number[e.to-1]+1, int(e.weight))
	}
	return other
}

// nodes returns the nodes that have an edge, in order.
func (g graph) nodes() (nodes []int) {
	for _, e := range g.edges {
		nodes = append(nodes, int(e.from), int(e.to))
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// text returns g as a fact file.
func (g graph) text() string {
	var text []byte
	for _, e := range g.edges {
		text = append(strconv.AppendInt(text, int64(e.from), 10), ' ')
		if text = strconv.AppendInt(text, int64(e.to), 10); e.weight != 0 {
			text = strconv.AppendInt(append(text, ' '), int64(e.weight), 10)
		}
		text = append(text, '\n')
	}
	return string(text)
}

// atoms returns g's edges as facts for clingo.
func (g graph) atoms(name string) string {
	var text strings.Builder
	for _, e := range g.edges {
		text.WriteString(name + "(" + strconv.Itoa(int(e.from)) + "," + strconv.Itoa(int(e.to)) + ").\n")
	}
	return text.String()
}

// distances returns the length of the shortest path of one edge or more to each
// node, or 0 if there is none. Unless it is weighted, each edge has length 1.
func (g graph) distances(source int, weighted bool) []int {
	first, next := make([]int32, max(g.size, source+1)), make([]int32, len(g.edges)+1) // lists of edges, numbered from 1
	for i, e := range g.edges {
		first[e.from], next[i+1] = int32(i+1), first[e.from]
	}
	distance := make([]int, len(first))
	for queue := (&visits{{node: source}}); queue.Len() > 0; {
		v := heap.Pop(queue).(visit)
		if v.distance > distance[v.node] {
			continue
		}
		for i := first[v.node]; i != 0; i = next[i] {
			e, length := g.edges[i-1], v.distance+1
			if weighted {
				length = v.distance + int(e.weight)
			}
			if distance[e.to] == 0 || length < distance[e.to] {
				distance[e.to] = length
				heap.Push(queue, visit{int(e.to), length})
			}
		}
	}
	return distance
}

func reached(distances []int) (count int) {
	for _, distance := range distances {
		count += min(distance, 1)
	}
	return count
}

func farthest(distances []int) (node int) { return slices.Index(distances, slices.Max(distances)) }

type visit struct{ node, distance int }

type visits []visit

func (v visits) Len() int           { return len(v) }
func (v visits) Less(i, j int) bool { return v[i].distance < v[j].distance }
func (v visits) Swap(i, j int)      { v[i], v[j] = v[j], v[i] }
func (v *visits) Push(x any)        { *v = append(*v, x.(visit)) }

func (v *visits) Pop() any {
	last := (*v)[len(*v)-1]
	*v = (*v)[:len(*v)-1]
	return last
}
