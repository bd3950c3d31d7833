package core

// Branches returns the goals whose sum is g, looking through nested disjunctions.
func Branches(g Goal) []Goal { return appendBranches(nil, g) }

func appendBranches(found []Goal, g Goal) []Goal {
	switch g := g.(type) {
	case *Disj:
		for _, inner := range g.Goals {
			found = appendBranches(found, inner)
		}
		return found
	case *Conj:
		if len(g.Goals) == 1 {
			return appendBranches(found, g.Goals[0])
		}
	}
	return append(found, g)
}
