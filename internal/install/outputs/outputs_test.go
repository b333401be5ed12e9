package outputs

import (
	"fmt"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

// A rig is running outputs and the sACN receiver that they send to.
type rig struct {
	*testing.T
	*Outputs
	receiver net.PacketConn
	latest   [3]string // by universe
}

func newRig(t *testing.T, sections ...string) *rig {
	receiver, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{T: t, receiver: receiver}
	r.Outputs, err = Open(r.config(sections), slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		r.Close()
		receiver.Close()
	})
	return r
}

// config takes each output's keys, separated by semicolons.
func (r *rig) config(sections []string) *config.Config {
	text := "fps = 10\nlayout.strip = 4\n[[fixture]]\nname = 'lamp'\nchannels = ['dimmer', 'w']\n"
	for _, keys := range sections {
		text += fmt.Sprintf("[[output]]\ntype = 'sacn'\nfixture = 'lamp'\nuniverse_size = 6\naddress = '%v'\n%s\n",
			r.receiver.LocalAddr(), strings.ReplaceAll(keys, "; ", "\n"))
	}
	cfg, err := config.Parse("lumen.toml", text)
	if err != nil {
		r.Fatal(err)
	}
	return cfg
}

func (r *rig) edit(sections ...string) {
	old := r.Outputs
	r.Outputs = old.Successor(r.config(sections), slog.New(slog.DiscardHandler))
	if err := r.TakeOver(old); err != nil {
		r.Fatal(err)
	}
}

// publish sends a level on each output.
func (r *rig) publish(levels ...uint16) {
	for out, subframes := range r.Next() {
		for i := range subframes[0].Levels {
			subframes[0].Levels[i] = levels[out]
		}
	}
	r.Publish()
}

// expect compares the next packets, written as "universe: levels" or "universe: end". It passes over the repeats
// that a port sends when a loaded machine keeps it waiting, and returns the last sequence number.
func (r *rig) expect(want ...string) (sequence byte) {
	r.Helper()
	packet := make([]byte, 700)
	for len(want) > 0 {
		_ = r.receiver.SetDeadline(time.Now().Add(30 * time.Second))
		n, _, err := r.receiver.ReadFrom(packet)
		if err != nil {
			r.Fatalf("waiting for %s: %v", want[0], err)
		}
		universe, got := packet[114], fmt.Sprintf("%d: %d", packet[114], packet[126:n])
		if packet[112]&0x40 != 0 {
			got = fmt.Sprintf("%d: end", universe)
		}
		if got == want[0] {
			want = want[1:]
		} else if got != r.latest[universe] || strings.HasSuffix(got, "end") {
			r.Fatalf("received %s, want %s", got, want[0])
		}
		r.latest[universe] = got
	}
	return packet[111]
}

func TestAnEditOfOneSharingOutputLeavesTheOtherLit(t *testing.T) {
	const left = "name = 'left'; pixels = '1'"
	r := newRig(t, left, "pixels = '2-4'; start_channel = 3")
	r.publish(1, 2)
	r.expect("1: [255 1 255 2 255 2]", "2: [255 2 0 0 0 0]")
	r.publish(3, 4)
	before := r.expect("1: [255 3 255 4 255 4]", "2: [255 4 0 0 0 0]")

	r.edit(left, "pixels = '2'; start_channel = 5")
	r.publish(3, 5)
	after := r.expect("2: [255 0 0 0 0 0]", "2: end", "2: end", "2: end", "1: [255 3 0 0 255 5]")
	if after <= before {
		t.Errorf("the sequence went from %d to %d, so receivers would drop the packets", before, after)
	}

	port := r.Ports[0]
	r.edit(left, "pixels = '2'; start_channel = 5")
	if r.Ports[0] != port || r.Ports[1] != port {
		t.Error("an edit that changed nothing replaced the port")
	}
	r.edit(left)
	r.publish(6)
	r.expect("1: [255 6 0 0 0 0]")
	r.Close()
	r.expect("1: [255 0 0 0 0 0]", "1: end", "1: end", "1: end")
}

func TestAReleasedOutputSendsNothing(t *testing.T) {
	sections := []string{"pixels = '1'", "pixels = '2'; start_channel = 3"}
	r := newRig(t, sections...)
	r.Release(0, true)
	r.publish(1, 2)
	r.expect("1: [0 0 255 2 0 0]")
	r.edit(sections...)
	r.Release(1, true)
	r.publish(3, 4)
	r.expect("1: end", "1: end", "1: end")
	r.Release(0, false)
	r.publish(5, 6)
	r.expect("1: [255 5 0 0 0 0]")
}

func TestAnOutputStopsOnceItHasBeenDarkForAWhile(t *testing.T) {
	r := newRig(t, "pixels = '1'; stop_when_dark = '300ms'")
	muted := ""
	for _, level := range []uint16{0, 9, 0, 0, 0, 9, 0, 0, 0, 0, 0, 0, 9} {
		r.publish(level)
		muted += map[bool]string{true: "-", false: "s"}[r.Ports[0].Stats().Muted]
	}
	if want := "-sssssssss--s"; muted != want {
		t.Errorf("sent %s, want %s", muted, want)
	}
}

func TestPublishingAllocatesNothing(t *testing.T) {
	r := newRig(t, "pixels = '1'; stop_when_dark = true", "pixels = '2-4'; start_channel = 3")
	r.publish(1, 2)
	r.expect("1: [255 1 255 2 255 2]")
	if n := testing.AllocsPerRun(100, func() { r.publish(1, 2) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
