package main

import (
	"encoding/hex"
	"net"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAReplayGivesTheBytesThatWereSentSkippedFramesIncluded(t *testing.T) {
	t.Parallel()
	v := newTestInstall(t, `fps = 30
show = "drift"
layout.strip = 40
color.dither = true
record = {}
input = [{ name = "presence", smooth = 0.3 }]
rule = [{ input = "presence", above = 0.5, do = "override red 0.3s" }]`)
	v.write("drift.lua", `local x = 0
function frame(t, dt) x = x + dt + math.random() / 10 end
function pixel(p) return wave(x + p.x), inputs.presence, 0.5 end`)
	p := v.run()
	var sent []string
	listen := func(packets int) {
		until := len(sent) + packets
		await(t, v.controller, "frames", func(packet []byte, _ net.Addr) bool {
			sent = append(sent, hex.EncodeToString(packet[ddpHeader:]))
			return len(sent) == until
		})
	}
	p.awaitLog("the studio is at")
	for _, action := range []string{"input presence 1", "brightness 0.6"} {
		if out, err := v.command(append([]string{"ctl"}, strings.Fields(action)...)...).CombinedOutput(); err != nil {
			t.Fatal(err, string(out))
		}
		listen(20)
		_ = p.cmd.Process.Signal(syscall.SIGSTOP)
		time.Sleep(200 * time.Millisecond)
		_ = p.cmd.Process.Signal(syscall.SIGCONT)
	}
	p.awaitLog("playing red")
	listen(40)
	p.stop(syscall.SIGTERM)

	out, err := v.command("render", "--replay", "lumen.journal", "--format", "wire").Output()
	if err != nil || strings.Contains(p.logged(), ", 0 late") {
		t.Fatalf("no frame was skipped, or: %v", err)
	}
	var replayed []string
	for line := range strings.Lines(string(out)) {
		replayed = append(replayed, strings.Fields(line)[4][2*ddpHeader:])
	}
	// On a busy machine a port passes over a frame that it is too slow for, so the replay may have more.
	for i, packet := range slices.Compact(sent) {
		at := slices.Index(replayed, packet)
		if at < 0 {
			t.Fatalf("packet %d of %d is not in the replay", i, len(sent))
		}
		replayed = replayed[at:]
	}
}
