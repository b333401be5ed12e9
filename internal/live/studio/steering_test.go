package studio

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/live/player"
)

// A building's facade is off but for one day that is far away, and its lobby is always on.
const building = `
fps = 10
transition = "cut"
layout.strip = 4
output = [{ bus = "null" }]
site = { latitude = 52.52, longitude = 13.405, timezone = "Europe/Berlin" }
input = [{ name = "presence" }]
zone = [{ name = "lobby", pixels = "3-4", show = "both" }]
scene = [{ name = "both", layer = [{ show = "red" }, { show = "a-green-show-with-a-long-name" }] }]
schedule = [{ play = "red", dates = "2090-12-21", from = "18:00", until = "23:00" }]
`

// A realInstall is a player that plays, with its folder.
type realInstall struct {
	*player.Player
	t   testing.TB
	dir string
}

func serveReal(t testing.TB, text string) (*Server, realInstall) {
	install := realInstall{t: t, dir: t.TempDir()}
	install.write("red.lua", "params = { speed = { default = 1, min = 0, max = 2, step = 0.05 }, "+
		"message = { text = 'Hello' } }\nfunction pixel() return 1, 0, 0 end")
	install.write("a-green-show-with-a-long-name.lua", "function pixel() return 0, 1, 0 end")
	cfg := must(config.Parse(filepath.Join(install.dir, config.DefaultName), text))
	install.Player = must(player.New(cfg, player.Options{Log: slog.New(slog.DiscardHandler)}))
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { _ = install.Run(ctx) })
	t.Cleanup(func() {
		stop()
		running.Wait()
		install.Close()
	})
	return serve(t, must(cfg.Studio.At("127.0.0.1:0")), install.Player), install
}

func (in realInstall) write(name, text string) {
	if err := os.WriteFile(filepath.Join(in.dir, name), []byte(text), 0o600); err != nil {
		in.t.Fatal(err)
	}
}

func (in realInstall) do(words string) {
	if err := in.Do(must(control.Parse(control.Words(words)...))); err != nil {
		in.t.Fatal(err)
	}
}

func (in realInstall) comesTo(what string, holds func(s control.Status) bool) {
	in.t.Helper()
	eventually(in.t, what, func() bool { return holds(in.Status()) })
}

// tabTo presses Tab until an element has the focus, and then types.
func (p tab) tabTo(selector, keys string) {
	p.t.Helper()
	p.until(fmt.Sprintf("$(%q).checkVisibility()", selector))
	const before = `{
		const stops = [...document.querySelectorAll("a, button, input, select, summary, [tabindex]")]
			.filter((stop) => stop.checkVisibility() && !stop.disabled);
		stops[stops.indexOf($(%q)) - 1]?.focus();
		return true;
	}`
	must(evaluate[bool](p, fmt.Sprintf(before, selector)))
	for presses := 0; !must(evaluate[bool](p, fmt.Sprintf("document.activeElement === $(%q)", selector))); presses++ {
		if presses == 10 { // a date and time has several stops
			p.t.Fatalf("Tab does not lead to %s", selector)
		}
		p.do(chromedp.KeyEvent(kb.Tab))
	}
	p.do(chromedp.KeyEvent(keys))
}

func phone() chromedp.Action[chromedp.Void] {
	return chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch)
}

func testZonesAndLooks(t *testing.T, browser chromium) {
	server, install := serveReal(t, building)
	install.do("zone lobby override red 4h")
	install.do("zone lobby override off 1h")
	p := openTab(t, browser, server.URL(), desk())
	p.reads("#why", "No entry of the schedule is open.")
	p.reads("#dark", "Off until")
	p.tabTo("#zones [value=lobby]", kb.Enter)
	p.reads("#upcoming", "Next: red at")
	p.tabTo("#overrides button", kb.Enter)
	p.reads("#playing", "red")
	p.do(chromedp.KeyEvent(kb.Enter)) // the focus has moved to the override below
	p.reads("#playing", "both")
	p.tabTo("#zone-brightness", kb.ArrowLeft)
	p.tabTo("#opacity-2", kb.Home)
	p.tabTo("#input-presence", kb.End)
	p.tabTo("#sound summary", kb.Enter)
	p.tabTo("#input-audio-bass", kb.End)
	install.comesTo("the sliders' values", func(s control.Status) bool {
		return s.Brightness == 1 && s.Zones[1].Brightness == 0.99 && s.Zones[1].Layers[1].Opacity == 0 &&
			s.Inputs[0].Value == 1 && s.Audio != nil && s.Audio.Bass == 1
	})
	p.tabTo("#stop-faking", kb.Enter)

	p.tabTo("#open-looks", kb.Enter+"just red"+kb.Enter)
	p.tabTo(`[aria-label="Rename just-red"]`, kb.Enter+"plain"+kb.Enter)
	p.tabTo(`[aria-label="Delete plain"]`, kb.Enter)
	p.tabTo(`[aria-label="Restore plain"]`, kb.Enter)
	p.reads("#look-list", "plain")
	p.do(chromedp.KeyEvent(kb.Escape))
	p.tabTo("#zone-blackout", kb.Enter)
	p.tabTo("#next", kb.Enter)
	install.comesTo("the lobby's next", func(s control.Status) bool {
		return s.Zones[1].Playing == "plain" && s.Zones[1].Blackout && !s.Blackout && !s.AudioFaked
	})
	p.reads("#resume", "Back to default")
	p.tabTo("#zones [value=main]", kb.Enter)
	p.tabTo(".card[value=plain]", kb.Enter)
	p.reads("#resume", "Back to schedule")
	p.shows(p.locate(1), 0)
}

func testWeek(t *testing.T, browser chromium) {
	server, install := serveReal(t, building)
	p := openTab(t, browser, server.URL(), desk())
	p.tabTo("#week-toggle", kb.Enter)
	p.reads("#days", "both")
	must(evaluate[string](p, `$("#moment").value = "2090-12-21T12:00"`))
	p.tabTo("#moment-form button", kb.Enter)
	p.reads("#days", "↓15:5")
	facade := p.locate(1)
	p.tabTo(`[aria-label="Thu 21 Dec, main: red, 18:00–23:00"]`, kb.Enter)
	p.reads("#previewing", "Thu 21 Dec 18:00")
	p.shows(facade, 0)
	if rgb, _ := install.Picture(nil); rgb[0] != 0 {
		t.Errorf("during the preview the lights are %v", rgb)
	}
	install.do("show a-green-show-with-a-long-name")
	p.tabTo("#back-to-live", kb.Enter)
	p.shows(facade, 1)
}

func testPlainInstallOnAPhone(t *testing.T, browser chromium) {
	server, install := serveReal(t, "fps = 10\nshow = 'red'\nlayout.strip = 4")
	p := openTab(t, browser, server.URL(), phone())
	p.until(`$(".card[value=red] img")`)
	install.write("red.lua", "function pixel(")
	p.reads("#problems", "The old version of red plays on.")
	p.until(`getComputedStyle($(".card[value=red] .screen"), "::after").content.includes("old version plays on")`)

	p.do(chromedp.Tap("nav [value=controls]"))
	p.until(`["#zones", "#zone", "#week-tab", "#inputs", "#desks", "#resume", "#opacity-1"]` +
		`.every((id) => !$(id).checkVisibility())`)
	p.tabTo(`[aria-label="speed, exact value"]`, "0.33"+kb.Enter)
	install.comesTo("0.33", func(s control.Status) bool {
		return strings.Contains(fmt.Sprint(s.Layers[0].Params), " 0.33 ")
	})
	install.do("override aurora 24h")
	p.reads("#reason", "override until")
	p.until(`["#playing", "#reason"].every((id) => $(id).scrollWidth === $(id).clientWidth) && ` +
		`document.documentElement.scrollWidth === 360`)
}

func testStaffPage(t *testing.T, browser chromium) {
	server, install := serveReal(t, "fps = 10\nshow = 'off'\nlayout.strip = 4\n"+withToken()+
		strings.Replace(staffConfig, "show rings", "show red", 1))
	p := openTab(t, browser, server.URL(), phone())
	p.press("#token", staffToken+kb.Enter)
	p.reads("#controls", "does not use this")
	p.tabTo("#control-1", kb.Enter)
	p.until(`$("#control-1").ariaPressed === "true" && $("#control-4").value === "Hello"`)
	p.tabTo("#control-4", "<b>Hi</b>"+kb.Enter)
	p.tabTo("#control-3", kb.End)
	install.comesTo("the message and the speed", func(s control.Status) bool {
		return s.Layers[0].Params[0].Value == "2" && s.Layers[0].Params[1].Value == "<b>Hi</b>"
	})
	p.until(`document.documentElement.scrollWidth === 360`)
	p.tabTo("#sign-out button", kb.Enter)
	p.until(`$("#token")`)
}
