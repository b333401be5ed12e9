//go:build unix

package main

import (
	"bytes"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/console"
)

func (v *testInstall) ctl(args ...string) string {
	v.t.Helper()
	said, err := v.command(append([]string{"ctl"}, args...)...).CombinedOutput()
	if err != nil {
		v.t.Fatalf("%v: %s", err, said)
	}
	return string(said)
}

func TestADeskTakesOverTheBridgeAndHandsItBack(t *testing.T) {
	t.Parallel()
	node, booth, port := console.Listen(t), console.Listen(t), console.FreeAddress(t)
	v := &testInstall{t: t, dir: t.TempDir()}
	text, err := os.ReadFile("../../examples/bridge/lumen.toml")
	if err != nil || os.CopyFS(filepath.Join(v.dir, "shows"), os.DirFS("../../examples/bridge/shows")) != nil {
		t.Fatal("cannot copy the example: ", err)
	}
	// Ports of its own, and no waiting for slow fades.
	changes := strings.NewReplacer("127.0.0.1:6454", node.LocalAddr().String(), "127.0.0.1:5568", port,
		`"5s"`, `"0s"`, `"2s"`, `"0.3s"`)
	v.write("lumen.toml", "studio.listen = 0\n"+changes.Replace(string(text)))
	p := v.run()
	p.awaitLog("the studio is at")
	v.ctl("--zone", "all", "override", "white", "1h") // whatever the time of day

	// Universe 5 has the last washer at address 351, and the lanterns from 401.
	const universeAt, levelsAt = 14, 18
	send := func() {}
	awaitWasher := func(what string, wanted func(washer []byte) bool) {
		t.Helper()
		await(t, node, what, func(packet []byte, _ net.Addr) bool {
			if packet[universeAt] != 5 {
				return false
			}
			send()
			washer, gap, lantern := packet[levelsAt+350:][:6], packet[levelsAt+356:][:44], packet[levelsAt+400:][:2]
			if washer[0] != 255 || washer[5] != 32 || !bytes.Equal(gap, make([]byte, 44)) {
				t.Fatalf("the washer has %v, and the gap after it %v", washer, gap)
			}
			return wanted(washer[1:5]) && lantern[0] > 0
		})
	}
	isWhite := func(rgbw []byte) bool { return rgbw[0] > 0 && rgbw[3] > 0 }
	awaitWasher("the show", isWhite)

	desk, to := console.SACN{Name: "booth", Priority: 100}, netip.MustParseAddrPort(port)
	send = func() { _, _ = booth.WriteToUDPAddrPort(desk.Data(2, append(make([]byte, 69*3), 0, 0, 255)...), to) }
	awaitWasher("the desk's blue", func(rgbw []byte) bool { return bytes.Equal(rgbw, []byte{0, 0, 255, 0}) })
	p.awaitLog("the desk has taken over")
	send()
	said := v.ctl()
	for _, want := range []string{"events: pixels by sacn", "faders: control by sacn at " + port + ", waiting"} {
		if !strings.Contains(said, want) {
			t.Errorf("%q is not in:\n%s", want, said)
		}
	}

	send = func() {}
	_, _ = booth.WriteToUDPAddrPort(desk.End(2), to)
	awaitWasher("the show again", isWhite)
	p.awaitLog("the desk has handed back")
	p.stop(syscall.SIGTERM)
}

// The standby of docs/desks.md for controllers that know no priority.
func TestAStandbyIsSilentUntilTheFirstMachineDies(t *testing.T) {
	t.Parallel()
	first, standby := console.Listen(t), console.Listen(t)
	v := &testInstall{t: t, dir: t.TempDir()}
	v.write("lumen.toml", fmt.Sprintf(`fps = 10
show = "white"
layout.strip = 2
studio.listen = "off"
state = "off"
output = [
  { name = "roof", type = "artnet", address = %q, machine = "north" },
  { name = "heartbeat", type = "sacn", address = %[3]q, universe = 999, pixels = "1", machine = "north" },
  { name = "roof-standby", type = "artnet", address = %[2]q, machine = "south" },
]
desk = [
  { type = "sacn", listen = %[3]q, universe = 999, mode = "release", outputs = "roof-standby", machine = "south" },
]
`, first.LocalAddr(), standby.LocalAddr(), console.FreeAddress(t)))
	north := startOn(v, "north")
	south := startOn(v, "south")
	south.awaitLog("the desk has taken over")
	frames := func(n int) {
		await(t, first, "the first machine", func([]byte, net.Addr) bool { n--; return n <= 0 })
	}
	// sent counts what the standby has sent since the last call.
	sent := func(conn *net.UDPConn) (n int) {
		_, _ = conn.WriteTo([]byte("end"), conn.LocalAddr())
		await(t, conn, "the mark", func(packet []byte, _ net.Addr) bool { n++; return string(packet) == "end" })
		return n - 1
	}
	sent(first)
	frames(3)
	sent(standby)
	frames(5)
	if n := sent(standby); n > 0 && !strings.Contains(south.logged(), "handed back") { // as it may on a stalled machine
		t.Errorf("the standby sent %d packets beside the first machine", n)
	}
	_ = north.cmd.Process.Kill()
	await(t, standby, "light from the standby", func(packet []byte, _ net.Addr) bool { return packet[18] > 0 })
}

// startOn runs a copy of the config as one machine, since an install runs only once from one folder.
func startOn(v *testInstall, machine string) *process {
	own := &testInstall{t: v.t, dir: v.t.TempDir()}
	if err := os.CopyFS(own.dir, os.DirFS(v.dir)); err != nil {
		v.t.Fatal(err)
	}
	return own.run("LUMEN_MACHINE=" + machine)
}
