package prompt

import (
	"path/filepath"
	"strconv"
	"testing"
)

func TestCompletion(t *testing.T) {
	words := []string{"connect", "conde", "conj", "αβγ", "αβδ"}
	for typed, want := range map[string]string{"(c": "on", "(conj (conn": "ect ", "(con": "", "(α": "β", "(zebra": " ", "(": " "} {
		if got := completion(typed, words); got != want {
			t.Errorf("%q goes on with %q, want %q", typed, got, want)
		}
	}
}

func TestHistoryOutlivesTheProcess(t *testing.T) {
	path := filepath.Join(t.TempDir(), "state", "history")
	h := loadHistory(path)
	for _, line := range []string{"first", " ", "second", "second"} {
		h.Add(line)
	}
	if h = loadHistory(path); h.Len() != 2 || h.At(0) != "second" || h.At(1) != "first" {
		t.Fatalf("the history is %q", h.lines)
	}
	for i := range 2 * maxHistory {
		h.Add(strconv.Itoa(i))
	}
	if h = loadHistory(path); h.Len() != maxHistory || h.At(0) != strconv.Itoa(2*maxHistory-1) {
		t.Errorf("the history has %d lines and ends in %q", h.Len(), h.At(0))
	}
}
