package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A measurement is what one process took, or several one after another.
type measurement struct {
	Elapsed, CPU time.Duration
	Peak         int64 // resident bytes; 0 where the system does not tell
	Exit         int
	Capped       bool // it was stopped, so its times are lower bounds
}

const launcherRole = "as-launcher"

// launch runs a command and prints its measurement. The arguments are the cap,
// the file for standard output, and the command.
//
// It is a process of its own because Linux counts a parent's peak memory as its
// child's too, and the benchmark holds large graphs.
func launch(ctx context.Context, args []string, stdout io.Writer) error {
	if len(args) < 3 {
		return errors.New("expected a cap, an output file and a command")
	}
	limit, err := time.ParseDuration(args[0])
	if err != nil {
		return err
	}
	output, err := os.Create(args[1])
	if err != nil {
		return err
	}
	defer output.Close()
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	command := stoppable(ctx, args[2:], time.Second)
	command.Stdout, command.Stderr = output, os.Stderr
	start := time.Now()
	err = command.Run()
	state := command.ProcessState
	if state == nil {
		return err
	}
	return json.NewEncoder(stdout).Encode(measurement{
		Elapsed: min(time.Since(start), limit),
		CPU:     state.UserTime() + state.SystemTime(),
		Peak:    peakMemory(state),
		Exit:    state.ExitCode(),
		Capped:  ctx.Err() != nil,
	})
}

// stoppable returns a command that is interrupted when ctx ends, so that it can stop its own children, and killed a while later.
func stoppable(ctx context.Context, args []string, grace time.Duration) *exec.Cmd {
	command := exec.CommandContext(ctx, args[0], args[1:]...)
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	command.WaitDelay = grace
	return command
}

// measure runs a job once, and checks its answer unless it was stopped.
func (b *bench) measure(j job) (m measurement, err error) {
	if b.failed != nil {
		return m, b.failed
	}
	self, err := os.Executable()
	if err != nil {
		return m, err
	}
	limit := b.ownCap
	if j.peer {
		limit = b.peerCap
	}
	output := cmp.Or(j.output, filepath.Join(b.folder, "output.txt"))
	launcher := stoppable(b.ctx, slices.Concat([]string{self, launcherRole, limit.String(), output}, j.command), 3*time.Second)
	var stderr bytes.Buffer
	launcher.Stderr = &stderr
	report, err := launcher.Output()
	if err != nil {
		return m, errors.New(cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	if err := json.Unmarshal(report, &m); err != nil {
		return m, err
	}
	if b.verbose {
		fmt.Fprintf(b.log, "%9s %9s cpu %8s  %s\n", seconds(m.Elapsed.Seconds()), seconds(m.CPU.Seconds()), megabytes(float64(m.Peak)), strings.Join(j.command, " "))
	}
	switch {
	case m.Capped:
	case !slices.Contains(j.exits, m.Exit):
		err = fmt.Errorf("exit code %d: %s", m.Exit, clip(strings.TrimSpace(stderr.String())))
	case j.check != nil:
		err = j.check(b.read(output))
	}
	if err != nil {
		return m, fmt.Errorf("%s: %w", strings.Join(j.command, " "), err)
	}
	return m, nil
}

// verify runs jobs that must end, but whose times don't matter.
func (b *bench) verify(jobs ...job) error {
	for _, j := range jobs {
		j.peer = false
		m, err := b.measure(j)
		if err != nil {
			return err
		}
		if m.Capped {
			return fmt.Errorf("%s: no answer within %s", strings.Join(j.command, " "), b.ownCap)
		}
	}
	return nil
}
