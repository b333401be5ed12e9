package dmxin

import (
	"bytes"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/testkit/console"
)

// A rig is a receiver of universes 7 and 8, on a fake clock.
type rig struct {
	*Receiver
	t         testing.TB
	time      time.Duration
	universes []Universe
}

func newRig(t testing.TB, protocol string, allow ...netip.Prefix) *rig {
	r := &rig{t: t, time: time.Hour, universes: make([]Universe, 2)}
	timeout := map[string]time.Duration{SACN: SACNTimeout, ArtNet: ArtNetTimeout}[protocol]
	settings := Settings{Protocol: protocol, First: 7, Count: 2, Timeout: timeout, Allow: allow}
	r.Receiver = NewReceiver(settings, func() time.Duration { return r.time })
	return r
}

func (r *rig) from(host byte, packets ...[]byte) {
	for _, packet := range packets {
		r.Receive(packet, netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, 0, 0, host}), 1000))
	}
}

func (r *rig) send(packets ...[]byte) { r.from(1, packets...) }

// want checks the first channels of universe 7. With none, it must not be live.
func (r *rig) want(levels ...byte) {
	r.t.Helper()
	r.Sample(r.universes)
	if u := r.universes[0]; u.Live != (levels != nil) || !bytes.HasPrefix(u.Levels[:], levels) {
		r.t.Fatalf("live is %v with %v, want %v", u.Live, u.Levels[:6], levels)
	}
}

func (r *rig) wantCounts(want Counts) {
	r.t.Helper()
	if got, _ := r.Status(); got != want {
		r.t.Errorf("counted %+v, want %+v", got, want)
	}
}

func TestTheHighestPriorityWinsAndThenTheHighestLevel(t *testing.T) {
	r := newRig(t, SACN)
	a, b, c := console.SACN{Name: "a"}, console.SACN{Name: "b"}, console.SACN{Name: "c\x1b[2J\xff", Priority: 1}
	r.want()
	r.send(a.Data(7, 10, 200, 30), b.Data(7, 20, 100), a.Data(9, 255))
	r.want(20, 200, 30, 0)
	r.send(c.Data(7, 1), c.Data(8, 1))
	r.want(1, 0, 0)
	_, senders := r.Status()
	if len(senders) != 3 || senders[0].CID != "61000000-0000-0000-0000-000000000000" || senders[2].Universes != 2 ||
		senders[2].Priority != 1 || bytes.ContainsAny([]byte(senders[2].Name), "\x1b") {
		t.Errorf("the senders are %+v", senders)
	}
	r.send(c.End(7))
	r.want(20, 200, 30)
	r.send(a.End(7), b.End(7), b.End(7))
	r.want()
	if r.universes[0].Levels[1] != 200 || !r.universes[1].Live {
		t.Error("the last levels must stay for the fade, and the other universe must go on")
	}
}

func TestASourceIsLostAfterTheStandardsTime(t *testing.T) {
	source := console.SACN{Name: "a"}
	for _, c := range []struct {
		protocol string
		packet   []byte
		after    time.Duration
	}{{SACN, source.Data(7, 5), 2500 * time.Millisecond}, {ArtNet, console.ArtDmx(7, 0, 5, 0), 10 * time.Second}} {
		r := newRig(t, c.protocol)
		r.send(c.packet)
		r.time += c.after - 1
		r.want(5)
		r.time++
		r.want()
	}
}

func TestSequenceNumbers(t *testing.T) {
	for _, last := range []int{0, 5, 127, 128, 255} {
		for step := -128; step < 128; step++ {
			r, source := newRig(t, SACN), console.SACN{Name: "a", Sequence: byte(last)}
			r.send(source.Data(7, 1))
			source.Sequence = byte(last + step)
			r.send(source.Data(7, 2))
			if step <= 0 && step > -20 { // E1.31, section 6.7.2
				r.want(1)
				r.wantCounts(Counts{Taken: 1, OutOfOrder: 1})
			} else {
				r.want(2)
			}
		}
	}
	r := newRig(t, ArtNet)
	for i, c := range []struct{ sequence, want byte }{{254, 0}, {1, 1}, {255, 1}, {1, 3}, {0, 4}, {250, 5}, {200, 6}} {
		r.send(console.ArtDmx(7, c.sequence, byte(i), 0))
		r.want(c.want)
	}
}

func TestPreviewsOtherStartCodesAndOwnPacketsGiveNoLight(t *testing.T) {
	r := newRig(t, SACN)
	r.Ignore([][16]byte{{'m', 'e'}})
	for _, source := range []console.SACN{{Name: "a", Options: 0x80}, {Name: "b", StartCode: 0x17}, {Name: "me"}} {
		r.send(source.Data(7, 255))
	}
	r.want()
	r.wantCounts(Counts{})
}

func TestEachChannelMayHaveItsOwnPriority(t *testing.T) {
	r := newRig(t, SACN)
	a, b := console.SACN{Name: "a", Priority: 100}, console.SACN{Name: "b", Priority: 150}
	r.send(b.Priorities(7, 0, 0))
	r.want()
	r.send(b.Data(7, 1, 2, 99, 4))
	r.want() // it gives no channel
	r.send(a.Data(7, 50, 50, 50, 50, 50), b.Priorities(7, 101, 99, 100, 0))
	r.want(1, 50, 99, 50, 50)
	r.time += 2 * time.Second
	r.send(a.Data(7, 50, 50, 50, 50, 50), b.Data(7, 1, 2, 99, 4))
	r.time += time.Second
	r.want(1, 2, 99, 4, 0) // its priorities have stopped, so that of its packets counts
	r.send(a.End(7), b.Priorities(7, 200))
	r.time += 2 * time.Second
	r.want() // priorities do not keep levels alive
}

func TestLevelsWaitForSyncOnlyWhileItComes(t *testing.T) {
	source := console.SACN{Name: "a", Sync: 900}
	for _, c := range []struct {
		protocol        string
		data            func(level byte) []byte
		sync, otherSync []byte
		timeout         time.Duration
	}{
		{
			SACN, func(level byte) []byte { return source.Data(7, level) },
			source.SyncPacket(), (&console.SACN{Name: "a", Sync: 901}).SyncPacket(), 2500 * time.Millisecond,
		},
		{
			ArtNet, func(level byte) []byte { return console.ArtDmx(7, 0, level, 0) },
			console.ArtSync(), console.ArtSync(), 4 * time.Second,
		},
	} {
		r := newRig(t, c.protocol)
		r.send(c.data(1))
		r.want(1)
		r.send(c.sync, c.data(2))
		r.from(2, c.otherSync)
		r.want(1)
		r.send(c.sync)
		r.want(2)
		r.time += c.timeout - 1
		r.send(c.data(3))
		r.want(2)
		r.time++
		r.want(3)
		r.send(c.data(4))
		r.want(4)
	}
}

func TestArtNetMergesTwoSendersAndRefusesAThird(t *testing.T) {
	r := newRig(t, ArtNet)
	r.from(1, console.ArtDmx(7, 1, 10, 90), console.ArtSync())
	r.from(2, console.ArtDmx(7, 1, 20, 0, 7))
	r.from(3, console.ArtDmx(7, 1, 255, 255))
	r.want(20, 90, 7)
	r.from(1, console.ArtDmx(7, 2, 30, 0))
	r.want(30, 0, 7)
	r.wantCounts(Counts{Taken: 3, Refused: 1})
}

func TestACrowdOfSourcesCannotKeepAHigherPriorityOut(t *testing.T) {
	r := newRig(t, SACN)
	for i := range byte(sacnSources + 1) {
		r.send((&console.SACN{Name: string('a' + rune(i)), Priority: 100}).Data(7, i))
	}
	r.want(sacnSources - 1)
	r.send((&console.SACN{Name: "boss", Priority: 101}).Data(7, 1))
	r.want(1)
	r.wantCounts(Counts{Taken: sacnSources + 1, Refused: 1})
}

func TestOnlyAllowedSendersAreObeyed(t *testing.T) {
	r, source := newRig(t, SACN, netip.MustParsePrefix("10.0.0.0/31")), console.SACN{Name: "a"}
	r.from(2, source.Data(7, 1))
	r.want()
	r.from(1, source.Data(7, 2))
	r.from(2, source.End(7))
	r.want(2)
	r.wantCounts(Counts{Taken: 1, Refused: 2})
}

func TestMalformedPacketsAreCountedAndDropped(t *testing.T) {
	changed := func(packet []byte, at int, value byte) []byte {
		packet = slices.Clone(packet)
		packet[at] = value
		return packet
	}
	source := console.SACN{Name: "a"}
	sacn, artNet := source.Data(7, 1, 2), console.ArtDmx(7, 0, 1, 2)
	bad := map[string][][]byte{
		SACN:   {source.Data(0, 1), source.Data(64000, 1), source.Data(7, make([]byte, 513)...), artNet},
		ArtNet: {console.ArtDmx(7, 0), console.ArtDmx(7, 0, make([]byte, 514)...), changed(artNet, 11, 13), sacn},
	}
	for _, at := range []int{1, 4, 17, 21, 39, 43, 108, 116, 117, 118, 120, 122, 124} {
		bad[SACN] = append(bad[SACN], changed(sacn, at, 201))
	}
	for protocol, sound := range map[string][]byte{SACN: sacn, ArtNet: artNet} {
		r := newRig(t, protocol)
		for n := range sound {
			bad[protocol] = append(bad[protocol], sound[:n])
		}
		r.send(bad[protocol]...)
		r.want()
		r.wantCounts(Counts{Malformed: uint64(len(bad[protocol]))})
		r.send(append(sound, 9, 9)) // padding is no fault
		r.want(1, 2, 0)
	}
}

// TestTheMergeIsThatOfAPlainModel keeps each source's last packet, and works out channel 1 to 3 afresh every time.
func TestTheMergeIsThatOfAPlainModel(t *testing.T) {
	type last struct {
		console.SACN
		levels []byte
		at     time.Duration
	}
	r, random := newRig(t, SACN), rand.New(rand.NewPCG(1, 2))
	var sources []*last
	for _, name := range []string{"a", "b", "c"} {
		sources = append(sources, &last{SACN: console.SACN{Name: name}})
	}
	for range 3000 {
		s := sources[random.IntN(len(sources))]
		if random.IntN(6) == 0 {
			s.levels = nil
			r.send(s.End(7))
		} else {
			s.Priority, s.at = byte(100*random.IntN(3)), r.time
			s.levels = []byte{byte(random.Uint32()), byte(random.Uint32()), byte(random.Uint32())}
			r.send(s.Data(7, s.levels...))
		}
		r.time += time.Duration(random.IntN(1500)) * time.Millisecond
		var want []byte
		highest := -1
		for _, s := range sources {
			switch {
			case s.levels == nil || r.time-s.at >= 2500*time.Millisecond:
			case int(s.Priority) > highest:
				highest, want = int(s.Priority), slices.Clone(s.levels)
			case int(s.Priority) == highest:
				want = []byte{max(want[0], s.levels[0]), max(want[1], s.levels[1]), max(want[2], s.levels[2])}
			}
		}
		r.want(want...)
	}
}

func fuzzReceiver(f *testing.F, protocol string, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seeds[0], seed)
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		r := newRig(t, protocol)
		r.send(first, second)
		r.Sample(r.universes)
		counts, senders := r.Status()
		if counts.Taken+counts.Malformed+counts.OutOfOrder > 2 || len(senders) > int(counts.Taken) {
			t.Fatalf("two packets gave %+v from %+v", counts, senders)
		}
		for _, u := range r.universes {
			levels := bytes.TrimRight(u.Levels[:], "\x00")
			masked := bytes.Contains(slices.Concat(first, second), []byte{priorityStartCode})
			if len(senders) < 2 && !masked && !bytes.Contains(first, levels) && !bytes.Contains(second, levels) {
				t.Fatalf("nobody sent %v", levels)
			}
		}
		r.time += ArtNetTimeout
		r.want()
	})
}

func FuzzSACN(f *testing.F) {
	s := console.SACN{Name: "a", Priority: 100, Sync: 7}
	fuzzReceiver(f, SACN, s.Data(7, 1, 2, 3), s.Data(8, 4), s.End(7), s.SyncPacket(), s.Priorities(8, 1, 0))
}

func FuzzArtNet(f *testing.F) {
	fuzzReceiver(f, ArtNet, console.ArtDmx(7, 1, 1, 2), console.ArtDmx(8, 0, 3), console.ArtSync())
}
