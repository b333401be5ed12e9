package studio

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/png"
	"strconv"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/lumen-lights/lumen/internal/testkit/headless"
)

type chromium struct{ ctx context.Context }

func startChromium(t testing.TB, more ...chromedp.ExecAllocatorOption) chromium {
	t.Helper()
	return chromium{headless.Start(t, more...)}
}

// A tab is an open page. Any exception in it, or breach of its content policy, fails the test.
type tab struct {
	t   testing.TB
	ctx context.Context
}

func openTab(t testing.TB, browser chromium, url string, viewport chromedp.Action[chromedp.Void]) tab {
	t.Helper()
	return tab{t, headless.Open(browser.ctx, t, url, viewport)}
}

func desk() chromedp.Action[chromedp.Void] { return chromedp.EmulateViewport(1100, 640) }

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

// evaluate returns the value of an expression, in which $ is querySelector.
func evaluate[T any](p tab, expression string) (T, error) {
	script := "(($) => " + expression + ")((s) => document.querySelector(s))"
	return chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
}

func (p tab) until(condition string) {
	p.t.Helper()
	eventually(p.t, condition, func() bool {
		holds, _ := evaluate[bool](p, "Boolean("+condition+")") // fails while the page loads
		return holds
	})
}

func (p tab) reads(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf("$(%q).checkVisibility() && $(%[1]q).innerText.includes(%q)", selector, text))
}

func (p tab) press(selector, keys string) {
	p.t.Helper()
	p.do(chromedp.Focus(selector), chromedp.KeyEvent(keys))
}

// locate selects a pixel by its number, and returns where the page draws it.
func (p tab) locate(pixel int) image.Point {
	p.t.Helper()
	p.press("#stage", "\x1b")
	p.press("#pixel", strconv.Itoa(pixel))
	p.reads("#probe", fmt.Sprint("Pixel ", pixel))
	p.settle()
	box := must(evaluate[[]float64](p, `["x", "y", "width"].map((key) => $("#marker").getBoundingClientRect()[key])`))
	p.press("#stage", "\x1b")
	return image.Pt(int(box[0]+box[2]/2), int(box[1]+box[2]/2))
}

// pinch moves two fingers, on either side of a point, from one distance to another.
func (p tab) pinch(about image.Point, from, to float64) {
	touch := func(kind input.DispatchTouchEventType, offsets ...float64) {
		fingers := []*input.TouchPoint{}
		for i, offset := range offsets {
			x, y := float64(about.X)+offset, float64(about.Y)
			fingers = append(fingers, &input.TouchPoint{X: x, Y: y, ID: new(float64(i))})
		}
		event := input.DispatchTouchEventParams{Type: kind, TouchPoints: fingers}
		must(chromedp.Call(p.ctx, input.DispatchTouchEvent, event))
	}
	touch("touchStart", -from, from)
	touch("touchMove", -to, to)
	touch("touchEnd")
}

func (p tab) settle() {
	must(evaluate[float64](p, "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"))
}

// shows waits until a point of the screen is clearly the brightest in one channel.
func (p tab) shows(at image.Point, channel int) {
	p.t.Helper()
	eventually(p.t, fmt.Sprintf("channel %d to light at %v", channel, at), func() bool {
		screenshot := must(chromedp.Run(p.ctx, chromedp.CaptureScreenshot()))
		r, g, b, _ := must(png.Decode(bytes.NewReader(screenshot))).At(at.X, at.Y).RGBA()
		levels := []uint32{r >> 8, g >> 8, b >> 8}
		return levels[channel] > 230 && levels[(channel+1)%3] < 150 && levels[(channel+2)%3] < 150
	})
}

// BenchmarkPage measures how many frames of 20,000 pixels the page paints in a second, and its script's time for each.
func BenchmarkPage(b *testing.B) {
	for _, painter := range []string{"default", "no-webgl"} {
		b.Run(painter, func(b *testing.B) {
			server := serve(b, settings(b, ""), newFakeInstall(grid(b, 200, 100)))
			browser := startChromium(b, chromedp.Flag("disable-3d-apis", painter == "no-webgl"))
			p := openTab(b, browser, server.URL(), chromedp.EmulateViewport(1440, 900))
			p.reads("#caption", "20,000 pixels")
			time.Sleep(time.Second)
			must(evaluate[bool](p, `import("./assets/stage.js").then(({ Stage }) => {
				const show = Stage.prototype.show;
				window.times = [];
				Stage.prototype.show = function (rgb) {
					const began = performance.now();
					show.call(this, rgb);
					times.push(performance.now() - began);
				};
				return true;
			})`))
			for b.Loop() {
				time.Sleep(time.Second)
			}
			b.ReportMetric(must(evaluate[float64](p, "times.length"))/b.Elapsed().Seconds(), "frames/s")
			median := must(evaluate[float64](p, "times.sort((a, b) => a - b)[times.length >> 1]"))
			b.ReportMetric(median, "script-ms/frame")
		})
	}
}
