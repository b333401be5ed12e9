package player

import (
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/testkit/fakeclock"
)

func TestAnEditedAddressIsApplied(t *testing.T) {
	r := newRig(t, "", "")
	for _, first := range []bool{true, false} {
		controller, err := net.ListenPacket("udp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer controller.Close()
		text := fmt.Sprintf("show = 'one'\noutput = [{ type = 'ddp', address = '%s' }]", controller.LocalAddr())
		if first {
			r.write(config.DefaultName, text)
			r.boot(noon)
		} else {
			r.edit(text)
		}
		r.until("a packet", func() bool {
			_ = controller.SetReadDeadline(time.Now().Add(10 * time.Millisecond))
			_, _, err := controller.ReadFrom(make([]byte, 1500))
			return err == nil
		})
	}
}

func TestEachPartOfTheSetupStartsTheShowAfresh(t *testing.T) {
	r := newRig(t, "show = 'dice'\nseed = 1", "")
	r.write("dice.lua", "local red = math.random()\nfunction pixel(p) return red * (p.x + 1) / 2, 0, 0 end")
	r.boot(noon)
	text := "show = 'dice'\nseed = 1" + hardware
	for _, edit := range [][2]string{{"seed = 1", "seed = 2"}, {"gamma = 1", "gamma = 2"}, {"strip = 4", "ring = 4"}} {
		before := r.red()
		text = strings.Replace(text, edit[0], edit[1], 1)
		r.edit(text)
		edited := r.red()
		if fresh := r.boot(noon).red(); edited == before || edited != fresh {
			t.Errorf("%s: the light went from %v to %v, and is %v after a restart", edit[1], before, edited, fresh)
		}
	}
}

func TestEachKeyOfALayerIsApplied(t *testing.T) {
	text := "[[layer]]\nshow = 'one'\n[[layer]]\nshow = 'three'\n" +
		"opacity = 1\nblend = 'normal'\ngroup = '1'\nparams.red = 0.4"
	r := newRig(t, "", text).boot(noon)
	for _, edit := range [][3]string{
		{"0.4", "0.6", "[0.60 0.10 0.10 0.10]"}, {"opacity = 1", "opacity = 0.5", "[0.35 0.10 0.10 0.10]"},
		{"normal", "add", "[0.40 0.10 0.10 0.10]"}, {"'1'", "'2'", "[0.10 0.40 0.10 0.10]"},
		{"'one'", "'two'", "[0.20 0.50 0.20 0.20]"},
	} {
		text = strings.Replace(text, edit[0], edit[1], 1)
		r.edit(hardware + text)
		r.wantReds(edit[2])
	}
}

func TestAnEditedShowsFolderIsApplied(t *testing.T) {
	r, other := newRig(t, "show = 'one'", "").boot(noon), newRig(t, "", "")
	other.write("one.lua", steady(0.9))
	r.edit(fmt.Sprintf("show = 'one'\nshows = %q", other.dir) + hardware)
	r.skip(0)
	r.want(0.9, control.ByConfig)
}

func TestAConfigSavedDuringTheStartIsNotMissed(t *testing.T) {
	r := newRig(t, "show = 'one'", "")
	cfg, err := config.Load(filepath.Join(r.dir, config.DefaultName))
	if err != nil {
		t.Fatal(err)
	}
	r.write(config.DefaultName, "show = 'three'"+hardware)
	r.clock = fakeclock.New(at(noon))
	r.Player, err = New(cfg, Options{Clock: r.clock, Log: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	r.skip(0)
	r.want(0.3, control.ByConfig)
}

func TestTheFallbackAndAPlaylistKeepTheScheduledBrightness(t *testing.T) {
	r := newRig(t, "fallback = 'three'", `
[[playlist]]
name = "all"
item = [{ play = "two", brightness = 0.5, duration = "1m" }, { play = "broken", duration = "24h" }]
[[schedule]]
play = "all"
from = "12:00"
brightness = 0.5
[site]
timezone = "UTC"`)
	r.write("broken.lua", "function pixel(")
	r.boot(noon).want(0.05, control.BySchedule)
	r.skip(time.Minute)
	r.want(0.15, control.ByFallback)
}

func TestAParameterSetJustBeforeAChangeReachesTheWaitingScene(t *testing.T) {
	r := newRig(t, "show = 'all'\ntransition = 'cut'", `
[[playlist]]
name = "all"
item = [{ play = "one", duration = "2s" }, { play = "one", brightness = 0.5 }]`).boot(noon)
	r.play(1500 * time.Millisecond)
	r.do("param red 0.8")
	r.play(time.Second)
	r.want(0.4, control.ByConfig)
}

func TestAChangeThatWasWaitingIsLoadedAgainAfterAnEdit(t *testing.T) {
	const sections = "[[playlist]]\nname = 'all'\nshows = ['one', 'winter']\nduration = 4\n"
	r := newRig(t, "show = 'all'\ntransition = 'cut'", sections+winter).boot(noon)
	r.play(3200 * time.Millisecond)
	edited := strings.Replace(winter, "three", "two", 1)
	r.write(config.DefaultName, "show = 'all'\ntransition = 'cut'"+hardware+sections+edited)
	r.director.file.touched.Store(true)
	r.play(1500 * time.Millisecond)
	r.want(0.2, control.ByConfig)
}

func TestAChoiceDuringAPauseShowsAtOnce(t *testing.T) {
	r := newRig(t, "show = 'one'", lobby).boot(noon)
	r.do("pause")
	r.do("show two")
	r.do("zone lobby brightness 0.5")
	r.wantReds("[0.20 0.20 0.15 0.15]")
	r.edit("show = 'one'" + strings.Replace(hardware, "strip = 4", "strip = 5", 1) + lobby)
	r.wantReds("[0.20 0.20 0.15 0.15 0.20]")
}
