package studio

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

var editorShots = flag.String("editor-shots", "", "save screenshots of the editor in this `folder`")

func TestEditorPage(t *testing.T) {
	t.Parallel()
	browser := startChromium(t, chromedp.Flag("disable-3d-apis", true))
	for name, test := range map[string]func(*testing.T, chromium){
		"newcomer":  testNewcomer,
		"typing":    testTyping,
		"in place":  testInPlace,
		"highlight": testHighlighting,
		"files":     testFiles,
		"phone":     testEditorOnAPhone,
	} {
		t.Run(name, func(t *testing.T) { test(t, browser) })
	}
}

// An editorTab is the editor's page, worked by keys and the mouse.
type editorTab struct{ tab }

func openEditor(p *project, browser chromium, name string, viewport chromedp.Action[chromedp.Void]) editorTab {
	p.t.Helper()
	e := editorTab{openTab(p.t, browser, p.server.URL()+"/edit#"+name, viewport)}
	e.opened(name)
	return e
}

func (e editorTab) opened(name string) {
	e.t.Helper()
	e.until(fmt.Sprintf(`$("#file").value === %q && document.title.includes(%[1]q)`, name))
}

func (e editorTab) keys(keys string, modifiers ...chromedp.Modifier) {
	e.t.Helper()
	for _, key := range keys {
		for _, event := range kb.Encode(key) {
			if event.Type == "char" { // as from a real keyboard, the text comes with the key, which may prevent it
				continue
			}
			if event.Type == "keyDown" && len(modifiers) == 0 && kb.Keys[key].Print {
				event.Text = kb.Keys[key].Text
			}
			for _, modifier := range modifiers {
				event.Modifiers |= int64(modifier)
			}
			must(chromedp.Call(e.ctx, input.DispatchKeyEvent, *event))
		}
	}
}

// choose selects the first such part of the text.
func (e editorTab) choose(part string) {
	e.t.Helper()
	e.do(chromedp.Focus("#code"))
	e.until(fmt.Sprintf(`((at) => at >= 0 && !$("#code").setSelectionRange(at, at + %d))($("#code").value.indexOf(%q))`,
		len(part), part))
}

func (e editorTab) holds(text string) {
	e.t.Helper()
	var got string
	defer func() {
		if got != text {
			e.t.Logf("the text is %q", got)
		}
	}()
	eventually(e.t, "the text "+strconv.Quote(text), func() bool {
		got, _ = evaluate[string](e.tab, `$("#code").value`)
		return got == text
	})
	e.until(`[...$("#lines").children].map((line) => line.textContent).join("\n") === $("#code").value`)
}

func (e editorTab) returned(values ...string) {
	e.t.Helper()
	e.until(fmt.Sprintf(`[...$("#probe").querySelectorAll("td:nth-child(4)")].map((td) => td.innerText).join() === %q`,
		strings.Join(values, ",")))
}

func (e editorTab) centre(selector string) (x, y float64) {
	at := must(evaluate[[]float64](e.tab,
		fmt.Sprintf(`((b) => [b.x + b.width / 2, b.y + b.height / 2])($(%q).getBoundingClientRect())`, selector)))
	return at[0], at[1]
}

func (e editorTab) click(selector string) {
	e.t.Helper()
	e.until(fmt.Sprintf("$(%q).checkVisibility()", selector))
	e.do(chromedp.MouseClickXY(e.centre(selector)))
}

func (e editorTab) shot(name string) {
	if *editorShots != "" {
		e.settle()
		picture := must(chromedp.Run(e.ctx, chromedp.CaptureScreenshot()))
		if err := os.WriteFile(filepath.Join(*editorShots, name+".png"), picture, 0o666); err != nil {
			e.t.Error(err)
		}
	}
}

// testNewcomer uses the keyboard alone.
func testNewcomer(t *testing.T, browser chromium) {
	p := startProject(t, "show = 'white'\n"+editedInstall)
	e := editorTab{openTab(t, browser, p.server.URL(), desk())}
	tabTo := func(id string, modifiers ...chromedp.Modifier) {
		eventually(t, "Tab to reach "+id, func() bool {
			e.keys(kb.Tab, modifiers...)
			return must(evaluate[string](e.tab, "document.activeElement.id")) == id
		})
	}
	e.reads("#edit-playing", "Edit white")
	tabTo("edit-playing")
	e.keys(kb.Enter)
	e.opened("white")
	bundled := must(evaluate[string](e.tab, `$("#code").value`))
	tabTo("pixel") // past the text, which stays as it is
	e.keys("1")
	e.holds(bundled)
	tabTo("code", chromedp.ModifierShift)
	e.keys("a", chromedp.ModifierCtrl)
	e.keys("function pixel(p, t)\rreturn 0, 1, 0\rend\r")
	e.holds(greenShow)
	e.returned("0", "1", "0")
	e.keys(kb.Tab)
	e.holds(greenShow + "  ")
	e.keys(kb.Tab, chromedp.ModifierShift)
	e.keys("s", chromedp.ModifierCtrl)
	e.until(`document.activeElement.value === "my-white"`)
	e.keys(kb.Enter)
	e.opened("my-white")
	e.until(`document.activeElement.id === "code"`)
	e.keys(kb.ArrowUp + kb.Escape)
	tabTo("play", chromedp.ModifierShift)
	if playing := p.player.Status().Playing; playing != "white" || p.text("shows/my-white.lua") != greenShow {
		t.Errorf("%s is playing, and the copy is %q", playing, p.text("shows/my-white.lua"))
	}
	e.keys(kb.Enter)
	p.lightsShow(0, 255, 0)
	e.reads("#file-state", "on the lights")
}

func testTyping(t *testing.T, browser chromium) {
	const show = "params = { level = { default = 0.5, min = 0, max = 1 } }\n" + redShow
	p := startProject(t, editedInstall+"[[input]]\nname = 'door'\ndefault = 0.25", "shows/a.lua", show)
	e := openEditor(p, browser, "a", desk())
	e.press("#pixel", "4")
	e.returned("1", "0", "0")
	e.choose("1, 0, 0")
	e.keys("hs")
	e.reads("#completions", "hsv")
	e.shot("completion")
	e.keys("v(0, ")
	e.reads("#help mark", "s")
	e.reads(`#findings [data-finding="error"]`, "line 4")
	e.until(`$("#preview-state.warn")`)
	e.until(`$(".line:nth-child(4)").dataset.finding === "error"`)
	e.shot("error")
	e.choose("hsv(0, ")
	e.keys("params.l\r, inputs.\t, t")
	e.holds(strings.Replace(show, "1, 0, 0", "params.level, inputs.door, t", 1))
	e.do(chromedp.Focus("#seconds"))
	e.keys("a", chromedp.ModifierCtrl)
	e.keys("7.5")
	e.returned("0.5", "0.25", "7.5")
	e.press("#params-level", kb.End)
	e.press(`[id="inputs-inputs.door"]`, kb.Home)
	e.returned("1", "0", "7.5")
	e.choose("inputs.door")
	e.keys("audio.bpm")
	e.returned("1", "120", "7.5")
	e.shot("controls")

	e.choose("return params.level")
	e.keys("print('<b>') return params.levl")
	e.reads(`#findings [data-finding="warning"]`, `did you mean "level"?`)
	e.choose("levl")
	e.keys("level")
	e.choose("return")
	e.keys(kb.ArrowLeft + "for _ = 1, 2000 do pcall(type, 1) end ")
	e.reads(`#findings [data-finding="interpreted"]`, "line 3")
	e.reads("#printed", "<b>")
	for range 60 {
		e.keys("z", chromedp.ModifierCtrl)
	}
	e.holds(show)
	e.returned("1", "0", "0")
	e.until(`!$("#findings").hasChildNodes()`)
}

func testInPlace(t *testing.T, browser chromium) {
	const show = "function pixel(p)\n  local r, g, b = hex(\"#f00\")\n  return r -0.05, g, b\nend\n"
	e := openEditor(startProject(t, editedInstall, "shows/a.lua", show), browser, "a", desk())
	e.press("#pixel", "1")
	x, y := e.centre(".number")
	e.do(chromedp.MouseEvent("mousePressed", x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	for _, moved := range []float64{-10, -30, -41} {
		e.do(chromedp.MouseEvent("mouseMoved", x+moved, y, chromedp.ButtonLeft))
	}
	e.do(chromedp.MouseEvent("mouseReleased", x-41, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	dragged := strings.Replace(show, "-0.05", "- -0.05", 1)
	e.holds(dragged)
	e.returned("1.05", "0", "0")
	e.keys(kb.ArrowUp, chromedp.ModifierAlt)
	e.returned("1.04", "0", "0")

	e.click(".color")
	e.until(`$("#picker").checkVisibility() && $("#picker").value === "#ff0000"`)
	e.shot("picker")
	e.until(`[["#000033", "input"], ["#0000ff", "input"], ["#0000ff", "change"]].map(([value, type]) =>
		Object.assign($("#picker"), { value }).dispatchEvent(new Event(type)))`)
	e.returned("0.04", "0", "1")
	e.keys("zz", chromedp.ModifierCtrl)
	e.holds(dragged)
	e.keys("z", chromedp.ModifierCtrl)
	e.holds(show)
	e.keys("y", chromedp.ModifierCtrl)
	e.holds(dragged)

	e.choose(`hex("#f00")`)
	e.keys("hsv(0.5, 1, 0.8)")
	e.until(`$("#picker").value === "#00cccc"`)
	e.until(`Object.assign($("#picker"), { value: "#663399" }).dispatchEvent(new Event("input"))`)
	e.holds(strings.Replace(dragged, `hex("#f00")`, "hsv(0.75, 0.667, 0.6)", 1)) // CSS's rebeccapurple
}

// testHighlighting makes seeded edits. Drawing only the lines that they change must give what drawing all would.
func testHighlighting(t *testing.T, browser chromium) {
	e := openEditor(startProject(t, editedInstall), browser, "white", desk())
	wrong := must(evaluate[string](e.tab, `(() => {
		const parts = ["\n", "\n", "\n", "--", "[[", "]]", "[=[", "]=]", "'", "\\", " ", "end", "1.5", "x", "é", "😀"];
		let seed = 1;
		const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
		const drawn = (text) => {
			Object.assign($("#code"), { value: text }).dispatchEvent(new InputEvent("input"));
			return $("#lines").innerHTML;
		};
		for (let i = 0, text = []; i < 150; i++) {
			text.splice(below(text.length + 1), below(3), parts[below(parts.length)], parts[below(parts.length)]);
			text = text.slice(-40);
			const edited = drawn(text.join(""));
			drawn("unlike any line");
			if (edited !== drawn(text.join(""))) return text.join("");
		}
		return "";
	})()`))
	if wrong != "" {
		t.Errorf("%q is drawn wrongly after an edit", wrong)
	}
}

func testFiles(t *testing.T, browser chromium) {
	p := startProject(t, "show = 'a'\n"+editedInstall, "shows/a.lua", greenShow)
	e := openEditor(p, browser, "a", desk())
	p.write("shows/a.lua", redShow)
	e.holds(redShow)
	e.choose("function")
	e.keys(kb.Home + "-- mine\r")
	mine := "-- mine\n" + redShow
	p.write("shows/a.lua", "-- theirs\n"+redShow)
	e.do(chromedp.Reload())
	e.holds(mine)
	e.keys("s", chromedp.ModifierCtrl)
	e.reads("#notice", "Not saved")
	e.shot("conflict")
	e.click("#keep-mine")
	e.until(`document.activeElement.value === "a-2"`)
	e.keys("a\r")
	e.reads("dialog", "a.lua is there already")
	e.keys("b\r")
	e.opened("ab")

	e.press("#file", kb.ArrowUp)
	e.holds("-- theirs\n" + redShow)
	e.click("#delete")
	e.reads("dialog", "it is playing now")
	e.shot("delete")
	e.keys(kb.Enter)
	e.opened("ab")
	e.reads("#notice", "Deleted a")
	e.keys(kb.Enter)
	e.reads("#notice", "Restored a")
	e.click("#rename")
	e.reads("dialog", "Rename a")
	e.keys("c\r")
	e.reads("dialog", "the config names it")
	e.keys(kb.Enter)
	e.opened("c")
	if ab, c := p.text("shows/ab.lua"), p.text("shows/c.lua"); ab != mine || c != "-- theirs\n"+redShow {
		t.Errorf("the files are %q and %q", ab, c)
	}
}

func testEditorOnAPhone(t *testing.T, browser chromium) {
	phone := chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch)
	e := openEditor(startProject(t, editedInstall), browser, "plasma", phone)
	e.until(`[document.body, $("header"), $("#clock")].every((part) => part.scrollWidth <= 360)`)
	// The text area must wrap its lines where the coloured ones wrap.
	e.until(`($("#code").style.height = "0", $("#code").scrollHeight === $("#lines").offsetHeight)`)
	e.until(`($("#code").style.height = "", true)`)
	x, y := e.centre(".number")
	for i, kind := range []input.DispatchTouchEventType{"touchStart", "touchMove", "touchMove", "touchEnd"} {
		fingers := []*input.TouchPoint{{X: x + 20.5*float64(i), Y: y}}[:min(3-i, 1)]
		touch := input.DispatchTouchEventParams{Type: kind, TouchPoints: fingers}
		must(chromedp.Call(e.ctx, input.DispatchTouchEvent, touch))
	}
	e.until(`$("#code").value.includes("default = 1.10,")`)
	e.shot("phone-code")
	e.click(`nav [value="settings"]`)
	e.reads("#params", "Speed")
	e.shot("phone-controls")
	e.click(`nav [value="reference"]`)
	e.press("#search", "kelvin")
	e.reads("#builtins", "colour temperature")
}
