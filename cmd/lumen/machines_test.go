//go:build unix

package main

import (
	"bytes"
	"fmt"
	"net"
	"syscall"
	"testing"
)

const syncedFPS = 30

// stamped returns a show whose first two pixels give the frame number, four bits in each channel: few enough
// to come through dither and a cross-fade.
func stamped(colour string) string {
	return `
local function digit(t, n) return (math.floor(math.floor(t * 30 + 0.5) / 16 ^ n) % 16 + 0.5) / 16 end
function pixel(p, t)
  if p.i <= 2 then return digit(t, 3 * p.i - 3), digit(t, 3 * p.i - 2), digit(t, 3 * p.i - 1) end
  return ` + colour + `
end`
}

func stampOf(levels []byte) (frame int) {
	for n, level := range levels[:6] {
		frame |= int(level>>4) << (4 * n)
	}
	return frame
}

// compareMachines starts one process, and a second a while later. It tells verdict, for each frame that both
// have sent, whether they agree, until that has seen enough.
func compareMachines(t *testing.T, keys string, verdict func(frame int, agree bool) (enough bool)) {
	v := newTestInstall(t, "sync = true\nfps = 30\nlayout.strip = 200\ncolor.dither = true\n"+keys)
	v.write("waves.lua", stamped("hsv(p.x + t * 0.3, 1, wave(p.x * 3 - t) ^ 3)"))
	v.write("swell.lua", stamped("0.2 * wave(t + p.x), math.abs(math.sin(t * 7 + p.i)), p.x"))
	v.run("LUMEN_MACHINE=north")
	packets := 0
	await(t, v.controller, "the first machine", func([]byte, net.Addr) bool { packets++; return packets > syncedFPS/2 })
	v.run("LUMEN_MACHINE=south")

	type sent struct {
		by     string
		levels []byte
	}
	frames, pictures := map[int]sent{}, map[string]bool{}
	await(t, v.controller, "enough frames from both machines", func(packet []byte, from net.Addr) bool {
		this := sent{from.String(), packet[ddpHeader:]}
		frame := stampOf(this.levels)
		other, seen := frames[frame]
		frames[frame], pictures[string(this.levels[6:])] = this, true
		return seen && other.by != this.by && verdict(frame, bytes.Equal(this.levels, other.levels))
	})
	if len(pictures) < syncedFPS {
		t.Errorf("only %d different pictures were compared", len(pictures))
	}
}

func TestAMachineThatJoinsLateSendsTheSameBytes(t *testing.T) {
	t.Parallel()
	compared := 0
	compareMachines(t, "show = 'waves'", func(frame int, agree bool) bool {
		if !agree {
			t.Errorf("frame %d differs", frame)
		}
		compared++
		return compared == 2*syncedFPS
	})
}

// A machine too busy to load the next show in time makes that one change late, so this waits for an unbroken run.
func TestMachinesGoThroughAPlaylistTogether(t *testing.T) {
	t.Parallel()
	const playlist = `show = "both"
playlist = [{ name = "both", shows = ["waves", "swell"], duration = "1s", transition_time = "0.6s" }]`
	run := 0
	compareMachines(t, playlist, func(_ int, agree bool) bool {
		run++
		if !agree {
			run = 0
		}
		return run > 2*syncedFPS // longer than the playlist, so both changes were in it
	})
}

func TestEachMachineDrivesItsOwnOutputs(t *testing.T) {
	t.Parallel()
	v := newTestInstall(t, "")
	v.write("lumen.toml", fmt.Sprintf(`show = "red"
layout.strip = 3
studio.listen = "off"
output = [
  { type = "ddp", address = "%s", pixels = "1", machine = "north" },
  { type = "ddp", address = "%[1]s", pixels = "2-3", machine = "South.example" },
]`, v.controller.LocalAddr()))
	for machine, pixels := range map[string]int{"NORTH": 1, "south": 2} {
		p, packets := v.run("LUMEN_MACHINE="+machine), 0
		await(t, v.controller, "a few frames", func(packet []byte, _ net.Addr) bool {
			if len(packet) != ddpHeader+3*pixels {
				t.Fatalf("%s sent %x", machine, packet)
			}
			packets++
			return packets == 5
		})
		p.stop(syscall.SIGTERM)
		v.lastLevels()
	}
}
