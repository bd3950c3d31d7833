package command

import (
	"io"
	"sync"
)

// A replay lets several programs each read the one standard input from its start.
type replay struct {
	mutex  sync.Mutex // a program that ran out of time may still be reading
	source io.Reader
	seen   []byte
}

func (r *replay) fromStart() io.Reader { return &replayReader{replay: r} }

type replayReader struct {
	*replay
	offset int
}

func (r *replayReader) Read(data []byte) (n int, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.offset < len(r.seen) {
		n = copy(data, r.seen[r.offset:])
	} else {
		n, err = r.source.Read(data)
		r.seen = append(r.seen, data[:n]...)
	}
	r.offset += n
	return n, err
}
