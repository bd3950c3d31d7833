//go:build !unix

package external

import "os/exec"

// isolate does nothing where there are no process groups.
func isolate(*exec.Cmd) (cleanUp func()) { return func() {} }
