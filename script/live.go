package script

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/files/watch"
)

const (
	keptVersions = 2 // to fall back on
	// A file that is written in pieces is broken for a while, which is not worth a message.
	complaintDelay = 250 * time.Millisecond
)

// An Event tells what has become of a version of a [Live] show.
type Event struct {
	Kind EventKind
	File string // the show's name in its folder
	Err  *Error // nil for Reloaded
}

// EventKind tells which version is playing now.
type EventKind int

// The kinds of event.
const (
	Reloaded EventKind = iota + 1 // a saved version has taken over
	Rejected                      // a saved version does not work, and the one before plays on
	FellBack                      // the playing version has failed, and an earlier one has taken over
	Stopped                       // the playing version has failed, and there is no other
)

func (e Event) String() string {
	switch e.Kind {
	case Rejected:
		return e.Err.Error() + " (not reloaded)"
	case FellBack:
		return e.Err.Error() + " (back to the last good version)"
	case Stopped:
		return e.Err.Error() + " (the show has stopped, and holds its picture)"
	}
	return "reloaded " + e.File
}

// A Live is a show that follows its files. Each saved version is loaded and rehearsed on a goroutine of its own,
// and takes over between two frames, with the state, the pixels buffer and the parameter values of the one before.
// Its methods may be called from any goroutine.
//
// Render never waits for the disk. A show that asks for a file in a frame holds its picture until that has been read,
// and a clip shows its nearest frame if the right one has not arrived. A [Show] waits, and so is exact.
type Live struct {
	folder, name string
	opts         Options
	report       func(Event)
	watcher      *watch.Watcher
	done         chan struct{} // closed by Close

	mu        sync.Mutex // held during a frame
	playing   *version
	earlier   []*version // oldest first
	next      *handover  // to a version that waits for its first frame
	trouble   *Error     // why the newest version is not playing
	stoppedAt *Error     // the last fault that was reported as Stopped
	complaint *time.Timer
	reloads   int
	closed    bool
}

// Watch opens a show as [Open] does, and follows it until [Live.Close]. It calls report, unless that is nil,
// from any goroutine.
func Watch(path string, opts Options, report func(Event)) (*Live, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, missing(path)
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if report == nil {
		report = func(Event) {}
	}
	l := &Live{folder: filepath.Dir(path), name: filepath.Base(path), opts: opts, report: report}
	l.done = make(chan struct{})
	l.mu.Lock()
	l.watcher = watch.New(l.reload)
	l.playing, err = l.first()
	l.closed = err != nil
	l.mu.Unlock()
	if err != nil {
		l.watcher.Close()
		return nil, err
	}
	return l, nil
}

func (l *Live) first() (*version, error) {
	v, err := l.newVersion(l.opts)
	if err != nil {
		return nil, err
	}
	if err := v.load(); err != nil {
		return nil, err
	}
	v.goLive(l.done)
	return v, nil
}

func (l *Live) newVersion(opts Options) (*version, error) {
	s, err := newShow(os.DirFS(l.folder), l.name, opts)
	if err != nil {
		return nil, err
	}
	s.watch = func(name string) { l.watcher.Add(l.path(name)) }
	return &version{Show: s}, nil
}

func (l *Live) path(name string) string { return filepath.Join(l.folder, filepath.FromSlash(name)) }

// reload runs on the watcher's goroutine. A throwaway copy renders a frame first, so that a version whose frame
// never ends costs no frames. That copy would be a frame ahead, so the version is then loaded again.
func (l *Live) reload() {
	l.mu.Lock()
	l.next = nil
	l.withdrawComplaint()
	closed := l.closed
	l.mu.Unlock()
	if closed {
		return
	}
	silent := l.opts
	silent.Print = nil
	next, err := l.prepare(silent, nil)
	if err == nil {
		err = l.drawTrial(next)
	}
	files := next.to.files
	if err == nil {
		next, err = l.prepare(l.opts, next.to)
		next.to.goLive(l.done)
	}

	l.mu.Lock()
	files = slices.Concat(files, next.to.files, l.playing.files)
	l.mu.Unlock()
	for i, name := range files {
		files[i] = l.path(name)
	}
	l.watcher.Set(files...) // without the lock, since the disk may be slow

	l.mu.Lock()
	defer l.mu.Unlock()
	if err == nil {
		l.next = next
	} else {
		l.complain(err)
	}
}

func (l *Live) prepare(opts Options, rehearsed *version) (*handover, *Error) {
	v, _ := l.newVersion(opts) // which has worked for the first version
	if rehearsed != nil {
		v.env.Inherit(rehearsed.env)
	}
	h := newHandover(v)
	if err := l.handOver(h); err != nil {
		return h, err
	}
	return h, v.load()
}

func (l *Live) handOver(h *handover) *Error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return h.run(l.playing)
}

func (l *Live) drawTrial(h *handover) *Error {
	v := h.to
	l.mu.Lock()
	halfWritten := !v.canLight() && l.playing.canLight()
	l.mu.Unlock()
	if halfWritten {
		const problem = `the show draws nothing: it has no "function pixel(p, t)" and does not use pixels`
		return &Error{File: l.name, Message: problem}
	}
	if err := l.handOver(h); err != nil {
		return err
	}
	if v.tick.Wall.IsZero() { // no frame has been drawn yet
		v.tick.Wall = time.Now()
	}
	_ = v.Render(v.tick, engine.NewBuffer(v.layout.Len()))
	return v.err
}

// complain reports a rejected version, unless another save comes soon or the same has just been said.
func (l *Live) complain(err *Error) {
	var timer *time.Timer
	timer = time.AfterFunc(complaintDelay, func() {
		l.mu.Lock()
		stands := l.complaint == timer && !l.closed
		news := stands && (l.trouble == nil || *l.trouble != *err)
		if stands {
			l.trouble = err
		}
		l.mu.Unlock()
		if news {
			l.report(Event{Rejected, l.name, err})
		}
	})
	l.complaint = timer
}

func (l *Live) withdrawComplaint() {
	if l.complaint != nil {
		l.complaint.Stop()
	}
	l.complaint = nil
}

// Render draws a frame with the newest version that works. It returns an error only when none does.
func (l *Live) Render(tick engine.Tick, dst *engine.Buffer) error {
	l.mu.Lock()
	event, err := l.render(tick, dst)
	l.mu.Unlock()
	if event.Kind != 0 {
		l.report(event)
	}
	return err
}

func (l *Live) render(tick engine.Tick, dst *engine.Buffer) (Event, error) {
	if l.next != nil && l.takeOver(tick, dst) {
		return Event{Kind: Reloaded, File: l.name}, nil
	}
	err := l.playing.Render(tick, dst)
	for cause := l.playing.err; cause != nil && len(l.earlier) > 0; {
		last := len(l.earlier) - 1
		v := l.earlier[last]
		l.earlier = slices.Delete(l.earlier, last, last+1)
		v.params.adopt(l.playing.params.chosen)
		if v.Render(tick, dst) == nil {
			l.playing, l.trouble = v, cause
			return Event{FellBack, l.name, cause}, nil
		}
	}
	// Each Set tries again, so a slider could otherwise fill the log.
	cause, said := l.playing.err, l.stoppedAt
	if cause != nil && (said == nil || said.File != cause.File || said.Line != cause.Line) {
		l.stoppedAt = cause
		return Event{Stopped, l.name, cause}, err
	}
	return Event{}, err
}

func (l *Live) takeOver(tick engine.Tick, dst *engine.Buffer) bool {
	h, old := l.next, l.playing
	l.next = nil
	v := h.to
	for _, fired := range old.params.fired {
		if d := v.params.find(fired.Name); d != nil && d.Kind == engine.Trigger {
			v.params.fired = append(v.params.fired, d)
		}
	}
	v.err = h.run(old)
	if v.Render(tick, dst) != nil {
		if v.err != nil {
			l.complain(v.err)
		}
		return false
	}
	old.params.fired = nil
	if old.err == nil {
		l.earlier = append(l.earlier, old)
		l.earlier = slices.Delete(l.earlier, 0, max(len(l.earlier)-keptVersions, 0))
	}
	l.playing, l.trouble, l.stoppedAt = v, nil, nil
	l.reloads++
	return true
}

// Pending reports whether a saved version is waiting for a frame in which to take over.
func (l *Live) Pending() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.next != nil
}

// Params lists the parameters of the playing version.
func (l *Live) Params() []engine.Param {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.playing.Params()
}

// Set is [Show.Set]. The value also holds for later versions.
func (l *Live) Set(name, value string) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.playing.Set(name, value)
}

// Status tells how the playing version is doing, and what is wrong with any newer one.
func (l *Live) Status() Status {
	l.mu.Lock()
	defer l.mu.Unlock()
	status := l.playing.Status()
	status.Reloads = l.reloads
	if l.trouble != nil {
		status.Err = l.trouble
	}
	return status
}

// Close stops following the files. The playing version can still be rendered.
func (l *Live) Close() error {
	l.mu.Lock()
	if !l.closed {
		close(l.done)
	}
	l.closed = true
	l.withdrawComplaint()
	l.mu.Unlock()
	l.watcher.Close()
	return nil
}
