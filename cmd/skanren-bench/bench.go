package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

//go:embed programs
var programs embed.FS

// A bench runs one row in a folder of its own.
type bench struct {
	options
	ctx    context.Context
	folder string
	log    io.Writer
	failed error // the first file that could not be read or written; nothing runs after it
}

func (b *bench) runRow(r row) ([]finding, error) {
	if err := os.MkdirAll(b.folder, 0o777); err != nil {
		return nil, err
	}
	if b.keep == "" {
		defer os.RemoveAll(b.folder)
	}
	return r.run(b)
}

func (b *bench) fail(err error) {
	if b.failed == nil {
		b.failed = err
	}
}

// write saves a file in the row's folder, and returns its path.
func (b *bench) write(name, text string) string {
	path := filepath.Join(b.folder, name)
	b.fail(os.WriteFile(path, []byte(text), 0o666))
	return path
}

func (b *bench) read(path string) string {
	data, err := os.ReadFile(path)
	b.fail(err)
	return string(data)
}

// dataFile returns the text of a file in the data folder.
func (b *bench) dataFile(name string) string { return b.read(filepath.Join(b.data, name)) }

// program saves one of the programs, with each placeholder replaced by the text after it.
func (b *bench) program(name string, replacements ...string) string {
	text, err := programs.ReadFile("programs/" + name)
	b.fail(err)
	return b.write(name, strings.NewReplacer(replacements...).Replace(string(text)))
}

// size returns a workload's size, or its size under --small.
func (b *bench) size(full, small int) int {
	if b.small {
		return small
	}
	return full
}

// seeded returns the same random numbers for a seed on every run.
func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// A check says what is wrong with a process's output.
type check func(output string) error

// A job is a process to measure.
type job struct {
	command []string
	exits   []int  // the exit codes that mean it answered
	peer    bool   // it has the peer's cap
	output  string // the file that keeps its standard output, if it matters afterwards
	check   check
}

func (b *bench) ours(check check, args ...string) job {
	return job{command: slices.Concat(b.skanren, args), exits: []int{0}, check: check}
}

const exitSatisfiable, exitUnsatisfiable, exitExhausted = 10, 20, 30

func clingo(check check, args ...string) job {
	command := append([]string{"clingo", "--warn=none"}, args...)
	return job{command: command, exits: []int{exitSatisfiable, exitUnsatisfiable, exitExhausted}, peer: true, check: check}
}

// cadical solves a formula, and keeps the model beside it.
func cadical(formula string, satisfiable bool) job {
	exit := exitUnsatisfiable
	if satisfiable {
		exit = exitSatisfiable
	}
	return job{command: []string{"cadical", "-q", formula}, exits: []int{exit}, peer: true, output: formula + ".model"}
}

// prints checks for exactly one line.
func prints(line string) check {
	return func(output string) error {
		if got := strings.TrimSpace(output); got != line {
			return fmt.Errorf("printed %q instead of %q", clip(got), line)
		}
		return nil
	}
}

func counts(answers int) check { return prints(strconv.Itoa(answers)) }

// hasLine checks for one line among others.
func hasLine(line string) check {
	return func(output string) error {
		if !slices.Contains(lines(output), line) {
			return fmt.Errorf("did not print %q, but %q", line, clip(output))
		}
		return nil
	}
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

// numbers returns the runs of digits in a text.
func numbers(text string) (found []int) {
	for digits := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.Atoi(digits)
		found = append(found, n)
	}
	return found
}

// answers returns the numbers in each answer of skanren's tsv output or clingo's.
func answers(output string) (found [][]int) {
	all := lines(output)
	for i := 1; i < len(all); i++ {
		if !strings.HasPrefix(all[0], "clingo version") || strings.HasPrefix(all[i-1], "Answer:") {
			found = append(found, numbers(all[i]))
		}
	}
	return found
}

// oneAnswer checks that there is exactly one answer, and that its numbers are valid.
func oneAnswer(valid func(numbers []int) error) check {
	return func(output string) error {
		found := answers(output)
		if len(found) != 1 {
			return fmt.Errorf("printed %d answers instead of one", len(found))
		}
		return valid(found[0])
	}
}

// noAnswer checks a process that ended normally, and so has proved that there is none.
func noAnswer(output string) error {
	if len(lines(output)) == 0 || len(answers(output)) > 0 {
		return errors.New("did not say that there is no answer")
	}
	return nil
}

// byKey reads numbers as pairs of a key and a value, and checks that there are count keys.
func byKey(numbers []int, count int) (map[int]int, error) {
	values := make(map[int]int)
	for i := 0; i+1 < len(numbers); i += 2 {
		values[numbers[i]] = numbers[i+1]
	}
	if len(values) != count || len(numbers) != 2*count {
		return nil, fmt.Errorf("gave %d values for %d keys instead of one for each of %d", len(numbers)/2, len(values), count)
	}
	return values, nil
}

func clip(text string) string {
	const longest = 300
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return text
}
