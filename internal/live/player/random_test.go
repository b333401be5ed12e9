package player

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/install/plan"
	"github.com/lumen-lights/lumen/internal/live/loader"
)

// A meddler does to a rig whatever people and clocks can. The shows' red tells them apart, and their green is a
// parameter to play with.
type meddler struct {
	*rig
	random *rand.Rand
	broken bool
	did    []string
}

func (m *meddler) pick(choices ...string) string { return choices[m.random.IntN(len(choices))] }

func (m *meddler) writeShows() {
	for i, name := range []string{"one", "two", "three"} {
		m.write(name+".lua", fmt.Sprintf(`params = { red = { default = 0.%d, min = 0, max = 1 },
  green = { default = 0, min = 0, max = 1 } }
function pixel() return params.red, params.green, 0 end`, i+1))
	}
}

func (m *meddler) anyAction() string {
	name := m.pick("one", "two", "three", "off", "all", "winter")
	return m.pick("show "+name, "override "+name+" 3s", "override "+name+" 2h",
		"resume", "resume", "pause toggle", "step",
		"param green "+m.pick("0", "0.5"), "brightness "+m.pick("0.5", "1"), "blackout "+m.pick("on", "off", "off"))
}

func (m *meddler) anyConfig() string {
	return fmt.Sprintf(`fps = %s
sync = %s
show = %q
fallback = %q
transition = %q
layout.strip = %s
color.gamma = 1
output = [{ bus = "null", name = %q }]
playlist = [{ name = "all", shows = ["one", "two", "off", "three"], duration = "7s", shuffle = true }]
%s%s`, m.pick("10", "10", "25", "1"), m.pick("false", "false", "true"),
		m.pick("one", "two", "all"), m.pick("", "three", "all"),
		m.pick("fade", "wipe", "cut"),
		m.pick("4", "4", "5"), m.pick("a", "a", "b"), m.pick("", winter), m.pick("", nightly))
}

func (m *meddler) meddle() {
	did := m.pick("act", "act", "act", "play", "play", "skip", "step the clock", "edit", "edit", "break", "check")
	switch did {
	case "act":
		did = m.anyAction()
		_ = m.try(did) // it may name what is broken or not there
	case "play":
		m.play(time.Duration(m.random.IntN(3000)) * time.Millisecond)
	case "skip":
		m.advance(m.random.Int64N(100_000))
	case "step the clock":
		did = m.pick("1970-01-01 00:00:00", "2026-12-31 17:59:59", "2026-12-31 21:59:59",
			"2026-12-31 22:59:58", "2031-06-01 01:59:59")
		m.stepClock(at(did))
	case "edit":
		did = m.anyConfig() + m.pick("", "", "", "", "half a line")
		m.write(config.DefaultName, did)
		m.director.file.touched.Store(true)
		m.round()
		m.advance(int64(m.fps()/4 + 1))
		m.round()
	case "break":
		did, m.broken = m.pick("one", "two", "three")+".lua", true
		m.write(did, m.pick("", "function pixel(", "function pixel() error('no') end"))
	case "check":
		m.check()
	}
	m.did = append(m.did, did)
}

func (m *meddler) wanted() (catalog.Selection, control.Reason) {
	z := m.director.zones[0]
	decision := plan.Decide(z.cfg, z.Claims, m.renderer.Time().Moment(m.frame))
	return decision.Wanted, decision.Reason
}

// check ends what may rightly keep the plan off the lights, and waits for a selection that has been on for a while.
func (m *meddler) check() {
	m.do("pause off")
	if m.broken {
		m.writeShows()
		m.skip(0)
		m.skip(loader.LastRetry)
		m.broken = false
	}
	selection, reason := m.wanted()
	for steady := 0; steady < 3; steady++ {
		m.play(time.Second)
		before := selection
		selection, reason = m.wanted()
		if !selection.Same(before) {
			steady = -1
		}
	}
	red := map[string]float64{"one": 0.1, "two": 0.2, "three": 0.3, "winter": 0.3}[selection.Play]
	for _, setting := range selection.Params {
		red, _ = strconv.ParseFloat(setting.Value, 64)
	}
	status := m.Status()
	red *= selection.Brightness * status.Brightness
	if status.Blackout {
		red = 0
	}
	if math.Abs(m.red()-red) > 1e-4 || status.Reason != reason || len(m.reds()) != m.Config().Layout.Len() {
		m.t.Fatalf("the light is %.4f by %s, want %v for %s by %s, after %q; log:\n%s",
			m.red(), status.Reason, red, selection.Play, reason, m.did, &m.logged)
	}
}

// Each open show has a goroutine that watches its file, so a scene that is never closed shows in their number.
func TestTheLightSettlesOnThePlanWhateverHappens(t *testing.T) {
	seed, rounds := uint64(0), 3
	if testing.Short() {
		rounds = 1
	}
	expectNoMoreGoroutines(t, func() {
		for range rounds {
			seed++
			m := &meddler{rig: newRig(t, "", ""), random: rand.New(rand.NewPCG(seed, 0))}
			m.writeShows()
			m.write(config.DefaultName, m.anyConfig())
			m.boot("2026-12-31 21:59:55")
			m.director.file.close() // meddle takes the watcher's place
			for range 80 {
				m.meddle()
			}
			m.check()
			m.stop()
		}
	})
}

// This is for the race detector.
func TestARunningPlayerCanBeUsedFromAnyGoroutine(t *testing.T) {
	o := startOrdeal(t, 100)
	var users sync.WaitGroup
	defer users.Wait()
	done := make(chan struct{})
	defer close(done)
	actions := &meddler{random: rand.New(rand.NewPCG(1, 0))}
	var light colorspace.Light
	for _, use := range []func(){
		func() { _ = o.try(actions.anyAction()) },
		func() { _ = o.try("param red 0.5") },
		func() { _, _ = o.Status(), o.Playables() },
		func() { o.Measured(&light) },
		func() {
			if codes := o.Codes(60); len(codes) != 0 && len(codes) != 3 {
				t.Errorf("pixel 60 was sent %v", codes)
			}
		},
	} {
		users.Go(func() {
			for {
				select {
				case <-done:
					return
				case <-time.After(5 * time.Millisecond):
					use()
				}
			}
		})
	}
	for _, fps := range []int{200, 50, 50} {
		o.pixels += 10
		o.writeConfig(fmt.Sprint("fps = ", fps))
		o.await("a new layout", func(s control.Status) bool { return s.Pixels == o.pixels && s.FPS == fps })
		rendered := o.Status().Rendered
		o.await("more frames", func(s control.Status) bool { return s.Rendered > rendered+5 })
	}
}
