package main

import (
	"bytes"
	"net"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
	"github.com/lumen-lights/lumen/internal/testkit/outside"
)

func TestOLAIsADeskAndTsharkReadsWhatPasses(t *testing.T) {
	t.Parallel()
	olad, tshark := needs.Program(t, "olad"), needs.Program(t, "tshark")
	if !outside.Entered(t) {
		return
	}
	capture := outside.StartCapture(t, tshark, "artnet.header.opcode", "artnet.poll_reply.swout_1_universe",
		"artnet.poll_reply.style", "acn.cid", "acn.dmx.priority")
	v := newTestInstall(t, `show = "red"
fps = 10
layout.strip = 3
desk = [
  { type = "sacn", multicast = true, interface = "`+outside.Interface+`", universe = 6, pixels = "1", fade = 0 },
  { type = "artnet", listen = "0.0.0.0", allow = "`+outside.FarAddress+`", universe = "3:2:7", pixels = "2", fade = 0 },
]`)
	v.run().awaitLog("the studio is at")
	outside.StartFarOLA(t, olad) // it sends Art-Net only to a node that has answered its poll with that universe
	await(t, v.controller, "olad's levels", func(packet []byte, _ net.Addr) bool {
		outside.SetFarUniverse(6, "1,20,200"+strings.Repeat(",9", 509))
		outside.SetFarUniverse(7, "70,0,255")
		return bytes.Equal(packet[ddpHeader:], []byte{1, 20, 200, 70, 0, 255, 255, 0, 0})
	})

	status, seen := v.ctl("--json"), capture.Lines()
	const fromOLA, answer = "5568|239.255.0.6||||||", "6454|" + outside.FarAddress + "|||0x2100|807|0x00|"
	i := slices.IndexFunc(seen, func(line string) bool { return strings.HasPrefix(line, fromOLA) })
	if i < 0 || !slices.Contains(seen, answer+"|") {
		t.Fatalf("tshark saw:\n%s", strings.Join(seen, "\n"))
	}
	cid, priority, _ := strings.Cut(strings.TrimPrefix(seen[i], fromOLA), "|")
	if !strings.Contains(status, `"cid": "`+cid+`"`) || !strings.Contains(status, `"priority": `+priority) ||
		strings.Count(status, `"malformed": 0`) != 2 {
		t.Errorf("tshark saw %s, and the status is:\n%s", seen[i], status)
	}
}

// The standby of docs/desks.md. Its two outputs differ in their order only so that the test can tell them apart.
func TestAStandbyTakesOverBySACNPriority(t *testing.T) {
	t.Parallel()
	olad := needs.Program(t, "olad")
	if !outside.Entered(t) {
		return
	}
	outside.StartOLA(t, olad)
	v := &testInstall{t: t, dir: t.TempDir()}
	v.write("red.lua", "function pixel() return 1, 0, 0 end")
	const multicast = `type = "sacn", multicast = true, interface = "` + outside.Interface + `"`
	v.write("lumen.toml", `fps = 10
sync = true
show = "red"
layout.strip = 1
studio.listen = "off"
output = [
  { name = "roof", `+multicast+`, machine = "north" },
  { name = "roof-standby", `+multicast+`, machine = "south", priority = 90, order = "grb" },
]`)
	shows := func(who string, levels ...uint16) {
		t.Helper()
		for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
			if got := outside.OLAUniverse(1); len(got) > 0 && slices.Equal(got[:3], levels) {
				return
			} else if time.Now().After(deadline) {
				t.Fatalf("olad has %v, and not the light of %s", got, who)
			}
		}
	}
	startOn(v, "south")
	shows("the standby alone", 0, 255, 0)
	for _, end := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		north := startOn(v, "north")
		shows("the first machine", 255, 0, 0)
		_ = north.cmd.Process.Signal(end)
		shows("the standby after "+end.String(), 0, 255, 0)
	}
}
