package facts

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
)

// compareSymbols puts whole numbers first, by value, then other texts by bytes.
// Spellings of one number, such as 007 and 7, are different symbols and go by bytes.
func compareSymbols(a, b string) int {
	aSign, aDigits, aWhole := wholeNumber(a)
	bSign, bDigits, bWhole := wholeNumber(b)
	switch {
	case aWhole && bWhole:
		size := cmp.Or(cmp.Compare(len(aDigits), len(bDigits)), strings.Compare(aDigits, bDigits))
		return cmp.Or(cmp.Compare(aSign, bSign), aSign*size, strings.Compare(a, b))
	case aWhole:
		return -1
	case bWhole:
		return 1
	}
	return strings.Compare(a, b)
}

// wholeNumber returns a whole number's sign, and its digits without leading zeros.
func wholeNumber(text string) (sign int, digits string, ok bool) {
	digits, negative := strings.CutPrefix(text, "-")
	if !allDigits(digits) {
		return 0, "", false
	}
	if negative {
		return -1, strings.TrimLeft(digits, "0"), true
	}
	return 1, strings.TrimLeft(digits, "0"), true
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return text != ""
}

// A sortEntry is a text that is being sorted.
type sortEntry struct {
	key    uint64 // the part of the text that is being compared
	index  uint32
	repeat bool // it equals the text before it
}

// symbolOrder sorts texts by compareSymbols.
func symbolOrder(texts []string) []sortEntry {
	entries := make([]sortEntry, len(texts))
	numbers, others := 0, len(texts)
	for i, text := range texts {
		if sign, digits, whole := wholeNumber(text); whole {
			entries[numbers] = sortEntry{key: numberKey(sign, digits), index: uint32(i)}
			numbers++
		} else {
			others--
			entries[others] = sortEntry{key: textKey(text, 0), index: uint32(i)}
		}
	}
	slices.SortFunc(entries[:numbers], func(a, b sortEntry) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		return compareSymbols(texts[a.index], texts[b.index])
	})
	for i := 1; i < numbers; i++ {
		entries[i].repeat = entries[i].key == entries[i-1].key && texts[entries[i].index] == texts[entries[i-1].index]
	}
	sortTexts(texts, entries[numbers:], 0)
	return entries
}

// numberKey never falls as the number grows.
func numberKey(sign int, digits string) uint64 {
	const zero, longest = 1 << 63, 18
	size := uint64(zero - 1)
	if len(digits) <= longest {
		size = 0
		for i := range len(digits) {
			size = 10*size + uint64(digits[i]-'0')
		}
	}
	if sign < 0 {
		return zero - size
	}
	return zero + size
}

// keyBytes is how much of a text one key holds. Its last byte says how much there was.
const keyBytes = 7

func textKey(text string, depth int) uint64 {
	var word uint64
	rest := len(text) - depth
	switch {
	case rest > keyBytes:
		word = firstWord(text[depth:])
	case len(text) > keyBytes:
		word = firstWord(text[len(text)-8:]) >> (8 * (8 - rest))
	default:
		for i := range rest {
			word |= uint64(text[depth+i]) << (8 * i)
		}
	}
	return bits.ReverseBytes64(word)&^0xff | uint64(min(rest, keyBytes))
}

// sortTexts is three-way radix quicksort on texts that agree up to depth. Names
// in real data share long prefixes, which it reads once and not at each comparison.
func sortTexts(texts []string, entries []sortEntry, depth int) {
	for len(entries) > 1 {
		pivot := choosePivot(entries)
		less := partition(entries, pivot)
		notMore := less + partition(entries[less:], pivot+1)
		if sides := [2][]sortEntry{entries[:less], entries[notMore:]}; min(less, len(entries)-notMore) < parallelSort {
			sortTexts(texts, sides[0], depth)
			sortTexts(texts, sides[1], depth)
		} else {
			sortSides(texts, sides, depth)
		}
		if entries = entries[less:notMore]; byte(pivot) < keyBytes {
			for i := 1; i < len(entries); i++ {
				entries[i].repeat = true
			}
			return
		}
		depth += keyBytes
		for i := range entries {
			entries[i].key = textKey(texts[entries[i].index], depth)
		}
	}
}

// choosePivot returns the median of three keys. Among many, two are random, so that no order of rows is slow.
func choosePivot(entries []sortEntry) uint64 {
	const few = 32
	at := len(entries) / 2
	if len(entries) > few {
		a, b := rand.IntN(len(entries)), rand.IntN(len(entries))
		entries[0], entries[a], at = entries[a], entries[0], b
	}
	a, b, c := entries[0].key, entries[at].key, entries[len(entries)-1].key
	return max(min(a, b), min(max(a, b), c))
}

// parallelSort is the fewest entries that are worth a goroutine.
const parallelSort = 2048

func sortSides(texts []string, sides [2][]sortEntry, depth int) {
	inParallel(len(sides), func(i int) { sortTexts(texts, sides[i], depth) })
}

// partition moves the entries with keys below a limit to the front, without a
// branch to mispredict, and returns how many they are.
func partition(entries []sortEntry, limit uint64) (below int) {
	for i, entry := range entries {
		entries[i], entries[below] = entries[below], entry
		step := 0
		if entry.key < limit {
			step = 1
		}
		below += step
	}
	return below
}
