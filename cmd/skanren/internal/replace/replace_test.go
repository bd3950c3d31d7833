//go:build unix

package replace_test

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/skanren/skanren/cmd/skanren/internal/replace"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect checks the text of "file", and that the folder holds no more files than it should.
func expect(t *testing.T, text string, files int) {
	t.Helper()
	data, err := os.ReadFile("file")
	must(t, err)
	entries, err := os.ReadDir(".")
	must(t, err)
	if string(data) != text || len(entries) != files {
		t.Errorf("the file holds %q, want %q; the folder holds %v", data, text, entries)
	}
}

func TestKeepsLinkAndMode(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Symlink("file", "link"))
	must(t, replace.Text(t.Context(), "link", "first"))
	expect(t, "first", 2)
	must(t, os.Chmod("file", 0o762))
	must(t, replace.Text(t.Context(), "link", "second"))
	expect(t, "second", 2)
	if info, err := os.Stat("file"); err != nil || info.Mode() != 0o762 {
		t.Errorf("the mode is %v: %v", info.Mode(), err)
	}
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("file", []byte("old"), 0o666))
	err := replace.File(t.Context(), "file", func(w io.Writer) error {
		io.WriteString(w, "half")
		return &os.PathError{Op: "write", Path: "temporary", Err: syscall.ENOSPC}
	})
	if !errors.Is(err, syscall.ENOSPC) || !strings.HasPrefix(err.Error(), "cannot write file: no space") {
		t.Errorf("a full disk gives %v", err)
	}
	expect(t, "old", 1)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := replace.Text(ctx, "file", "new"); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gives %v", err)
	}
	expect(t, "old", 1)
}

func TestWritesIntoAPipe(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o666))
	received := make(chan []byte)
	go func() {
		data, _ := os.ReadFile("pipe")
		received <- data
	}()
	must(t, replace.Text(t.Context(), "pipe", "through"))
	if data := <-received; string(data) != "through" {
		t.Errorf("the pipe carried %q", data)
	}
}

func TestRefusesALoopOfLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Symlink("loop", "loop"))
	if err := replace.Text(t.Context(), "loop", ""); err == nil {
		t.Error("no error")
	}
}
