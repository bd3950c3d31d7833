package mono

import (
	"errors"
	"io"
)

// WriteSource prints p as source that gives the same answers.
func (p *Program) WriteSource(w io.Writer) error { return errors.New("not written yet") }
