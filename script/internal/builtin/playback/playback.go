// Package playback keeps the few frames of a clip that a show is about to need.
package playback

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lumen-lights/lumen/internal/files/clip"
)

const (
	keptBytes           = 4 << 20
	fewestKept, maxKept = 4, 128 // frames
)

// A frame is not changed for as long as a show may be looking at it.
type frame struct {
	number    int
	dots      []byte
	err       error
	evictedAt int64 // the tick
}

// A Cache serves frames by time. A show calls [Cache.At] from any goroutines while it draws, and then [Cache.Advance].
//
// An exact cache reads a missing frame there and then. One that reads ahead does all its reading on a goroutine of
// its own, which lives only while there is something to read, and stands in for a frame that has not arrived.
type Cache struct {
	clip      *clip.Reader
	readAhead bool
	kept      []atomic.Pointer[frame]
	shown     atomic.Pointer[frame] // the one that was last given out
	carried   atomic.Pointer[frame] // what that was when this drawing began
	err       atomic.Pointer[error]

	tick atomic.Int64
	// asked holds recent requests, at their frame's number modulo its length: the tick in the high half, and the
	// number in the low one.
	asked   []atomic.Uint64
	askedAt atomic.Int64 // the tick of the latest
	busy    atomic.Bool
	fill    func() // Cache.fillAhead, made once

	reading  sync.Mutex // guards clip, and the rest
	oldest   int        // the place in kept to use next
	wanted   []int
	lowest   int  // of the numbers that were last asked for
	backward bool // it has gone down
	spare    []*frame
}

// New returns an exact cache.
func New(reader *clip.Reader) *Cache {
	count := min(max(keptBytes/(reader.Width*reader.Height*4), fewestKept), maxKept)
	c := &Cache{clip: reader, kept: make([]atomic.Pointer[frame], count), asked: make([]atomic.Uint64, count)}
	c.fill = c.fillAhead
	c.tick.Store(2) // so that an empty place in asked is not recent
	return c
}

// ReadAhead makes the cache one that never waits. Nothing may be drawing.
func (c *Cache) ReadAhead() { c.readAhead = true }

// Bytes returns about the most memory that the cache takes.
func (c *Cache) Bytes() int {
	const working = 4 // frames that are being unpacked, or wait to be used again
	return (len(c.kept) + working) * c.clip.Width * c.clip.Height * 4
}

// Number returns the frame that shows t seconds in. Outside a clip that does not loop, it is the first or the last.
func (c *Cache) Number(t float64, loop bool) int {
	const slack = 1e-6 // a frame that starts on a tick must not be missed by a rounding error
	n := math.Floor((t + slack) * float64(c.clip.Rate.Frames) / float64(c.clip.Rate.Seconds))
	switch count := int64(c.clip.Frames); {
	case n >= 0 && n < float64(count):
		return int(n)
	case loop && math.Abs(n) < 1<<62:
		return int((int64(n)%count + count) % count)
	case !loop && n > 0:
		return int(count - 1)
	}
	return 0
}

// At returns the dots of a frame, as [clip.Reader.Read] gives them, or nil if there is nothing to show.
func (c *Cache) At(number int) []byte {
	if c.readAhead {
		place, request := &c.asked[number%len(c.asked)], uint64(c.tick.Load())<<32|uint64(number)
		if place.Load() != request {
			place.Store(request)
			c.askedAt.Store(c.tick.Load())
		}
	}
	if f := c.shown.Load(); f != nil && f.number == number {
		return f.dots
	}
	f := c.find(number)
	if f == nil && c.readAhead {
		f = c.standIn(number)
	} else if f == nil {
		f = c.readNow(number)
	}
	switch {
	case f == nil:
		return nil
	case f.err != nil:
		c.err.CompareAndSwap(nil, &f.err)
		return nil
	}
	c.shown.Store(f)
	return f.dots
}

func (c *Cache) find(number int) *frame {
	for i := range c.kept {
		if f := c.kept[i].Load(); f != nil && f.number == number {
			return f
		}
	}
	return nil
}

// standIn returns a frame that is nearer than the one on show, so that a slow disk makes a clip jerky and not still.
// After a leap there is none, and the picture is held.
func (c *Cache) standIn(number int) *frame {
	best, reach := c.shown.Load(), int(2*c.clip.FPS())+1
	for i := range c.kept {
		f := c.kept[i].Load()
		if f != nil && f.err == nil && c.distance(f.number, number) <= reach &&
			(best == nil || c.distance(f.number, number) < c.distance(best.number, number)) {
			best = f
		}
	}
	return best
}

func (c *Cache) distance(a, b int) int {
	apart := max(a, b) - min(a, b)
	return min(apart, c.clip.Frames-apart)
}

func (c *Cache) readNow(number int) *frame {
	c.reading.Lock()
	defer c.reading.Unlock()
	if f := c.find(number); f != nil {
		return f
	}
	return c.read(number)
}

// read puts a frame in the place of the oldest that is not wanted.
func (c *Cache) read(number int) *frame {
	f := c.freeFrame()
	f.number, f.err = number, c.clip.Read(number, f.dots)
	for {
		place := &c.kept[c.oldest]
		c.oldest = (c.oldest + 1) % len(c.kept)
		old := place.Load()
		if old != nil && slices.Contains(c.wanted, old.number) {
			continue
		}
		place.Store(f)
		const mostSpare = 3
		if old != nil && old.err == nil && len(c.spare) < mostSpare {
			old.evictedAt = c.tick.Load()
			c.spare = append(c.spare, old)
		}
		return f
	}
}

// freeFrame uses an evicted frame again once no drawing can have it.
func (c *Cache) freeFrame() *frame {
	tick := c.tick.Load()
	for i, f := range c.spare {
		if f.evictedAt < tick && f != c.carried.Load() {
			c.spare = slices.Delete(c.spare, i, i+1)
			return f
		}
	}
	return &frame{dots: make([]byte, c.clip.Width*c.clip.Height*4)}
}

// Advance is called after each drawing. It returns the error of a frame that was needed for it.
func (c *Cache) Advance() error {
	c.carried.Store(c.shown.Load())
	wasAsked := c.askedAt.Load() == c.tick.Load()
	c.tick.Add(1)
	if wasAsked && c.busy.CompareAndSwap(false, true) {
		go c.fill()
	}
	if err := c.err.Swap(nil); err != nil {
		return *err
	}
	return nil
}

func (c *Cache) fillAhead() {
	defer c.busy.Store(false)
	c.reading.Lock()
	defer c.reading.Unlock()
	for planned := int64(0); planned != c.tick.Load(); {
		planned = c.tick.Load()
		c.listWanted(planned)
		for _, number := range c.wanted {
			if c.find(number) == nil {
				c.read(number)
				if planned != c.tick.Load() {
					break
				}
			}
		}
	}
}

// listWanted lists what was asked for in the latest drawing, and then about a second of what follows each of those.
// It leaves a place in kept free.
func (c *Cache) listWanted(tick int64) {
	room, count := len(c.kept)-1, c.clip.Frames
	c.wanted = c.wanted[:0]
	for i := range c.asked {
		if request := c.asked[i].Load(); uint32(tick)-uint32(request>>32) <= 1 && len(c.wanted) < room {
			c.wanted = append(c.wanted, int(uint32(request)))
		}
	}
	if len(c.wanted) == 0 {
		return
	}
	if lowest := slices.Min(c.wanted); lowest != c.lowest {
		const longestStep = 16 // any more is a leap, which says nothing of the direction
		c.lowest, c.backward = lowest, (c.lowest-lowest+count)%count <= min(longestStep, count/2-1)
	}
	step := 1
	if c.backward {
		step = count - 1
	}
	room = min(room, len(c.wanted)+int(c.clip.FPS())+1)
	for i := 0; i < len(c.wanted) && len(c.wanted) < room; i++ {
		if next := (c.wanted[i] + step) % count; !slices.Contains(c.wanted, next) {
			c.wanted = append(c.wanted, next)
		}
	}
}
