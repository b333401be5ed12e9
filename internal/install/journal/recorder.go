package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

const (
	// queuedFrames lets the disk stall for half a minute at 60 fps.
	queuedFrames = 2048
	flushEvery   = time.Second
	retryEvery   = 10 * time.Second
	closeWithin  = 3 * time.Second
)

// A Recorder writes frames to a file on a goroutine of its own. When the file has half of the size allowed, it
// becomes the earlier one, and a new one begins.
type Recorder struct {
	path     string
	log      *slog.Logger
	maxBytes atomic.Int64
	frames   chan Frame
	copies   deskCopies
	done     chan struct{}

	encoder Encoder
	file    *os.File // nil after a failure
	buffer  *bufio.Writer
	size    int64
	retryAt time.Time
	failing bool
}

// Earlier returns the name of the file that holds what came before a journal.
func Earlier(path string) string {
	extension := filepath.Ext(path)
	return strings.TrimSuffix(path, extension) + ".1" + extension
}

// Record starts a recorder. It adds to a journal that is there, and never touches any other kind of file. After
// an error it goes on trying, and must still be closed.
func Record(settings config.Record, log *slog.Logger) (*Recorder, error) {
	r := &Recorder{path: settings.Path, log: log, frames: make(chan Frame, queuedFrames), done: make(chan struct{})}
	r.copies.free = make(chan []byte, spareDeskCopies)
	r.Limit(settings.MaxBytes)
	err := r.open()
	r.failing = err != nil
	go r.run()
	return r, err
}

// Limit changes the size allowed.
func (r *Recorder) Limit(maxBytes int64) { r.maxBytes.Store(maxBytes) }

// Add takes the next frame, and reports false if the disk is too far behind. It neither waits nor allocates.
func (r *Recorder) Add(f *Frame) bool {
	queued, ok := *f, false
	queued.Desks, ok = r.copies.copyOf(f.Desks)
	if !ok {
		return false
	}
	select {
	case r.frames <- queued:
		return true
	default:
		r.copies.giveBack(queued.Desks)
		return false
	}
}

// Close writes what is outstanding, but does not wait long for a stuck disk. Add must not be called again.
// A nil recorder has nothing to close.
func (r *Recorder) Close() {
	if r == nil {
		return
	}
	close(r.frames)
	select {
	case <-r.done:
	case <-time.After(closeWithin):
	}
}

func (r *Recorder) run() {
	defer close(r.done)
	ticker := time.NewTicker(flushEvery)
	defer ticker.Stop()
	var frame Frame
	for open := true; open; {
		select {
		case frame, open = <-r.frames:
			if open {
				r.check(r.add(&frame))
				r.copies.giveBack(frame.Desks)
			}
		case <-ticker.C:
			r.check(r.flush())
		}
	}
	r.check(r.closeFile())
}

func (r *Recorder) add(f *Frame) error {
	var err error
	switch {
	case r.file == nil && time.Now().After(r.retryAt):
		err = r.open()
	case r.file != nil && r.size >= r.maxBytes.Load()/2:
		err = r.rotate()
	}
	return errors.Join(err, r.encoder.Encode(f))
}

// Write is for the encoder.
func (r *Recorder) Write(data []byte) (int, error) {
	r.size += int64(len(data))
	return r.buffer.Write(data)
}

func (r *Recorder) open() error {
	r.retryAt = time.Now().Add(retryEvery)
	if err := checkOurs(r.path); err != nil {
		return err
	}
	file, err := os.OpenFile(r.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	r.file, r.buffer = file, bufio.NewWriter(file)
	r.size, _ = file.Seek(0, io.SeekEnd)
	if r.size > 0 {
		_, _ = r.Write([]byte("\n")) // ends a line that was torn; a failure shows at the next flush
	}
	r.encoder.SendTo(r)
	return nil
}

// checkOurs accepts a file that is missing, empty, or a journal in this format.
func checkOurs(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return nil // opening it will say what is wrong
	}
	start := make([]byte, len(headerStart)+2)
	if info.Mode().IsRegular() {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		n, _ := io.ReadFull(file, start)
		if strings.HasPrefix(fmt.Sprint(headerStart, version, ","), string(start[:n])) {
			return nil
		}
	}
	return fmt.Errorf("%s is not a journal that this lumen can add to; remove it, or choose another name", path)
}

func (r *Recorder) rotate() error {
	if err := errors.Join(r.closeFile(), checkOurs(Earlier(r.path))); err != nil {
		return err
	}
	if err := os.Rename(r.path, Earlier(r.path)); err != nil {
		return err
	}
	return r.open()
}

func (r *Recorder) flush() error {
	if r.file == nil {
		return nil
	}
	if err := errors.Join(r.encoder.Flush(), r.buffer.Flush()); err != nil {
		return err
	}
	r.failing = false
	return nil
}

func (r *Recorder) closeFile() error {
	if r.file == nil {
		return nil
	}
	err := errors.Join(r.flush(), r.file.Close())
	r.file, r.retryAt = nil, time.Now().Add(retryEvery)
	r.encoder.SendTo(nil)
	return err
}

// check logs a lasting failure once.
func (r *Recorder) check(err error) {
	if err == nil {
		return
	}
	_ = r.closeFile()
	if !r.failing {
		r.log.Warn("the journal is not being written; the lights go on, and it is retried", "cause", err)
	}
	r.failing = true
}
