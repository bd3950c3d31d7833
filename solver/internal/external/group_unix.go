//go:build unix

package external

import (
	"os/exec"
	"syscall"
)

// isolate gives a command a process group, so that stopping a wrapper script
// stops the solver too. The result ends whatever is left of the group.
func isolate(command *exec.Cmd) (cleanUp func()) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	return func() {
		if command.Process != nil {
			_ = command.Cancel() // the group is usually gone
		}
	}
}
