// Package dmxin receives DMX universes by sACN and Art-Net, and merges their sources as the standards say. It knows
// nothing of what the channels mean. It sends nothing but Art-Net's answers to polls, and a packet allocates nothing.
package dmxin

import (
	"bytes"
	"encoding/hex"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/base/logging"
)

// The protocols, by their names in a config.
const (
	SACN   = "sacn"
	ArtNet = "artnet"
)

// The time after which a silent source is lost.
const (
	SACNTimeout   = 2500 * time.Millisecond // E1.31, section 6.7.1
	ArtNetTimeout = 10 * time.Second        // as in a merge; a steady universe may come only every 4 s
)

const (
	sacnSources, artNetSources = 8, 2 // in one universe; Art-Net fixes its number
	artNetSyncTimeout          = 4 * time.Second
	// A packet that is this far behind is taken for a source that has started again (E1.31, section 6.7.2).
	sequenceWindow = 20
)

// Settings say what to receive.
type Settings struct {
	Protocol     string
	Listen       netip.AddrPort
	First, Count int            // universes
	Allow        []netip.Prefix // the senders that are obeyed; empty for all
	Timeout      time.Duration

	Multicast    bool
	Interface    string // for multicast; empty for the default route's
	SyncUniverse int    // a further multicast group to join, or 0
}

// Allows tells whether a sender is obeyed.
func (s *Settings) Allows(sender netip.Addr) bool {
	return len(s.Allow) == 0 || slices.ContainsFunc(s.Allow, func(p netip.Prefix) bool { return p.Contains(sender) })
}

// Universes lists the numbers.
func (s *Settings) Universes() (numbers []int) {
	for i := range s.Count {
		numbers = append(numbers, s.First+i)
	}
	return numbers
}

// Counts are of packets.
type Counts struct {
	Taken      uint64
	Malformed  uint64
	Refused    uint64 // from a sender that is not allowed, or from one source too many
	OutOfOrder uint64
}

// A Receiver follows a run of universes. Any goroutine may use it.
type Receiver struct {
	settings Settings
	now      func() time.Duration

	mu      sync.Mutex
	own     [][16]byte
	streams []stream
	counts  Counts
}

// NewReceiver returns a receiver that has no socket yet. The clock must never step.
func NewReceiver(settings Settings, now func() time.Duration) *Receiver {
	r := &Receiver{settings: settings, now: now, streams: make([]stream, settings.Count)}
	for i := range r.streams {
		r.streams[i].sources = make([]source, 0, 1)
	}
	return r
}

// Ignore takes the CIDs of lumen's own sACN outputs.
func (r *Receiver) Ignore(own [][16]byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.own = own
}

// Receive takes a datagram from an IPv4 address.
func (r *Receiver) Receive(data []byte, from netip.AddrPort) {
	var p packet
	if r.settings.Protocol == SACN {
		p = parseSACN(data)
	} else {
		p = parseArtNet(data, from.Addr().As4())
	}
	place := p.universe - r.settings.First
	elsewhere := p.kind != malformed && p.kind != syncPulse && (place < 0 || place >= len(r.streams))
	if p.kind == irrelevant || elsewhere {
		return
	}
	now := r.now()
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case p.kind != malformed && slices.Contains(r.own, p.id):
	case !r.settings.Allows(from.Addr()):
		r.counts.Refused++
	case p.kind == malformed:
		r.counts.Malformed++
	case p.kind == syncPulse:
		r.synchronize(&p, now)
	default:
		r.take(&r.streams[place], &p, from.Addr(), now)
	}
}

func (r *Receiver) take(s *stream, p *packet, from netip.Addr, now time.Duration) {
	i := s.find(p.id)
	switch {
	case i >= 0 && r.isBehind(p.sequence, s.sources[i].sequence):
		r.counts.OutOfOrder++
		return
	case p.kind == termination:
		r.counts.Taken++
		if i >= 0 {
			s.remove(i)
		}
		return
	case i < 0 && r.settings.Protocol == SACN:
		i = s.admit(p, sacnSources)
	case i < 0:
		i = s.admit(p, artNetSources)
	}
	if i < 0 {
		r.counts.Refused++
		return
	}
	r.counts.Taken++
	one := &s.sources[i]
	one.from, one.priority, one.sequence, one.heardAt = from, p.priority, p.sequence, now
	copy(one.name[:], p.name)
	if p.kind == priorities {
		fill(&one.priorities, p.slots)
		one.hasPriorities, one.prioritiesAt, s.changed = true, now, true
		return
	}
	// Art-Net does not synchronize a universe that is being merged.
	synchronized := now < one.syncUntil && p.sync == one.sync && (r.settings.Protocol == SACN || len(s.sources) == 1)
	one.levelsAt, one.sync, one.isWaiting = now, p.sync, synchronized
	if synchronized {
		fill(&one.waiting, p.slots)
	} else {
		fill(&one.levels, p.slots)
		one.hasLevels, one.syncUntil, s.changed = true, 0, true
	}
}

// isBehind tells whether a packet has been overtaken. Art-Net counts from 1 to 255, and 0 turns its check off.
// There a repeat passes too, since some senders never count.
func (r *Receiver) isBehind(sequence, last byte) bool {
	if r.settings.Protocol == SACN {
		return last-sequence < sequenceWindow
	}
	const period = 255
	behind := (int(last) - int(sequence) + period) % period
	return sequence != 0 && last != 0 && behind > 0 && behind < sequenceWindow
}

// synchronize shows the levels that wait for a sync packet. In sACN any source may send it; in Art-Net, only theirs.
func (r *Receiver) synchronize(p *packet, now time.Duration) {
	isSACN, until := r.settings.Protocol == SACN, now+artNetSyncTimeout
	if isSACN {
		until = now + SACNTimeout
	}
	for i := range r.streams {
		s := &r.streams[i]
		for j := range s.sources {
			one := &s.sources[j]
			if isSACN && (p.sync == 0 || p.sync != one.sync) || !isSACN && [4]byte(p.id[:]) != [4]byte(one.id[:]) {
				continue
			}
			one.syncUntil = until
			if one.isWaiting {
				s.showWaiting(one)
			}
		}
	}
}

// Sample brings the caller's universes up to date. They must be the same in every call.
func (r *Receiver) Sample(universes []Universe) {
	now := r.now()
	r.mu.Lock()
	defer r.mu.Unlock()
	for i := range r.streams {
		s := &r.streams[i]
		s.expire(now, r.settings.Timeout)
		if s.changed {
			s.merge(&universes[i])
		}
	}
}

// A Sender is a source, over all the universes that it sends.
type Sender struct {
	Name      string // printable; empty for Art-Net, as are CID and Priority
	CID       string
	Priority  int // the highest of its universes
	Address   netip.Addr
	Universes int
}

// maxSenders keeps the status small when every universe claims to have senders of its own.
const maxSenders = 16

// Status returns the counts so far, and who is sending.
func (r *Receiver) Status() (Counts, []Sender) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var ids [][16]byte
	var senders []Sender
	for i := range r.streams {
		for j := range r.streams[i].sources {
			one := &r.streams[i].sources[j]
			at := slices.Index(ids, one.id)
			if at < 0 && len(ids) < maxSenders {
				at, ids, senders = len(ids), append(ids, one.id), append(senders, r.describe(one))
			}
			if at >= 0 {
				senders[at].Priority = max(senders[at].Priority, int(one.priority))
				senders[at].Universes++
			}
		}
	}
	return r.counts, senders
}

func (r *Receiver) describe(one *source) Sender {
	sender := Sender{Address: one.from}
	if r.settings.Protocol == SACN {
		name, _, _ := bytes.Cut(one.name[:], []byte{0})
		digits := hex.EncodeToString(one.id[:])
		sender.Name = logging.OneLine(strings.ToValidUTF8(string(name), "\ufffd"))
		sender.CID = strings.Join([]string{digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:]}, "-")
	}
	return sender
}
