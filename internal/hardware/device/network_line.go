package device

import (
	"maps"
	"slices"

	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// A Line is DMX outputs that go out in one set of packets, because they share universes.
// The first one's keys say how the packets are sent.
type Line []*DMX

func isPacketKey(key string) bool {
	return slices.Contains([]string{"sync", "sync_address", "source", "cid", "ttl", "listen", "poll", "packet"}, key)
}

// Disagreement returns a key in which a member, counted from 0, asks for other packets than the first does, or "".
func (l Line) Disagreement(member int) string {
	if l[member].spec.Refresh != l[0].spec.Refresh {
		return "refresh"
	}
	for _, key := range slices.Sorted(maps.Keys(l[member].packetKeys)) {
		if l[member].packetKeys[key] != l[0].packetKeys[key] {
			return key
		}
	}
	return ""
}

// Patches returns each member's.
func (l Line) Patches() (patches []*patch.Patch) {
	for _, d := range l {
		patches = append(patches, &d.Patch)
	}
	return patches
}

// Universes returns those that the line sends.
func (l Line) Universes() []dmx.Universe { return patch.Universes(l.Patches()) }

// CID returns the UUID in an sACN line's packets, and zero for other transports.
func (l Line) CID() [16]byte { return l[0].cid }

// Continues returns the universes that receivers take for the same stream from both lines, as long as the old
// one has them.
func (l Line) Continues(old Line) (kept []dmx.Universe) {
	if l[0].spec.Type != old[0].spec.Type || l[0].receiver != old[0].receiver || l.CID() != old.CID() {
		return nil
	}
	sent := map[int]bool{}
	for _, universe := range l.Universes() {
		sent[universe.Number] = true
	}
	return slices.DeleteFunc(old.Universes(), func(universe dmx.Universe) bool { return !sent[universe.Number] })
}

// NewEncoder returns an encoder in its starting state. Where atLeast has a longer universe, the rest is sent as 0.
func (l Line) NewEncoder(atLeast ...dmx.Universe) *patch.Encoder {
	universes := patch.Universes(l.Patches(), atLeast...)
	packets, _ := l[0].packets(universes) // each member's universes were tried when it was read
	return patch.NewEncoder(packets, universes, l.Patches())
}

// Open connects. It is called again after the sink has failed and been closed.
func (l Line) Open(sockets *artnode.Sockets) (output.Sink, error) {
	return l[0].open(sockets, l.Universes())
}
