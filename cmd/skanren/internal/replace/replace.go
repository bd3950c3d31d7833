// Package replace writes a file whole or not at all.
//
// The new text goes to a temporary file beside the old one, which is then
// renamed over it. Devices and pipes cannot be renamed over, so they are
// written in place.
package replace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/skanren/skanren/cmd/skanren/internal/process"
)

// File replaces the file at path with what write writes. It follows symbolic
// links and keeps the file's mode. If anything fails or ctx ends, the old file stays.
func File(ctx context.Context, path string, write func(io.Writer) error) error {
	err := replace(ctx, path, write)
	if err == nil {
		return nil
	}
	// The user knows nothing of the temporary file's name.
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// Text replaces the file at path with text, as File does.
func Text(ctx context.Context, path, text string) error {
	return File(ctx, path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func replace(ctx context.Context, path string, write func(io.Writer) error) error {
	target, descriptor, err := follow(path)
	if err != nil {
		return err
	}
	// Opening the old file also proves that the user may change it.
	old, err := os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return swap(ctx, target, nil, write)
	} else if err != nil {
		return err
	}
	info, err := old.Stat()
	if err == nil && (descriptor || !info.Mode().IsRegular()) {
		return finish(old, write(Writer(ctx, old)))
	}
	if err := finish(old, err); err != nil {
		return err
	}
	return swap(ctx, target, info, write)
}

// follow returns where path's links lead, even if nothing is there yet. It stops
// at the name of an open descriptor, such as /dev/stderr leads to.
func follow(path string) (target string, descriptor bool, err error) {
	const maxLinks = 40
	for range maxLinks {
		folder, name := filepath.Split(path)
		if folder, err = filepath.EvalSymlinks(folder + "."); err != nil {
			return "", false, err
		}
		path = filepath.Join(folder, name)
		if folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") {
			return path, true, nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			return path, false, nil
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link
		}
	}
	return "", false, errors.New("too many levels of symbolic links")
}

// swap puts a new file at target. old is nil if there is none yet.
func swap(ctx context.Context, target string, old fs.FileInfo, write func(io.Writer) error) error {
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".skanren-%016x.tmp", rand.Uint64()))
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	process.CatchSignals(ctx)
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	err = write(Writer(ctx, file))
	if err == nil && old != nil {
		keepOwner(file, old)
		_ = file.Chmod(old.Mode()) // undoes the umask; some file systems have no modes
		err = file.Sync()
	}
	if err = finish(file, err); err == nil {
		err = os.Rename(name, target)
	}
	if err != nil {
		os.Remove(name)
	}
	return err
}

// finish closes file, and returns err or else the error of closing.
func finish(file *os.File, err error) error {
	if closeErr := file.Close(); err == nil {
		return closeErr
	}
	return err
}

// Writer returns a writer to w that fails once ctx has ended.
func Writer(ctx context.Context, w io.Writer) io.Writer { return stoppable{ctx, w} }

type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(data []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(data)
}
