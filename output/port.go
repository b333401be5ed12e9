package output

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lumen-lights/lumen/internal/base/backoff"
	"github.com/lumen-lights/lumen/internal/base/pace"
)

const (
	firstRetry = 25 * time.Millisecond
	lastRetry  = time.Second
	// A sink counts as back once it has worked this long: a faulty one may open and then fail at once.
	provenAfter = time.Second
	// With nothing new to show, the last frame goes out again, so that receivers do not time out.
	repeatAfter = 500 * time.Millisecond
	closeWithin = 2 * time.Second
)

// PortOpts describes a port.
type PortOpts struct {
	Encoder Encoder
	// Open is called at the start and after every failure, on the port's goroutine.
	Open func() (Sink, error)
	// Subframes are spread evenly over Period, the length of a frame. 0 means 1.
	Subframes int
	Period    time.Duration
	// Report, if set, is told the cause when the output goes down, and nil when it is back.
	Report func(err error)

	sleep func(time.Duration)
}

// PortStats counts what a port has done.
type PortStats struct {
	Sent    uint64
	Skipped uint64 // frames that a newer one replaced before the sink could take them
	Errors  uint64
	Stalls  Stalls // of all the sinks that it has opened
	Muted   bool
	Err     error // why the output is down, or nil
}

// A Port runs one output. The producer fills Next and calls Publish, and never waits: the port's goroutine sends
// the newest frame whenever the sink is ready, and reopens a failed sink with back-off.
type Port struct {
	opts PortOpts

	// Three sets of subframes rotate: one being filled, one waiting, one being sent.
	sets    [3][]Frame
	filling uint32
	waiting atomic.Uint32 // an index, with the fresh bit until it is taken
	sending uint32
	taken   bool

	muted    atomic.Bool
	released bool // since the last frame that was written

	published, closing, tried, done chan struct{}
	suspensions                     chan suspension
	closeOnce                       sync.Once
	closeErr                        error
	sent, skipped                   atomic.Uint64

	mu     sync.Mutex
	sink   Sink
	err    error
	errors uint64
	stalls Stalls // of the sinks before this one
}

// A suspension is a call of Suspend.
type suspension struct{ dark, resumed chan struct{} }

const fresh = 4

// NewPort starts a port. Nothing is written before the first Publish.
func NewPort(opts PortOpts) *Port {
	if opts.sleep == nil && opts.Subframes > 1 {
		opts.sleep = pace.NewSleeper().Sleep
	}
	p := &Port{
		opts: opts, sending: 1, suspensions: make(chan suspension, 1),
		published: make(chan struct{},
			1), closing: make(chan struct{}), tried: make(chan struct{}), done: make(chan struct{}),
	}
	p.waiting.Store(2)
	chip := opts.Encoder.Chip()
	for i := range p.sets {
		for sub := range max(opts.Subframes, 1) {
			p.sets[i] = append(p.sets[i], chip.NewFrame())
			p.sets[i][sub].Sub = sub
		}
	}
	go p.run()
	return p
}

// Next returns the subframes to fill. They hold an earlier frame.
func (p *Port) Next() []Frame { return p.sets[p.filling] }

// Publish hands over what Next returned. The producer may still read it until it publishes again.
func (p *Port) Publish() {
	replaced := p.waiting.Swap(p.filling | fresh)
	p.filling = replaced &^ fresh
	if replaced&fresh != 0 {
		p.skipped.Add(1)
	}
	p.wake()
}

func (p *Port) wake() {
	select {
	case p.published <- struct{}{}:
	default:
	}
}

// Mute sets whether the port drops its frames, from the next one on, and so leaves its receivers to another source or
// to their own program. A [Releaser] is told. Any goroutine may call it.
func (p *Port) Mute(muted bool) { p.muted.Store(muted) }

// Opened waits for the first attempt to open the sink, and returns why the output is down, or nil.
func (p *Port) Opened() error {
	<-p.tried
	return p.Stats().Err
}

// Stats may be called from any goroutine.
func (p *Port) Stats() PortStats {
	p.mu.Lock()
	defer p.mu.Unlock()
	return PortStats{
		Sent: p.sent.Load(), Skipped: p.skipped.Load(), Errors: p.errors, Stalls: p.allStalls(),
		Muted: p.muted.Load(), Err: p.err,
	}
}

// allStalls needs mu.
func (p *Port) allStalls() Stalls {
	all := p.stalls
	if counter, ok := p.sink.(StallCounter); ok {
		latest := counter.Stalls()
		all.LongGaps += latest.LongGaps
		all.OverlongPlanes += latest.OverlongPlanes
	}
	return all
}

// Sink returns the open sink or nil, for its [Meter] and [FaultReporter] methods only.
func (p *Port) Sink() Sink {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sink
}

// Close sends black, unless the port is muted, and closes the sink. It gives up on one that is stuck.
func (p *Port) Close() error {
	p.closeOnce.Do(func() { close(p.closing) })
	select {
	case <-p.done:
		return p.closeErr
	case <-time.After(closeWithin):
		return errors.New("the output does not respond, and may still be lit")
	}
}

// Suspend sends black and closes the sink, as Close does, and resume opens it again. It is for when the process is
// about to be stopped, which would leave a [Refresher] stuck at full current. It gives up on a sink that is stuck.
func (p *Port) Suspend() (resume func()) {
	s, late := suspension{make(chan struct{}), make(chan struct{})}, time.After(closeWithin)
	select {
	case p.suspensions <- s:
		p.wake()
		select {
		case <-s.dark:
		case <-p.done:
		case <-late:
		}
	default: // the sink has been stuck since an earlier call
	}
	return sync.OnceFunc(func() { close(s.resumed) })
}

func (p *Port) run() {
	defer close(p.done)
	tried := sync.OnceFunc(func() { close(p.tried) })
	retries := backoff.Waits{First: firstRetry, Longest: lastRetry}
	for {
		sink, err := p.open()
		if err == nil {
			p.setSink(sink)
			tried()
			opened := time.Now()
			err = p.serve(sink)
			p.setSink(nil)
			if time.Since(opened) > provenAfter {
				retries.Reset()
			}
			if err == nil {
				p.closeErr = errors.Join(p.blank(sink), sink.Close())
			} else {
				_ = sink.Close() // the first error is the cause
			}
		}
		var retry <-chan time.Time
		if err != nil {
			p.setErr(err)
			retry = time.After(retries.Next())
		}
		tried()
		if !p.waitToReopen(retry) {
			return
		}
		p.closeErr = nil
	}
}

// waitToReopen waits for a retry, which may be nil, or for the end of a suspension. It is false if the port closes.
func (p *Port) waitToReopen(retry <-chan time.Time) bool {
	select {
	case s := <-p.suspensions:
		close(s.dark)
		select {
		case <-s.resumed:
		case <-p.closing:
		}
	case <-retry:
	case <-p.closing:
	}
	return !p.isClosing()
}

func (p *Port) open() (sink Sink, err error) {
	defer failOnPanic(&err)
	return p.opts.Open()
}

// failOnPanic is deferred, so that a fault in an encoder or a sink takes down one output and not the process.
func failOnPanic(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the output's driver panicked: %v", cause)
	}
}

// serve returns nil when the port is closing or being suspended.
func (p *Port) serve(sink Sink) (err error) {
	defer failOnPanic(&err)
	refresher, _ := sink.(Refresher)
	repeat := time.NewTicker(repeatAfter)
	defer repeat.Stop()
	opened, proven := time.Now(), false
	for again, idle := p.taken, true; ; {
		if p.take() || again {
			if err := p.send(sink, refresher); err != nil {
				return err
			}
			again, idle = false, false
			if !proven && time.Since(opened) >= provenAfter {
				proven = true
				p.setErr(nil)
			}
		} else if refresher != nil && p.taken {
			if err := refresher.Refresh(); err != nil {
				return err
			}
		} else {
			select {
			case <-p.published:
			case <-p.closing:
			case <-repeat.C:
				again, idle = idle && p.taken, true
			}
		}
		if p.mustStop() {
			return nil
		}
	}
}

func (p *Port) take() bool {
	if p.waiting.Load()&fresh == 0 {
		return false
	}
	p.sending, p.taken = p.waiting.Swap(p.sending)&^fresh, true
	return true
}

// send writes every subframe, however late: leaving some out would bias the dither.
func (p *Port) send(sink Sink, refresher Refresher) error {
	if p.muted.Load() {
		return p.release(sink)
	}
	p.released = false
	frames, start := p.sets[p.sending], time.Now()
	var began time.Time // of the sink's latest cycle
	for sub := range frames {
		wire := p.opts.Encoder.Encode(&frames[sub])
		due := start.Add(p.opts.Period * time.Duration(sub) / time.Duration(len(frames)))
		if refresher == nil && sub > 0 {
			p.opts.sleep(time.Until(due))
		}
		// Cycles cannot be cut short, so the subframe starts at the end of the one that is nearest its time.
		for refresher != nil && sub > 0 && time.Until(due) > time.Since(began)/2 {
			began = time.Now()
			if err := refresher.Refresh(); err != nil {
				return err
			}
		}
		began = time.Now()
		if err := sink.Write(wire); err != nil || p.mustStop() {
			return err
		}
	}
	p.sent.Add(1)
	return nil
}

func (p *Port) release(sink Sink) error {
	releaser, ok := sink.(Releaser)
	if !ok || p.released {
		return nil
	}
	p.released = true
	return releaser.Release()
}

// blank keeps the dot codes: a chip takes new ones before new levels, which would show as a flash.
func (p *Port) blank(sink Sink) (err error) {
	defer failOnPanic(&err)
	if p.muted.Load() {
		return nil
	}
	last := p.sets[p.sending][0]
	last.Levels = make([]uint16, len(last.Levels))
	return sink.Write(p.opts.Encoder.Encode(&last))
}

func (p *Port) mustStop() bool { return p.isClosing() || len(p.suspensions) > 0 }

func (p *Port) isClosing() bool {
	select {
	case <-p.closing:
		return true
	default:
		return false
	}
}

func (p *Port) setSink(sink Sink) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stalls, p.sink = p.allStalls(), sink
}

func (p *Port) setErr(err error) {
	p.mu.Lock()
	changed := (err == nil) != (p.err == nil)
	p.err = err
	if err != nil {
		p.errors++
	}
	p.mu.Unlock()
	if changed && p.opts.Report != nil {
		p.opts.Report(err)
	}
}
