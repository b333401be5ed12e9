package studio

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/lumen-lights/lumen/internal/base/realtime"
	"github.com/lumen-lights/lumen/shows"
)

const (
	endlessDraft = "while true do end"
	hungryDraft  = "local kept = {}\n" +
		"function frame() for i = 1, 1e9 do kept[i % 2e5] = { i, ('x'):rep(200) .. i } end end"
	heavyDraft = "function pixel(p, t) local s = '' for i = 1, 40 do s = s .. i end return #s, 0, 0 end"
)

func reportTimes(b *testing.B, name string, ms []float64) {
	slices.Sort(ms)
	b.ReportMetric(ms[len(ms)/2], name+"-median-ms")
	b.ReportMetric(ms[len(ms)-1], name+"-worst-ms")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkTyping measures in the browser, from a key to the painting of a frame of the text with that key in it.
// The text is a bundled show, with a first pixel that tells the last digit that was typed.
func BenchmarkTyping(b *testing.B) {
	for _, size := range [][2]int{{16, 8}, {200, 100}} {
		for _, show := range []string{"plasma", "fire"} {
			b.Run(fmt.Sprintf("%s-%d", show, size[0]*size[1]), func(b *testing.B) { measureTyping(b, show, size) })
		}
	}
}

func measureTyping(b *testing.B, show string, size [2]int) {
	text := string(must(shows.FS.ReadFile(show+".lua"))) + "local own, digit = pixel, 0\n" +
		"function pixel(p, t) if p.i == 1 then return digit % 2, 0, 0 end return own(p, t) end\n"
	p := startProject(b, fmt.Sprintf("state = 'off'\nstudio.edit = true\nlayout.grid = [%d, %d]\n"+
		"[[output]]\ntype = 'a6280'\nbus = 'null'", size[0], size[1]), "shows/a.lua", text)
	browser := startChromium(b, chromedp.Flag("disable-3d-apis", true))
	e := openEditor(p, browser, "a", chromedp.EmulateViewport(1280, 800))
	must(evaluate[bool](e.tab, `import("./assets/stage.js").then(({ Stage }) => {
		const show = Stage.prototype.show;
		let key = null;
		addEventListener("keydown", (event) => (key = event), true);
		Stage.prototype.show = function (rgb) {
			show.call(this, rgb);
			if (!key || rgb[0] !== 255 * key.key) return;
			const { timeStamp } = key;
			key = null;
			requestAnimationFrame(() => setTimeout(() => painted(performance.now() - timeStamp)));
		};
		return true;
	})`))
	e.until(`$("#params input")`)
	at := strings.Index(text, "digit = pixel, 0") + len("digit = pixel, ")
	var ms []float64
	for digit := 0; b.Loop(); digit = 1 - digit {
		time.Sleep(150 * time.Millisecond)
		must(evaluate[bool](e.tab, fmt.Sprintf(`(window.took = new Promise((done) => (window.painted = done)),
			$("#code").focus(), $("#code").setSelectionRange(%d, %[1]d + 1), true)`, at)))
		e.keys(fmt.Sprint(1 - digit))
		ms = append(ms, must(evaluate[float64](e.tab, "took")))
	}
	reportTimes(b, "key-to-paint", ms)
}

// BenchmarkRunaway plays 20,000 pixels at 60 fps, and counts the late frames while bad drafts are previewed. In turn
// with those it counts them without drafts, since a busy machine makes some. Each bad draft is followed by a good one,
// which is timed.
func BenchmarkRunaway(b *testing.B) {
	for _, priority := range []string{"ordinary", "realtime"} {
		b.Run(priority, func(b *testing.B) {
			if priority == "realtime" {
				holdRealTime(b)
			}
			measureRunaway(b)
		})
	}
}

func holdRealTime(b *testing.B) {
	if refused, _ := realtime.Check(); refused != nil {
		b.Skip(refused)
	}
	b.Cleanup(realtime.Enter())
}

func measureRunaway(b *testing.B) {
	const runsFor = 300 * time.Millisecond
	p := startProject(b, "state = 'off'\nstudio.edit = true\nshow = 'plasma'\nlayout.grid = [200, 100]\n"+
		"[[output]]\ntype = 'a6280'\nbus = 'null'")
	clients := make([]*previewClient, 2) // one for each core
	for i := range clients {
		clients[i], _ = p.openPreview("")
		clients[i].try(greenShow)
	}
	var late, frames [2]uint64
	count := func(phase int, work func()) {
		before := p.player.Status()
		work()
		after := p.player.Status()
		late[phase], frames[phase] = late[phase]+after.Late-before.Late, frames[phase]+after.Rendered-before.Rendered
	}
	var ms []float64
	for b.Loop() {
		for _, bad := range []string{endlessDraft, hungryDraft, heavyDraft} {
			began := time.Now()
			count(1, func() {
				for _, client := range clients {
					client.send(bad)
				}
				time.Sleep(runsFor)
				for _, client := range clients {
					sent := time.Now()
					if _, rgb := client.try(greenShow); len(rgb) == 0 || rgb[1] != 255 {
						b.Fatal("the good draft was not drawn")
					}
					ms = append(ms, time.Since(sent).Seconds()*1000)
				}
			})
			took := time.Since(began)
			count(0, func() { time.Sleep(took) })
		}
		if state := realtime.Current(); state == realtime.Reduced {
			b.Error("the process lost its priority")
		}
	}
	b.ReportMetric(float64(late[0]), "late-without")
	b.ReportMetric(float64(late[1]), "late-with-drafts")
	b.ReportMetric(float64(frames[1]), "frames-with-drafts")
	reportTimes(b, "good-draft", ms)
}
