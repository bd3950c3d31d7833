// Skanren compiles and runs semiringKanren programs. Run "skanren --help" for its commands.
package main

import (
	"context"
	"os"

	"github.com/skanren/skanren/cmd/skanren/command"
	"github.com/skanren/skanren/cmd/skanren/internal/process"
)

func main() {
	process.Main(func(ctx context.Context) int {
		return command.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	})
}
