package planes

import (
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
	"github.com/lumen-lights/lumen/output"
)

const (
	leastMargin = 10 * time.Microsecond
	// leastFiller is the shortest wait that is worth a system call.
	leastFiller = 40 * time.Microsecond
	// leastYield is the time that must be left of a plane for other goroutines to be given a turn in it.
	leastYield = time.Millisecond
	// WatchBytes is how many bytes a Watcher may add to a plane.
	WatchBytes = 2
)

// A Watcher shifts and latches in the player's place, in order to read what the chips send back.
type Watcher interface {
	Shift(plane []byte)
	Latch()
	// Lit is called while a plane has been lit for long enough to show a fault.
	Lit()
}

// A Player cycles through the planes of a frame, most significant first.
//
// A plane ends at a reading of the bus's timer. Most of a long plane is spent inside transfers, which block without
// using the processor, and only its end in watching the timer. A transfer is started while lit only if it should end
// in time, so slow system calls make the dark part of the cycle longer and leave the weights of the planes alone.
type Player struct {
	link   *link.Link
	unit   time.Duration
	planes [][]byte
	margin time.Duration // allowed for each system call; follows the gaps that are seen
}

// NewPlayer returns a player of a black frame.
func NewPlayer(l *link.Link, timing Timing) *Player {
	p := &Player{link: l, unit: timing.Unit, planes: make([][]byte, timing.Bits), margin: usualGap}
	for k := range p.planes {
		p.planes[k] = make([]byte, l.Bytes)
	}
	return p
}

// Load copies the planes that the following cycles show.
func (p *Player) Load(planes []output.Transfer) {
	for k, plane := range planes {
		copy(p.planes[k], plane.Bytes)
	}
}

// A SideTransfer goes to another register of the chips. The player fits it into the longest plane if it can.
type SideTransfer struct {
	Bytes int
	Run   func()
}

// Cycle shows each plane once, and ends dark. Watcher and side may be nil, and one of them must be.
func (p *Player) Cycle(watcher Watcher, side *SideTransfer) {
	p.link.CountGaps()
	top := len(p.planes) - 1
	if side != nil && p.cost(side.Bytes) > p.unit<<top {
		side.Run()
		side = nil
	}
	shifted := false
	for k := top; k >= 0; k-- {
		if !shifted {
			p.shift(watcher, p.planes[k])
		}
		if watcher != nil {
			watcher.Latch()
		} else {
			p.link.Latch()
		}
		end := p.link.Light() + p.unit<<k
		if k == top && side != nil {
			side.Run()
		}
		if k == top && end-p.link.Now() > leastYield {
			p.link.Yield()
		}
		shifted = p.spend(end, watcher, k-1)
		p.link.BlankAt(end)
	}
}

// spend uses the lit time until end, and tells whether it has shifted the next plane in that time.
func (p *Player) spend(end time.Duration, watcher Watcher, next int) (shifted bool) {
	shiftAt := end - p.cost(p.link.Bytes+WatchBytes)
	shifted = next >= 0 && p.link.Now() <= shiftAt
	if !shifted {
		shiftAt = end
	}
	if watcher == nil { // filler would push the status bits out unread
		p.fillUntil(shiftAt)
	}
	if shifted {
		p.shift(watcher, p.planes[next])
	}
	if watcher != nil && end-p.link.Now() > 2*leastMargin {
		p.link.WaitUntil(end - leastMargin)
		watcher.Lit()
	}
	return shifted
}

// fillUntil passes time in transfers. Each takes at most two thirds of what is left, because a port's real clock may
// be that much slower than the one asked for.
func (p *Player) fillUntil(at time.Duration) {
	for !p.link.BitBanged() && p.link.Err() == nil {
		span := (at - p.link.Now() - p.margin) * 2 / 3
		if span < max(leastFiller, p.link.SlowestByteTime()) {
			return
		}
		p.link.Fill(int(min(span/p.link.SlowestByteTime(), time.Duration(p.link.MaxTx()))))
	}
}

// shift sends a plane and learns from how long that took. The margin grows fast but not at once, so that one
// interruption does not dim the cycles after it.
func (p *Player) shift(watcher Watcher, plane []byte) {
	start, bytes := p.link.Now(), len(plane)
	if watcher != nil {
		watcher.Shift(plane)
		bytes += WatchBytes
	} else {
		p.link.Tx(plane, nil)
	}
	gap := (p.link.Now() - start - time.Duration(bytes)*p.link.SlowestByteTime()) / p.calls(bytes)
	if wanted := gap + gap/4; wanted > p.margin {
		p.margin = min(wanted, 2*p.margin)
	} else {
		p.margin = max(p.margin-p.margin/256, leastMargin)
	}
}

func (p *Player) cost(bytes int) time.Duration {
	return time.Duration(bytes)*p.link.SlowestByteTime() + p.calls(bytes)*p.margin
}

func (p *Player) calls(bytes int) time.Duration {
	return time.Duration((bytes + p.link.MaxTx() - 1) / p.link.MaxTx())
}
