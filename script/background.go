package script

import (
	"runtime"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/outline"
)

// A background draws a live show on a goroutine of its own, so that the show can stop in the middle of a frame to read
// a file while the loop goes on. The picture is held meanwhile. The show sees only a frame that came late.
//
// The two goroutines take turns, but for the reading itself, which touches nothing of the show.
type background struct {
	show   *Show
	closed <-chan struct{} // ends a frame that will never be resumed
	start  func()          // background.draw, made once

	tick           engine.Tick
	work, finished *engine.Buffer
	err            error
	panicked       any
	missed         float64 // seconds of the frames that were held

	drawing, suspended bool
	yielded            chan struct{} // the frame is finished or suspended
	resume             chan struct{} // can be sent to once the reading is done
}

// readsFilesLate tells whether a show may ask for a file after its top level has run.
func readsFilesLate(uses outline.Uses) bool {
	all := uses["image"] | uses["video"] | uses["text"] | uses["require"]
	return all&(outline.InFunction|outline.Read) != 0 || uses["load"]|uses["loadstring"] != 0
}

func newBackground(show *Show, closed <-chan struct{}) *background {
	count := show.layout.Len()
	b := &background{
		show: show, closed: closed, work: engine.NewBuffer(count), finished: engine.NewBuffer(count),
		yielded: make(chan struct{}), resume: make(chan struct{}),
	}
	b.start = b.draw
	return b
}

func (b *background) Render(tick engine.Tick, dst *engine.Buffer) error {
	if dst.Len() != b.work.Len() {
		return b.show.Render(tick, dst) // which refuses it
	}
	if b.suspended {
		b.missed += tick.DT
		select {
		case b.resume <- struct{}{}:
			<-b.yielded
		default:
		}
	} else {
		b.tick = tick
		b.tick.DT, b.missed = tick.DT+b.missed, 0
		go b.start()
		<-b.yielded
	}
	if b.panicked != nil {
		panic(b.panicked)
	}
	copy(dst.R, b.finished.R)
	copy(dst.G, b.finished.G)
	copy(dst.B, b.finished.B)
	dst.Translucent = b.finished.Translucent
	if dst.Translucent {
		copy(dst.A, b.finished.A)
	}
	return b.err
}

func (b *background) draw() {
	defer func() {
		if cause := recover(); cause != nil {
			b.panicked = cause
			b.yielded <- struct{}{}
		}
	}()
	b.drawing, b.err = true, nil
	b.err = b.show.Render(b.tick, b.work)
	if b.err == nil {
		b.work, b.finished = b.finished, b.work
	}
	b.drawing = false
	b.yielded <- struct{}{}
}

// suspend hands the turn back to the loop while read runs.
func (b *background) suspend(read func()) {
	b.suspended = true
	b.yielded <- struct{}{}
	defer func() { // also if read panics
		select {
		case <-b.resume:
			b.suspended = false
		case <-b.closed:
			runtime.Goexit()
		}
	}()
	read()
}

// waitFor runs work that may wait for the disk. It must touch nothing that the show's methods do.
func (s *Show) waitFor(read func()) {
	if s.background != nil && s.background.drawing {
		s.background.suspend(read)
		return
	}
	read()
}
