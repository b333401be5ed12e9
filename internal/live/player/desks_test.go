package player

import (
	"bytes"
	"fmt"
	"math"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/testkit/console"
)

// An operator sends real packets to a rig's first desk.
type operator struct {
	*rig
	console.SACN
	conn *net.UDPConn
}

func deskAt(address, keys string) string {
	return fmt.Sprintf("[[desk]]\ntype = 'sacn'\nlisten = %q\n%s\n", address, keys)
}

func (r *rig) operator() *operator {
	return &operator{rig: r, SACN: console.SACN{Name: "booth", Priority: 100}, conn: console.Listen(r.t)}
}

func (o *operator) desks() (desks []control.Desk) {
	o.direct(func(d *director) { desks = d.desks.Status() })
	return desks
}

// send returns when the packets have arrived, and draws no frame.
func (o *operator) send(packets ...[]byte) {
	o.t.Helper()
	counted := func() (n uint64) {
		for _, d := range o.desks() {
			n += d.Packets + d.Malformed + d.Refused + d.OutOfOrder
		}
		return n
	}
	want := counted() + uint64(len(packets))
	for _, packet := range packets {
		if _, err := o.conn.WriteToUDPAddrPort(packet, o.Config().Desks[0].Input.Listen); err != nil {
			o.t.Fatal(err)
		}
	}
	for deadline := time.Now().Add(30 * time.Second); counted() < want; time.Sleep(100 * time.Microsecond) {
		if time.Now().After(deadline) {
			o.t.Fatalf("the packets did not arrive: %+v", o.desks())
		}
	}
}

// frames draws some, and lets the player answer each as it would.
func (o *operator) frames(n int) {
	for range n {
		o.advance(1)
		o.answer()
	}
}

func (o *operator) answer() {
	select {
	case <-o.desksChanged:
		o.followDesks()
	default:
	}
}

func (o *operator) wantReds(want ...float64) {
	o.t.Helper()
	near := func(got float32, want float64) bool { return math.Abs(float64(got)-want) < 1e-4 }
	if !slices.EqualFunc(o.reds(), want, near) {
		o.t.Fatalf("the light is %v, want %v; log:\n%s", o.reds(), want, &o.logged)
	}
}

func (o *operator) wantZone(i int, by control.Reason, lit bool, why string) {
	o.t.Helper()
	if z := o.Status().Zones[i]; z.DecidedBy != by || z.Lit != lit || !strings.Contains(z.Why, why) {
		o.t.Fatalf("zone %s is decided by %s, lit %v, because %s", z.Name, z.DecidedBy, z.Lit, z.Why)
	}
}

// reds returns the channels of pixels that have only red.
func reds(levels ...byte) (channels []byte) {
	for _, level := range levels {
		channels = append(channels, level, 0, 0)
	}
	return channels
}

const hall = "[[zone]]\nname = 'hall'\npixels = '3-4'\nshow = 'two'\n"

func TestADeskFadesInOverTheShowAndHandsBack(t *testing.T) {
	desk := deskAt(console.FreeAddress(t), "pixels = '1-3'")
	o := newRig(t, "fps = 10\nshow = 'one'", hall+desk).boot(noon).operator()
	o.do("override three 1h")
	o.skip(0)
	o.send(o.Data(1, reds(255, 0, 102, 255)...), []byte("noise"))
	o.frames(5)
	o.wantReds(0.65, 0.15, 0.3, 0.2)
	o.frames(5)
	o.wantReds(1, 0, 0.4, 0.2)
	o.wantZone(0, control.ByDesk, true, `the desk "desk" has taken over`)
	o.wantZone(1, control.ByDesk, true, "1 of its pixels")
	status := o.Status()
	if d := status.Desks[0]; !d.InControl || d.Packets != 1 || d.Malformed != 1 || d.Sources[0].Name != "booth" ||
		status.Dropped["desk desk"] != 1 || status.Reason != control.ByOverride {
		t.Errorf("the status is %+v", status)
	}

	o.do("zone hall brightness 0.5")
	o.do("brightness 0.5")
	o.frames(1)
	o.wantReds(0.5, 0, 0.1, 0.05)
	o.do("brightness 1")
	o.do("zone hall blackout")
	o.frames(1)
	o.wantReds(1, 0, 0, 0)
	o.wantZone(1, control.ByBlackout, false, "blacked out")

	o.frames(12 + 5) // it is lost in the frame 2.5 s after its packet
	o.wantReds(0.65, 0.15, 0, 0)
	o.frames(5)
	o.wantReds(0.3, 0.3, 0, 0)
	o.wantZone(0, control.ByOverride, true, "override")
	if o.timesLogged("the desk has taken over") != 1 || o.timesLogged("the desk has handed back") != 1 {
		t.Errorf("the log is:\n%s", &o.logged)
	}
}

func TestAPacketIsLightInTheNextFrameEvenInAPause(t *testing.T) {
	desk := deskAt(console.FreeAddress(t), "fade = 0\nbits = 16\nstart_channel = 2\nuniverse_size = 16\npacked = true")
	o := newRig(t, "show = 'off'", desk).boot(noon).operator()
	o.do("pause")
	o.wantZone(0, control.ByConfig, false, "")
	o.send(o.Data(1, 9, 0x80, 0, 0, 0, 0, 0, 0, 0xff, 0, 0, 0, 0, 0xff, 0xff, 0, 9))
	o.frames(1)
	o.wantReds(0.5, 0.0039, 1, 0)
	o.wantZone(0, control.ByDesk, true, "3 of its pixels")
	o.send(o.End(1), o.Data(2, 0, 0, 0, 0x40, 0))
	o.frames(1)
	o.wantReds(0, 0, 0, 0.25)
}

func TestADesksPixelsGoThroughTheCurveAndThePowerLimit(t *testing.T) {
	const install = "show = 'same'\nlayout.strip = 4\ncolor.gamma = 2.5\n" +
		"output = [{ bus = 'null', balance = [1, 0.6, 0.8] }]\nsupply = [{ max_ma = 60 }]\n"
	r := newRig(t, "", "")
	r.write("same.lua", "function pixel() return 1, 204 / 255, 102 / 255 end")
	r.write(config.DefaultName, install+deskAt(console.FreeAddress(t), "fade = 0"))
	o := r.boot(noon).operator()
	o.skip(0)
	_, byShow, _ := strings.Cut(o.sent(), ":")
	o.do("show off")
	o.skip(0)
	o.send(o.Data(1, bytes.Repeat([]byte{255, 204, 102}, 4)...))
	o.play(2 * time.Second)
	_, byDesk, _ := strings.Cut(o.sent(), ":")
	if supply := o.Status().Supplies[0]; byDesk != byShow || supply.AskedMA <= 60 || supply.DeliveredMA > 60 {
		t.Errorf("the desk gives%s\nand the show%s\nfrom %+v", byDesk, byShow, supply)
	}
}

func TestOutputsAreLeftToADeskExceptInABlackout(t *testing.T) {
	node := console.Listen(t)
	output := fmt.Sprintf("[[output]]\nname = 'roof'\ntype = 'sacn'\naddress = %q\n", node.LocalAddr())
	desk := deskAt(console.FreeAddress(t), "mode = 'release'\noutputs = 'roof'\nuniverses = 2\nfade = 1")
	o := newRig(t, "fps = 10\nshow = 'two'", output+desk).boot(noon).operator()
	await := func(what string, terminated bool, red byte) {
		t.Helper()
		const optionsAt = 112
		packet := make([]byte, 700)
		for _ = node.SetDeadline(time.Now().Add(30 * time.Second)); ; {
			if _, err := node.Read(packet); err != nil {
				t.Fatalf("%s: %v", what, err)
			}
			if terminated == (packet[optionsAt] == 0x40) && packet[slotsAt] == red {
				return
			}
		}
	}
	await("the show", false, 51)
	o.send(o.Data(2, 0))
	o.frames(1)
	await("the release", true, 0)
	o.wantZone(0, control.ByDesk, true, "has taken over")
	o.do("blackout")
	o.frames(1)
	await("the blackout", false, 0)
	o.do("blackout off")
	o.frames(1)
	await("the second release", true, 0)
	o.send(o.End(2))
	o.frames(4)
	await("the show fading up", false, 20)
	o.frames(6)
	await("the show again", false, 51)
}

const faders = `mode = 'control'
fade = 0.4
channel = [
  { set = "brightness", zone = "hall" },
  { shows = ["three", "tinted", "missing"] },
  { set = "param red", zone = "main", bits = 16 },
  { set = "input wind" },
  { do = "zone hall show one" },
  { set = "color tint" },
]
[[input]]
name = "wind"
max = 50
default = 2
timeout = 0.2
`

func TestControlChannelsHoldUntilTheDeskLetsGoAndAreNotSaved(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'one'\ntransition_time = 0", hall+deskAt(console.FreeAddress(t), faders))
	r.write("tinted.lua", "params = { tint = { default = '#000000' } }\n"+
		"function pixel() return unpack(params.tint) end")
	o := r.boot(noon).operator()
	o.do("zone main param red 0.7")
	saved := func() (text string) {
		o.direct(func(d *director) { text = fmt.Sprintf("%+v", d.saver.state) })
		return text
	}
	before := saved()
	o.send(o.Data(1, 51, 9, 0x66, 0x66, 102, 255))
	o.frames(2) // from packet to light
	o.wantReds(0.4, 0.4, 0.16, 0.16)
	o.frames(5)
	o.wantReds(0.4, 0.4, 0.04, 0.04)
	if wind := o.Status().Inputs[0]; wind.Value != 20 || !wind.Live {
		t.Errorf("the input is %+v", wind)
	}

	o.send(o.Data(1, 255, 19, 0x99, 0x99))
	o.frames(2)
	o.wantReds(0.6, 0.6, 0.2, 0.2) // the new show has the parameter too
	o.wantZone(0, control.ByDesk, true, "has chosen it")
	o.send(o.Data(1, 255, 20, 0, 0, 0, 0, 204))
	o.frames(2)
	o.wantReds(0.8, 0.8, 0.2, 0.2)
	o.send(o.Data(1, 255, 30, 0x66, 0x66))
	o.frames(2)
	o.wantReds(0.4, 0.4, 0.2, 0.2)
	o.send(o.Data(1, 0))
	o.frames(2)
	o.wantReds(0, 0, 0, 0)
	o.wantZone(1, control.ByConfig, false, "")
	o.send(o.End(1))
	o.frames(6)
	o.wantReds(0.7, 0.7, 0.2, 0.2)
	if wind := o.Status().Inputs[0]; wind.Value != 2 || wind.Live || saved() != before {
		t.Errorf("the input is %+v, and the state went from\n%s to\n%s", wind, before, saved())
	}

	o.send(o.Data(1, 255, 10, 0x99, 0x99))
	o.frames(1)
	o.do("override two 1h")
	o.send(o.Data(1, 255, 10, 0x99, 0x99, 0, 128))
	o.frames(6)
	o.wantReds(0.6, 0.6, 0.1, 0.1)
	if o.Status().Playing != "three" {
		t.Errorf("%s plays, though a desk goes before an override", o.Status().Playing)
	}
}

func TestAnEditRestartsOnlyTheDeskThatChanged(t *testing.T) {
	address, keys := console.FreeAddress(t), "fps = 10\nshow = 'one'"
	first := deskAt(address, "name = 'a'\nfade = 0\npixels = '1'\ntimeout = '1h'")
	second := deskAt(address, "name = 'b'\nfade = 0\npixels = '2'\ntimeout = '1h'")
	o := newRig(t, keys, first+second+"universe = 2").boot(noon).operator()
	o.send(o.Data(1, 255), o.Data(2, 102))
	o.frames(1)
	o.wantReds(1, 0.4, 0.1, 0.1)
	o.edit(keys + hardware + "# moved\n" + first + second + "universe = 3")
	o.wantReds(1, 0.1, 0.1, 0.1)
	desks := o.desks()
	if desks[0].Packets != 1 || desks[1].Packets != 0 || o.timesLogged("listening for a desk") != 3 {
		t.Errorf("%+v\n%s", desks, &o.logged)
	}
	o.edit(keys + hardware)
	o.wantReds(0.1, 0.1, 0.1, 0.1)
	o.wantZone(0, control.ByConfig, true, "")

	taken, err := net.ListenPacket("udp4", address)
	if err != nil {
		t.Fatal("the port was not given up: ", err)
	}
	o.edit(keys + hardware + first)
	o.play(3 * time.Second)
	if problems := o.Status().Problems(); len(problems) != 1 || o.timesLogged("cannot listen") != 1 {
		t.Errorf("the problems are %q; log:\n%s", problems, &o.logged)
	}
	taken.Close()
	o.play(2 * time.Second)
	o.send(o.Data(1, 51))
	o.frames(1)
	o.wantReds(0.2, 0.1, 0.1, 0.1)
}

func TestADeskSharesItsPortWithAnArtNetOutputAndAnswersPolls(t *testing.T) {
	address := console.FreeAddress(t)
	o := newRig(t, "show = 'one'", fmt.Sprintf(`
[[output]]
type = "artnet"
address = %[1]q
listen = %[1]q
universe = 5
[[desk]]
type = "artnet"
listen = %[1]q
universe = 5
fade = 0`, address)).boot(noon).operator()
	o.until("lumen sends to itself", func() bool { return o.Status().Outputs[1].Sent > 0 })
	o.send(console.ArtDmx(5, 1, 255, 0))
	o.frames(1)
	o.wantReds(1, 0, 0, 0)
	if d := o.desks()[0]; d.Packets != 1 {
		t.Errorf("it took its own packets: %+v", d)
	}
	_, _ = o.conn.WriteToUDPAddrPort([]byte("Art-Net\x00\x00\x20\x00\x0e\x00\x00"), netip.MustParseAddrPort(address))
	reply := make([]byte, 300)
	_ = o.conn.SetDeadline(time.Now().Add(30 * time.Second))
	const portTypesAt, outputsAt = 174, 190
	if n, err := o.conn.Read(reply); n != 239 || reply[portTypesAt] != 0xc0 || reply[outputsAt] != 5 {
		t.Errorf("the answer is % x: %v", reply[:n], err)
	}
}

func TestTwoHundredUniversesAreReceivedAndDrawnWithoutAllocating(t *testing.T) {
	const universes, burst = 200, 50 // a burst fits the smallest socket buffer
	for _, protocol := range []string{"sacn", "artnet"} {
		r := newRig(t, "", "")
		r.write(config.DefaultName, fmt.Sprintf("fps = 44\nshow = 'one'\nstate = 'off'\nlayout.strip = %d\n"+
			"output = [{ bus = 'null' }]\nrecord.file = 'a.journal'\ndesk = [{ type = %q, listen = %q }]",
			170*universes, protocol, console.FreeAddress(t)))
		o := r.boot(noon).operator()
		var packets [][]byte
		for u := range universes {
			levels := bytes.Repeat([]byte{byte(u + 1)}, 512)
			packets = append(packets, o.Data(u+1, levels...))
			if protocol == "artnet" {
				packets[u] = console.ArtDmx(u+1, 0, levels...)
			}
		}
		for some := range slices.Chunk(packets, burst) {
			o.send(some...)
		}
		o.frames(50)
		least, to := math.Inf(1), o.Config().Desks[0].Input.Listen
		for try := 0; try < 20 && least > 0; try++ { // other goroutines may allocate, as the recorder's does
			least = min(least, testing.AllocsPerRun(1, func() {
				for i, packet := range packets {
					if protocol == "sacn" {
						packet[sequenceAt]++
					}
					_, _ = o.conn.WriteToUDPAddrPort(packet, to)
					if i%burst == 0 {
						time.Sleep(time.Millisecond)
					}
				}
				o.advance(1)
			}))
		}
		d := o.desks()[0]
		o.stop()
		info, err := os.Stat(filepath.Join(r.dir, "a.journal"))
		if least != 0 || d.Live != universes || d.Packets <= universes || err != nil || info.Size() > 100_000 {
			t.Errorf("%v allocations for %+v; the journal is %v, %v", least, d, info, err)
		}
	}
}
