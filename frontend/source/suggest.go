package source

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Suggest returns up to three candidates that name may be a misspelling of:
// those nearest to it, ignoring letter case, in the order of their bytes.
func Suggest(name string, candidates iter.Seq[string]) []string {
	const most, longest = 3, 200
	folded := strings.ToLower(name)
	length := utf8.RuneCountInString(folded)
	if length > longest {
		return nil
	}
	nearest := min((length+1)/3, 3)
	var found []string
	for candidate := range candidates {
		if gap := utf8.RuneCountInString(candidate) - length; max(gap, -gap) > nearest || candidate == name {
			continue
		}
		distance := editDistance(folded, strings.ToLower(candidate))
		if distance < nearest {
			nearest, found = distance, found[:0]
		}
		if at, repeated := slices.BinarySearch(found, candidate); distance == nearest && !repeated {
			found = slices.Insert(found, at, candidate)
			found = found[:min(len(found), most)]
		}
	}
	return found
}

// editDistance counts two neighbours that changed places as one slip.
func editDistance(a, b string) int {
	distance := levenshtein.ComputeDistance(a, b)
	if distance == 2 && len(a) == len(b) {
		i := 0
		for i < len(a) && a[i] == b[i] {
			i++
		}
		if i+1 < len(a) && a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:] {
			return 1
		}
	}
	return distance
}
