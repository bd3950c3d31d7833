package command

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// programsAt returns the .skn files under a folder, but for hidden ones. Any other path stands for itself.
func programsAt(path string) (programs []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() || path == standardStream {
		return []string{path}, nil
	}
	root := path + string(filepath.Separator) // so that a link to a folder is followed
	err = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		hidden := path != root && strings.HasPrefix(entry.Name(), ".")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if !hidden && !entry.IsDir() && filepath.Ext(path) == ".skn" {
			programs = append(programs, path)
		}
		return nil
	})
	if err == nil && len(programs) == 0 {
		err = fmt.Errorf("there is no .skn file under %s", path)
	}
	return programs, unreadable(err)
}

// distinctPrograms returns the programs at all the paths, each once.
func distinctPrograms(paths []string) (programs []string, _ error) {
	seen := make(map[string]bool)
	for _, path := range paths {
		found, err := programsAt(path)
		if err != nil {
			return nil, err
		}
		for _, program := range found {
			if program = filepath.Clean(program); !seen[program] {
				seen[program], programs = true, append(programs, program)
			}
		}
	}
	return programs, nil
}

// each works on every file, and on the programs under every folder, reporting
// the errors as they come. It stops early only if ctx ends.
func (c *call) each(ctx context.Context, paths []string, work func(path string) error) (outcome error) {
	report := func(err error) {
		// A fault in one file counts for more than a budget that ran out in another.
		if code := c.report(err); code != 0 && outcome != reported(exitError) {
			outcome = reported(code)
		}
	}
	for _, path := range paths {
		files, err := programsAt(path)
		report(err)
		for _, file := range files {
			err := work(file)
			if err != nil && ctx.Err() != nil {
				return err
			}
			report(err)
		}
	}
	return outcome
}
