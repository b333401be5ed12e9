package studio

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/accessibility"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/control"
)

func TestPage(t *testing.T) {
	t.Parallel()
	browser := startChromium(t)
	for name, test := range map[string]func(*testing.T, chromium){
		"lights":          func(t *testing.T, browser chromium) { testLights(t, browser, "#sprites") },
		"orbit":           testOrbit,
		"controls":        testControls,
		"text":            testText,
		"problems":        testProblems,
		"reconnect":       testReconnect,
		"phone":           testPhone,
		"zones and looks": testZonesAndLooks,
		"week":            testWeek,
		"plain":           testPlainInstallOnAPhone,
		"staff":           testStaffPage,
		"desk":            testDeskPanel,
		"sound":           testSoundPanel,
	} {
		t.Run(name, func(t *testing.T) { test(t, browser) })
	}
}

func TestPageWithoutWebGL(t *testing.T) {
	t.Parallel()
	testLights(t, startChromium(t, chromedp.Flag("disable-3d-apis", true)), "#discs")
}

// stillInstall has a red first pixel, a green second one, and the rest blue.
func stillInstall(l *layout.Layout) *fakeInstall {
	install := newFakeInstall(l)
	install.paint = func(index int, _ int64) (rgb [3]byte) {
		rgb[min(index, 2)] = 255
		return rgb
	}
	return install
}

func testLights(t *testing.T, browser chromium, canvas string) {
	install := stillInstall(grid(t, 4, 2))
	p := openTab(t, browser, serve(t, settings(t, ""), install).URL(), desk())
	p.reads("#caption", "8 pixels")
	p.until(fmt.Sprintf(`$(%q).checkVisibility()`, canvas))
	first, last := p.locate(1), p.locate(8)
	if span := last.Sub(first); span.X <= 0 || span.X/3 < span.Y-1 || span.X/3 > span.Y+1 {
		t.Fatalf("a 4 by 2 grid runs from %v to %v", first, last)
	}
	p.shows(first, 0)
	p.shows(last, 2)
	install.change(func() { install.paint = func(int, int64) [3]byte { return [3]byte{0, 255, 0} } })
	p.shows(last, 1)
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, float64(first.X), float64(last.Y)))
	p.reads("#probe", "facade R\t1005\t127")
	p.reads("#probe", "wash A\t9\t–\tuniverse 2, channel 41")
}

func testOrbit(t *testing.T, browser chromium) {
	cube := stillInstall(must(layout.Cube(2, 2, 2, layout.Wiring{})))
	p := openTab(t, browser, serve(t, settings(t, ""), cube).URL(), desk())
	p.until(`$("#view-3d").ariaPressed === "true"`)
	home := p.locate(1)
	if above := p.locate(5); above.Y >= home.Y {
		t.Errorf("the upper layer is at %v, and the lower at %v", above, home)
	}
	for name, move := range map[string]func(){
		"keys":  func() { p.press("#stage", strings.Repeat(kb.ArrowRight, 4)) },
		"mouse": func() { p.do(chromedp.DragAndDropXY(400, 200, 500, 200, 2)) },
	} {
		move()
		if p.locate(1) == home {
			t.Errorf("the %s did not turn the cube", name)
		}
		p.press("#stage", "0")
		if p.locate(1) != home {
			t.Errorf("0 did not undo the %s", name)
		}
	}
}

func testControls(t *testing.T, browser chromium) {
	install := stillInstall(grid(t, 4, 2))
	install.status.Reason = control.ByHand
	p := openTab(t, browser, serve(t, settings(t, ""), install).URL(), desk())
	p.until(`$(".card[value=rings] img").naturalWidth === 32 && $(".card[value=broken]").matches(".broken")`)
	p.press("#duration", kb.ArrowDown)
	var want []control.Action
	for _, step := range []struct {
		selector, keys string
		action         control.Action
	}{
		{".card[value=fire]", kb.Enter, control.Action{Verb: control.Override, Name: "fire", Value: "1m"}},
		{"#resume", kb.Enter, control.Action{Verb: control.Resume}},
		{"#param-1-speed", kb.ArrowRight, control.Action{Verb: control.Param, Name: "speed", Value: "1.5", Layer: 1}},
		{"#param-1-mirror", " ", control.Action{Verb: control.Param, Name: "mirror", Value: "true", Layer: 1}},
		{"#param-1-mood", kb.ArrowDown, control.Action{Verb: control.Param, Name: "mood", Value: "wild", Layer: 1}},
		{"#param-1-flash", kb.Enter, control.Action{Verb: control.Trigger, Name: "flash", Layer: 1}},
		{"#brightness", kb.ArrowLeft, control.Action{Verb: control.Brightness, Value: "0.99"}},
		{"#pause", kb.Enter, control.Action{Verb: control.Pause, Value: "toggle"}},
		{"#stage", ".", control.Action{Verb: control.Step}},
		{"#blackout", kb.Enter, control.Action{Verb: control.Blackout, Value: "toggle"}},
	} {
		p.press(step.selector, step.keys)
		want = append(want, step.action)
		eventually(t, fmt.Sprint(step.action), func() bool { return slices.Equal(install.done(), want) })
	}
	// The fake took the blackout and ignored the rest, and the page must show just that.
	p.until(`$("#blackout").ariaPressed === "true" && ` +
		`$("#param-1-speed").value === "1" && !$("#param-1-mirror").checked`)

	controls := 0
	tree := must(chromedp.Call(p.ctx, accessibility.GetFullAXTree, accessibility.GetFullAXTreeParams{}))
	isFocusable := func(property *accessibility.Property) bool { return property.Name == "focusable" }
	for _, node := range tree.Nodes {
		if slices.ContainsFunc(node.Properties, isFocusable) {
			controls++
			if node.Name == nil || len(node.Name.Value) <= len(`""`) {
				t.Errorf("a %s has no accessible name", node.Role.Value)
			}
		}
	}
	if controls < 20 {
		t.Errorf("only %d controls take the focus", controls)
	}
}

func testProblems(t *testing.T, browser chromium) {
	const markup = `<b id="injected">&amp;</b>`
	install := stillInstall(grid(t, 4, 2))
	install.playables = []control.Playable{{Name: markup, About: markup}, {Name: "nosuch"}}
	install.status.Playing, install.status.ConfigError = markup, "lumen.toml:3: "+markup
	install.status.Printed = []control.Printed{{Seq: 1, Show: "rings", Text: markup}}
	install.status.LastGood = []string{"lumen.toml", "rings"}
	install.status.Layers[0].LastGood, install.status.Layers[0].Error = true, &control.Problem{Message: "empty"}
	install.status.AudioSource = &control.AudioSource{Name: "alsa", Error: "unplugged"}
	install.status.Audio = &control.Audio{}
	install.status.Desks = []control.Desk{{
		Name: "events", Type: "sacn", Mode: "pixels", Universe: 1, Universes: 2, InControl: true, Refused: 7,
		Sources: []control.DeskSource{{Address: "192.0.2.7", Name: markup, Priority: 150}},
	}}
	install.status.Outputs[0].Faults = []string{"pixel 7 red: open LED"}
	install.status.Layers = append(install.status.Layers, control.Layer{
		Show: markup, Group: "roof",
		Error: &control.Problem{
			File: "rings.lua", Line: 12, Message: `unknown name "hvs"`, Source: "return hvs(" + markup + ")",
		},
		InterpretedLines: []control.Problem{
			{Line: 4, Message: "pixel calls print", Source: "print(t)"}, {Line: 9, Message: "frame joins strings"},
		},
	})
	p := openTab(t, browser, serve(t, settings(t, ""), install).URL(), desk())
	for _, want := range [][2]string{
		{"#playing", markup}, {"#printed", markup}, {"#shows", markup}, {"#controls", markup + " on roof"},
		{"#problems", `rings.lua:12unknown name "hvs"`}, {"#problems", "return hvs(" + markup},
		{"#problems", "lumen.toml:3"}, {"#problems", "The config's last good copy plays."},
		{"#problems", "rings plays from its last good copy."}, {"#sound", "unplugged"},
		{"#desks", "in control"}, {"#desks", markup}, {"#desks", "192.0.2.7 · priority 150"}, {"#desks", "7 refused"},
		{"#controls", "pixel calls print"}, {"#controls", "print(t)"}, {"#controls", "frame joins strings"},
		{"#outputs", "open LED"}, {"#outputs", "limited from 2.50 A"}, {"#frame-time", "1.50 ms"}, {"#late", "3"},
	} {
		p.reads(want[0], want[1])
	}
	p.until(`!$("#injected")`)
	p.press(".card[value=nosuch]", kb.Enter)
	p.reads("#toast", `no show is named "nosuch"`)
	install.change(func() { install.status.Layers, install.status.ConfigError = nil, "" })
	p.until(`$("#problems").innerText === ""`)
}

func testReconnect(t *testing.T, browser chromium) {
	s, install := settings(t, withToken()), stillInstall(grid(t, 4, 2))
	server := serve(t, s, install)
	p := openTab(t, browser, server.URL(), desk())
	p.press("#token", "wrong"+kb.Enter)
	p.reads("#wrong", "not the token")
	p.until(`document.readyState === "complete"`) // until then, going to #wrong can take the focus away
	p.settle()
	p.press("#token", testToken+kb.Enter)
	p.reads("#link", "Live")

	server.Close()
	p.reads("#link", "Reconnecting")
	s.Listen = strings.TrimPrefix(server.URL(), "http://")
	serve(t, s, install)
	p.reads("#link", "Live")
	install.change(func() { install.layout = must(layout.Strip(120)) })
	p.reads("#caption", "120 pixels")
	first, last := p.locate(1), p.locate(120)
	if last.Y <= first.Y {
		t.Errorf("a long strip is not folded: it runs from %v to %v", first, last)
	}
	p.shows(last, 2)
}

func testPhone(t *testing.T, browser chromium) {
	install := stillInstall(grid(t, 4, 2))
	p := openTab(t, browser, serve(t, settings(t, ""), install).URL(), phone())
	p.reads("#shows", "rings")
	p.do(chromedp.Tap(".card[value=fire]"), chromedp.Tap("nav [value=controls]"))
	p.reads("#controls", "Speed")
	p.until(`document.documentElement.scrollWidth === 360 && !$("#library").checkVisibility()`)
	if got := install.done(); !slices.Equal(got, []control.Action{{Verb: control.Show, Name: "fire"}}) {
		t.Errorf("a tap did %v", got)
	}

	before := p.locate(2)
	p.do(chromedp.TapXY(float64(before.X), float64(before.Y)))
	p.reads("#probe", "1002")
	p.pinch(image.Pt(180, 200), 20, 40)
	if got, want := p.locate(2).X-180, 2*(before.X-180); got < want-12 || got > want+12 {
		t.Errorf("a pinch to twice the size left a light %d from the middle, want %d", got, want)
	}
}
