package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"os"
)

const baselineRole = "as-baseline"

// printClosureSize is the plain Go program that skanren's closure is compared with.
func printClosureSize(_ context.Context, args []string, stdout io.Writer) error {
	if len(args) != 1 {
		return errors.New("expected a file of edges")
	}
	data, err := os.ReadFile(args[0])
	if err == nil {
		_, err = fmt.Fprintln(stdout, closureSize(parseGraph(string(data))))
	}
	return err
}

// closureSize keeps a row of bits for each node, and adds each edge's target's
// row to its source's until nothing changes.
func closureSize(g graph) (pairs int) {
	words := (g.size + 63) / 64
	matrix := make([]uint64, g.size*words)
	row := func(node int32) []uint64 { return matrix[int(node)*words:][:words] }
	for _, e := range g.edges {
		row(e.from)[e.to/64] |= 1 << (e.to % 64)
	}
	for gained := ^uint64(0); gained != 0; {
		gained = 0
		for _, e := range g.edges {
			from := row(e.from)
			for i, word := range row(e.to) {
				gained |= word &^ from[i]
				from[i] |= word
			}
		}
	}
	for _, word := range matrix {
		pairs += bits.OnesCount64(word)
	}
	return pairs
}
