package dmxin

import (
	"net/netip"
	"slices"
	"time"

	"github.com/lumen-lights/lumen/output/dmx"
	"github.com/lumen-lights/lumen/output/sacn"
)

// A Universe is the merge of all that send it.
type Universe struct {
	// Live is set while some source gives a channel. Afterwards Levels stay as they last were.
	Live   bool
	Levels [dmx.MaxChannels]byte // 0 for a channel that no source gives
}

// A source is one sender of one universe.
type source struct {
	id       [16]byte
	from     netip.Addr
	name     [sacn.MaxSourceName + 1]byte
	priority byte
	sequence byte
	heardAt  time.Duration

	levels    [dmx.MaxChannels]byte
	hasLevels bool
	levelsAt  time.Duration

	priorities    [dmx.MaxChannels]byte
	hasPriorities bool
	prioritiesAt  time.Duration

	// While its sync packets keep coming, a source's levels wait for the next of them.
	waiting   [dmx.MaxChannels]byte
	isWaiting bool
	sync      int
	syncUntil time.Duration
}

// rank is 0 if the source does not give the channel. As a channel's own priority, 0 means just that.
func (s *source) rank(channel int) int {
	switch {
	case !s.hasLevels, s.hasPriorities && s.priorities[channel] == 0:
		return 0
	case s.hasPriorities:
		return 1 + int(min(s.priorities[channel], sacn.MaxPriority))
	}
	return 1 + int(s.priority)
}

func fill(dst *[dmx.MaxChannels]byte, slots []byte) { clear(dst[copy(dst[:], slots):]) }

// A stream is the sources of one universe. Its list keeps its room, so only a greater number than ever allocates.
type stream struct {
	sources []source
	changed bool // since the last merge
}

func (s *stream) find(id [16]byte) int {
	for i := range s.sources {
		if s.sources[i].id == id {
			return i
		}
	}
	return -1
}

// admit returns the place of a new source, or -1. In a full list it takes that of one with a lower priority.
func (s *stream) admit(p *packet, most int) int {
	if len(s.sources) == most {
		lowest := 0
		for i := range s.sources {
			if s.sources[i].priority < s.sources[lowest].priority {
				lowest = i
			}
		}
		if p.priority <= s.sources[lowest].priority {
			return -1
		}
		s.remove(lowest)
	}
	s.sources = append(s.sources, source{id: p.id})
	return len(s.sources) - 1
}

func (s *stream) remove(i int) { s.sources, s.changed = slices.Delete(s.sources, i, i+1), true }

// expire forgets what has not been repeated in time, and shows levels whose sync packet is overdue.
func (s *stream) expire(now, timeout time.Duration) {
	for i := len(s.sources) - 1; i >= 0; i-- {
		one := &s.sources[i]
		if one.isWaiting && now >= one.syncUntil {
			s.showWaiting(one)
		}
		if one.hasLevels && now-one.levelsAt >= timeout {
			one.hasLevels, s.changed = false, true
		}
		if one.hasPriorities && now-one.prioritiesAt >= timeout {
			one.hasPriorities, s.changed = false, true
		}
		if now-one.heardAt >= timeout {
			s.remove(i)
		}
	}
}

func (s *stream) showWaiting(one *source) {
	one.levels, one.hasLevels, one.isWaiting, s.changed = one.waiting, true, false, true
}

// merge gives each channel the level of the source with the highest priority, and the highest level among equals.
func (s *stream) merge(into *Universe) {
	s.changed = false
	if len(s.sources) == 1 && s.sources[0].hasLevels && !s.sources[0].hasPriorities {
		into.Live, into.Levels = true, s.sources[0].levels
		return
	}
	var best [dmx.MaxChannels]uint16 // the rank, and then the level
	for i := range s.sources {
		one := &s.sources[i]
		for channel, level := range &one.levels {
			if rank := one.rank(channel); rank > 0 {
				best[channel] = max(best[channel], uint16(rank)<<8|uint16(level))
			}
		}
	}
	into.Live = slices.Max(best[:]) > 0
	if into.Live {
		for channel, ranked := range &best {
			into.Levels[channel] = byte(ranked)
		}
	}
}
