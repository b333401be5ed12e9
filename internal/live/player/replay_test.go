package player

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/testkit/console"
	"github.com/lumen-lights/lumen/output"
)

// sensitive depends on all that a frame can: state, dt, random numbers, the clock, parameters, inputs and sound.
const sensitive = `
params = { gain = { default = 1, min = 0, max = 2 }, on = { default = false },
  kick = { trigger = function() x = 0.9 end } }
x = 0
function frame(t, dt) x = (x + dt * params.gain + math.random() / 50 + audio.bands[3] / 9) % 1 end
function pixel(p, t)
  return x * p.x, inputs.presence + (params.on and 0.2 or 0), select(3, clock.time()) / 60 + (audio.onset and 0.3 or 0)
end`

const eventful = `
fps = 20
sync = %[1]v
layout.strip = 6
color.dither = true
output = [{ bus = "null" }]
supply = [{ max_ma = 120 }]
zone = [{ name = "lobby", pixels = "5-6", show = "sensitive" }]
playlist = [{ name = "all", shows = ["sensitive", "two"], duration = 3, transition = "wipe", transition_time = 2.3 }]
schedule = [{ play = "all", from = "11:00", until = "12:00:20" },
  { play = "sensitive", from = "12:00:20", brightness = 0.7 }]
input = [{ name = "presence", smooth = 0.5, timeout = 2 }]
rule = [{ input = "presence", above = 0.5, do = ["zone lobby override one 2s", "brightness 0.8"] }]
site.timezone = "UTC"
[record]
[[desk]]
type = "sacn"
listen = %[2]q
pixels = "2-6"
universe_size = 9
fade = 0.7
[[desk]]
type = "sacn"
listen = %[2]q
universe = 3
mode = "control"
channel = [{ set = "brightness" }, { set = "param gain" }, { set = "input presence" }, { shows = ["one", "all"] }]
`

type noise struct{ *rand.Rand }

func (n noise) Measure(dst *engine.Audio) { dst.Bands[2], dst.Onset = n.Float64(), n.IntN(9) == 0 }

// sent is the codes of one frame.
func (r *rig) sent() (text string) {
	for pixel := range r.Layout().Len() {
		for _, codes := range r.Codes(pixel + 1) {
			text += fmt.Sprint(codes.Level, "/", *codes.Dot, " ")
		}
	}
	return fmt.Sprint(r.frame, ": ", text)
}

func replayed(t *testing.T, cfg *config.Config, job offline.Job) (frames []string) {
	t.Helper()
	err := offline.Render(cfg, job, offline.Observer{Update: func(_ int, f *output.Frame, _ []output.Transfer) error {
		text := fmt.Sprint(f.Number, ": ")
		for i, level := range f.Levels {
			text += fmt.Sprint(level, "/", f.Dots[i], " ")
		}
		frames = append(frames, text)
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return frames
}

func TestAReplayGivesTheCodesOfTheLiveRunWhateverHappened(t *testing.T) {
	for seed := range uint64(4) {
		m := &meddler{rig: newRig(t, "", ""), random: rand.New(rand.NewPCG(seed, 1))}
		m.write("sensitive.lua", sensitive)
		m.write(config.DefaultName, fmt.Sprintf(eventful, seed%2 == 1, console.FreeAddress(t)))
		var live []string
		for range 2 { // the second start has saved settings, and adds to the journal
			m.boot("2026-12-20 12:00:04")
			live = append(live, m.sent())
			m.Inputs().SetSound(noise{rand.New(rand.NewPCG(seed, 2))})
			desk := m.operator()
			for range 400 {
				if universe := 1 + m.random.IntN(40); universe <= 3 {
					levels := binary.LittleEndian.AppendUint64(nil, m.random.Uint64()&^0xe0000000)
					desk.send([][]byte{desk.Data(universe, levels...), desk.End(universe)}[m.random.IntN(5)/4])
				}
				if m.random.IntN(8) == 0 {
					_ = m.try(m.pick("", "zone lobby ") + m.pick(m.anyAction(), "pause off", "next", "param gain 1.7",
						"param on toggle", "trigger kick", "input presence 1", "input presence 0.3", "show sensitive"))
				}
				m.advance([]int64{1, 1, 1, 1, 1, 1, 2, 30}[m.random.IntN(8)])
				live = append(live, m.sent())
				m.fireRules()
				desk.answer()
				if m.random.IntN(3) == 0 {
					m.round()
				}
			}
		}
		cfg := m.Config()
		m.stop()
		job := offline.Job{Replay: cfg.Record.Path, Warn: func(text string) { t.Error(text) }}
		got := replayed(t, cfg, job)
		for i := range live {
			if len(got) != len(live) || got[i] != live[i] {
				t.Fatalf("seed %d: of %d frames, %d came back. Number %d is\n%s, want\n%s",
					seed, len(live), len(got), i, got[min(i, len(got)-1)], live[i])
			}
		}
		job.From, job.Frames = 25, 100
		if got := replayed(t, cfg, job); !slices.Equal(got, live[500:600]) {
			t.Errorf("seed %d: a stretch differs", seed)
		}
	}
}

func TestAnExcerptStartsFromWhatWasOn(t *testing.T) {
	desk := deskAt(console.FreeAddress(t), "pixels = '2'\nfade = 20\ntimeout = 60")
	r := newRig(t, "fps = 10\nshow = 'one'", lobby+"[record]\n"+desk).boot(noon).operator()
	r.send(r.Data(1, 10, 200, 90))
	r.do("show two")
	r.do("param red 0.8")
	r.do("zone lobby brightness 0.5")
	r.play(10 * time.Second)
	r.do("override one 1h")
	r.play(500 * time.Millisecond)
	want, cfg := r.sent(), r.Config()
	r.play(5 * time.Second)
	r.stop()

	var excerpt bytes.Buffer
	job := offline.Job{Replay: cfg.Record.Path, Date: at(noon).Add(10 * time.Second), From: 0.5, Frames: 3}
	if err := offline.Excerpt(&excerpt, job); err != nil {
		t.Fatal(err)
	}
	r.write("part.journal", excerpt.String())
	warnings := ""
	job = offline.Job{Replay: filepath.Join(r.dir, "part.journal"), Warn: func(text string) { warnings += text }}
	if got := replayed(t, cfg, job); len(got) != 3 || got[0] != want || !strings.Contains(warnings, "afresh") {
		t.Errorf("got %q, want %q; warnings: %s", got, want, warnings)
	}
}

func TestARecordedFrameDoesNotAllocate(t *testing.T) {
	r := newRig(t, "show = 'white'\nstate = 'off'", "[[input]]\nname = 'x'\n[record]\nfile = 'a.journal'").boot(noon)
	r.skip(0)
	least := 1.0
	for range 10 {
		least = min(least, testing.AllocsPerRun(50, func() { r.advance(1) }))
	}
	r.stop()
	if info, err := os.Stat(filepath.Join(r.dir, "a.journal")); least != 0 || err != nil || info.Size() > 2000 {
		t.Errorf("%v allocations; %v, %v", least, info, err)
	}
}

func TestARuleActsAlikeLiveAndOfflineAndInputsAreNotSaved(t *testing.T) {
	r := newRig(t, "fps = 10\nshow = 'sense'", `
[[input]]
name = "presence"
[[rule]]
input = "presence"
above = 0.5
do = ["override three 3s", "param red 0.9", "brightness 50%"]`)
	r.write("sense.lua", "function pixel() return inputs.presence, 0, 0 end")
	r.boot(noon)
	live := []float64{r.red()}
	for frame := 1; frame < 60; frame++ {
		if frame == 10 {
			r.do("input presence 7")
		}
		r.advance(1)
		live = append(live, r.red())
		r.fireRules()
		r.round()
	}
	var rendered []float64
	job := offline.Job{Frames: 60, Date: at(noon), Inputs: []offline.Event{{Frame: 10, Name: "presence", Value: "7"}}}
	err := offline.Render(r.Config(), job, offline.Observer{Light: func(_ int64, light *colorspace.Light) error {
		rendered = append(rendered, float64(light.R[0]))
		return nil
	}})
	// The moment of a change depends on when the player's round comes, so compare where nothing is changing.
	for frame, want := range map[int]string{9: "0.00", 10: "1.00", 30: "0.45", 59: "0.50"} {
		if err != nil || fmt.Sprintf("%.2f", live[frame]) != want || fmt.Sprintf("%.2f", rendered[frame]) != want {
			t.Errorf("frame %d is %v live and %v offline, want %s: %v", frame, live[frame], rendered, want, err)
		}
	}
	r.boot("2026-12-20 13:00:00").want(0, control.ByConfig)
}
