package studio

import (
	"slices"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/control"
)

func testText(t *testing.T, browser chromium) {
	const field = "#param-1-sign"
	install := stillInstall(grid(t, 4, 2))
	layers := func(value string) []control.Layer {
		sign := engine.Param{Name: "sign", Kind: engine.Text, Value: value, Default: "Hi", MaxLength: 6}
		return []control.Layer{{Show: "marquee", Params: []engine.Param{sign}}}
	}
	install.status.Layers = layers("<b>")
	p := openTab(t, browser, serve(t, settings(t, ""), install).URL(), desk())
	p.until(`$("#param-1-sign")?.value === "<b>"`)
	var want []control.Action
	sends := func(value string) {
		want = append(want, control.Action{Verb: control.Param, Name: "sign", Value: value, Layer: 1})
		eventually(t, "the text "+value, func() bool { return slices.Equal(install.done(), want) })
	}
	// What is being typed is not overwritten, and is cut at the limit.
	p.press(field, kb.End+" 0")
	install.change(func() { install.status.Layers, install.status.Playing = layers(""), "changed" })
	p.reads("#playing", "changed")
	p.press(field, "78"+kb.Enter)
	sends("<b> 07")
	p.until(`$("#param-1-sign").value === ""`) // the fake has ignored it

	install.change(func() { install.status.Layers = layers("x") })
	p.until(`$("#param-1-sign").value === "x"`)
	p.press(field, kb.End+kb.Backspace+kb.Enter)
	sends("")
}
