package generate

import (
	"regexp"
	"slices"
	"strings"
)

// A node is an atom or a list in a generated program. The front end's reader is
// left out of this on purpose, as it is among the things under test.
type node struct {
	atom  string
	items []*node
}

// parse returns the list of text's top-level forms.
func parse(text string) *node {
	open := []*node{{}}
	for _, token := range regexp.MustCompile(`"(\\.|[^"\\])*"|[()]|[^\s()]+`).FindAllString(text, -1) {
		parent := open[len(open)-1]
		switch token {
		case "(":
			open = append(open, &node{})
			parent.items = append(parent.items, open[len(open)-1])
		case ")":
			open = open[:len(open)-1]
		default:
			parent.items = append(parent.items, &node{atom: token})
		}
	}
	return open[0]
}

func (n *node) head() string {
	if len(n.items) == 0 {
		return ""
	}
	return n.items[0].atom
}

func (n *node) String() string {
	if n.atom != "" {
		return n.atom
	}
	return "(" + n.join(" ") + ")"
}

func (n *node) join(separator string) string {
	var texts []string
	for _, item := range n.items {
		texts = append(texts, item.String())
	}
	return strings.Join(texts, separator)
}

// Shrink returns a short program for which fails still holds. It deletes items,
// and replaces lists by their items, so fails must reject text that does not load.
func Shrink(text string, fails func(text string) bool) string {
	root := parse(text)
	try := func(n *node, items []*node) bool {
		old := n.items
		if n.items = items; fails(root.join("\n")) {
			return true
		}
		n.items = old
		return false
	}
	var shrink func(n *node) bool
	shrink = func(n *node) (shrunk bool) {
		for i := len(n.items) - 1; i >= 0; i-- {
			item := n.items[i]
			if try(n, slices.Delete(slices.Clone(n.items), i, i+1)) {
				shrunk = true
				continue
			}
			replaced := n != root && item.atom == "" && slices.ContainsFunc(append([]*node{{atom: "succeed"}}, item.items...), func(simpler *node) bool {
				return try(n, slices.Replace(slices.Clone(n.items), i, i+1, simpler))
			})
			shrunk = shrink(n.items[i]) || replaced || shrunk
		}
		return shrunk
	}
	for shrink(root) {
	}
	return root.join("\n") + "\n"
}
