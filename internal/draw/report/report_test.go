package report

import (
	"context"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/testkit/headless"
)

// turningClip has four red pixels in a square. After the change the last is green in the worst frame, and blue in
// the frame that follows.
func turningClip(frames, worst int) *Clip {
	square, _ := layout.Grid(2, 2, layout.Wiring{})
	clip := NewClip(square, frames, 0.02, "before", "after")
	for frame := range frames {
		moment := Moment{Label: fmt.Sprint("frame ", frame)}
		before, after := colorspace.NewLight(4), colorspace.NewLight(4)
		before.R, after.R = []float32{1, 1, 1, 1}, []float32{1, 1, 1, 1}
		switch frame {
		case worst:
			after.R[3], after.G[3], moment.DeltaE = 0, 1, 90
		case worst + 1:
			after.R[3], after.B[3], moment.DeltaE = 0, 1, 40
		}
		clip.Add(moment, func() []*colorspace.Light { return []*colorspace.Light{before, after} })
	}
	return clip
}

func TestLongClipKeepsItsWorstFrame(t *testing.T) {
	moments, kept := turningClip(10_000, 7_777).finish().Moments, false
	for _, moment := range moments {
		kept = kept || moment == Moment{"frame 7777", 90}
	}
	if !kept || len(moments) > maxMoments {
		t.Errorf("%d moments, with the worst among them: %v", len(moments), kept)
	}
}

// until waits for an expression to hold. In it $ is querySelector, and lamp gives the colour of a panel's last lamp.
func until(ctx context.Context, t *testing.T, condition string) {
	t.Helper()
	script := `(($, lamp) => Boolean(` + condition + `))((s) => document.querySelector(s), (panel) => {
		const canvas = document.querySelectorAll("figure canvas")[panel];
		return canvas.getContext("2d").getImageData(0.82 * canvas.width, 0.82 * canvas.height, 1, 1).data.join();
	})`
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		if holds, _ := chromedp.Run(ctx, chromedp.Evaluate[bool](script)); holds {
			return
		}
	}
	t.Fatalf("it never came to hold: %s", condition)
}

func TestPageInABrowser(t *testing.T) {
	const markup = `</script><img src=x onerror="alert(1)">`
	clip := turningClip(30, 20)
	clip.data.Moments[0].Label = markup
	page := Page{Title: markup, Unchanged: []string{markup}}
	page.Add(Change{Name: markup, Lines: []string{markup}, Clips: []*Clip{clip}})
	page.Add(Change{Name: "timetable", Rows: []Row{{markup, "at 8, until 23:00", "at 8, until 19:00"}}})
	path := filepath.Join(t.TempDir(), "new", "report.html")
	if err := page.Save(path); err != nil {
		t.Fatal(err)
	}
	ctx := headless.Open(headless.Start(t), t, "file://"+filepath.ToSlash(path), chromedp.EmulateViewport(1000, 1200))
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		if err := chromedp.Do(ctx, steps...); err != nil {
			t.Fatal(err)
		}
	}
	const red, green, blue = `"255,0,0,255"`, `"0,255,0,255"`, `"0,0,255,255"`

	until(ctx, t, `$(".moment").innerText === "frame 20: ΔE up to 90.00, the worst"`)
	until(ctx, t, `lamp(0) === `+red+` && lamp(1) === `+green)
	until(ctx, t, `$(".before mark").innerText === "until 23:00" && $(".after mark").innerText === "until 19:00"`)

	do(chromedp.Focus("input"), chromedp.KeyEvent(kb.ArrowRight))
	until(ctx, t, `lamp(1) === `+blue)
	corner, err := chromedp.Run(ctx, chromedp.Evaluate[[]float64](
		`["right", "bottom"].map((side) => document.querySelector("figure canvas").getBoundingClientRect()[side])`))
	if err != nil {
		t.Fatal(err)
	}
	do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, corner[0]-50, corner[1]-50))
	until(ctx, t, `$(".probe").innerText === "pixel 4: #ff0000 → #0000ff"`)

	do(chromedp.KeyEvent(kb.Home))
	until(ctx, t, fmt.Sprintf(`$(".moment").innerText.startsWith(%q) && $("h1").innerText === %[1]q`, markup))
	until(ctx, t, `!$("img") && performance.getEntriesByType("resource").length === 0`)

	do(chromedp.Focus(".play"), chromedp.KeyEvent(kb.Enter))
	until(ctx, t, `$(".play").innerText === "Pause" && $("input").value > 2`)
	do(chromedp.Focus(".worst"), chromedp.KeyEvent(kb.Enter))
	until(ctx, t, `$(".play").innerText === "Play" && lamp(1) === `+green)

	do(chromedp.EmulateViewport(360, 700))
	until(ctx, t, `innerWidth === 360 && document.documentElement.scrollWidth <= innerWidth`)
}
