package shows_test

import (
	"bytes"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"os"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/draw/picture"
	"github.com/lumen-lights/lumen/script"
)

var updateDocs = flag.Bool("update-docs", false, "rewrite the gallery in docs/shows.md, with its pictures")

// lessons says what each show is an example of.
var lessons = map[string]string{
	"aurora":    "noise at two scales",
	"breathe":   "easing, and changing a colour in Oklab",
	"chase":     "following the wire with `p.i`",
	"fire":      "scrolling `fbm` through a palette",
	"fireworks": "particles in the pixel buffer",
	"flock":     "records that `frame` steers and `pixel` reads",
	"groove":    "`audio.beat`, and easing",
	"lava":      "preparing a table in `frame` for `pixel`",
	"marquee":   "text, and the clock",
	"plasma":    "adding waves",
	"pulse":     "`audio.onset`",
	"rain":      "lanes from `layout.cell`",
	"reaction":  "two grids that change places",
	"rings":     "the shape of a show",
	"ripples":   "a grid of cells that pull on their neighbours",
	"silk":      "bending space with noise",
	"sparkle":   "chance without state, from `hash`",
	"spectrum":  "`audio.bands`",
	"storm":     "cues and a trigger",
	"sweep":     "planes in three dimensions",
	"wash":      "palettes and a timeline",
	"water":     "`ridge` noise",
	"white":     "`kelvin`, and the time of day",
}

func TestGalleryIsCurrent(t *testing.T) {
	const path = "../docs/shows.md"
	const marker = "<!-- The rest is written by: go test ./shows -run Gallery -update-docs -->\n"
	page := string(must(os.ReadFile(path)))
	opening, _, _ := strings.Cut(page, marker)
	current := opening + marker
	for _, name := range names() {
		current += describe(t, name)
		card := "../docs/gallery/" + name + ".jpg"
		if *updateDocs {
			must(0, os.WriteFile(card, drawCard(t, name), 0o666))
		} else if _, err := os.Stat(card); err != nil {
			t.Error(err)
		}
	}
	if *updateDocs {
		must(0, os.WriteFile(path, []byte(current), 0o666))
	} else if current != page {
		t.Error("docs/shows.md is out of date; run: go test ./shows -run Gallery -update-docs")
	}
}

func describe(t *testing.T, name string) string {
	if lessons[name] == "" {
		t.Errorf("say in lessons what %s is an example of", name)
	}
	var params []string
	for _, param := range load(t, name, must(layout.Strip(1)), true).Params() {
		detail := param.Default
		switch param.Kind {
		case engine.Number:
			detail += fmt.Sprintf("; %v to %v", param.Min, param.Max)
		case engine.Trigger:
			detail = "a trigger"
		case engine.Choice:
			if param.Name != "palette" {
				detail = strings.Join(param.Choices, " or ")
			}
		}
		params = append(params, fmt.Sprintf("`%s` (%s)", param.Name, detail))
	}
	return fmt.Sprintf("\n## %[1]s\n\n![%[1]s on a grid, a cone and a strip](gallery/%[1]s.jpg)\n\n"+
		"%s [Its source](../shows/%[1]s.lua) is an example of %[3]s.\n\nParameters: %s.\n",
		name, script.About(source(name)), lessons[name], strings.Join(params, ", "))
}

// drawCard puts side by side a grid and a cone at one moment, and ten seconds of a strip.
func drawCard(t *testing.T, name string) []byte {
	const height, fps, stripPixels, moment = 200, 20, 150, 158
	card := image.NewRGBA(image.Rect(0, 0, 880, height))
	left := 0
	for _, on := range []*layout.Layout{must(layout.Grid(40, 20, layout.Wiring{})), cone(600)} {
		frame, n := load(t, name, on, false).withMusic(3).play(0, fps, moment)[moment-1], on.Len()
		light, curve := colorspace.NewLight(n), must(colorspace.Gamma(2.2))
		for i, channel := range [][]float32{light.R, light.G, light.B} {
			curve.Decode(channel, frame[i*n:][:n])
		}
		lamps := picture.NewStage(on, 2*height, height).Draw(light)
		draw.Draw(card, lamps.Rect.Add(image.Pt(left, (height-lamps.Rect.Dy())/2)), lamps, image.Point{}, draw.Src)
		left += lamps.Rect.Dx()
	}
	left = card.Rect.Dx() - 2*stripPixels
	for y, frame := range load(t, name, must(layout.Strip(stripPixels)), false).withMusic(3).play(0, fps, height) {
		for x := range 2 * stripPixels {
			channel := func(n int) uint8 { return uint8(frame[n*stripPixels+x/2] * 255) }
			card.Set(left+x, y, color.RGBA{channel(0), channel(1), channel(2), 255})
		}
	}
	var b bytes.Buffer
	must(0, jpeg.Encode(&b, card, &jpeg.Options{Quality: 88}))
	return b.Bytes()
}
