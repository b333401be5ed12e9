package picture

import (
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lumen-lights/lumen/colorspace"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/internal/config"
)

func parse(t *testing.T, text string) *config.Config {
	t.Helper()
	cfg, err := config.Parse("", text)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func decode[T any](t *testing.T, path string, decoder func(io.Reader) (T, error)) T {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	picture, err := decoder(file)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

// find returns the centre of the strongly coloured pixels that match, as shares of the picture's sides, or NaN.
func find(img image.Image, want color.RGBA) (x, y float64) {
	size, count := img.Bounds().Size(), 0.0
	for i := range size.X * size.Y {
		r, g, b, _ := img.At(i%size.X, i/size.X).RGBA()
		near := func(got uint32, want uint8) bool { return math.Abs(float64(got>>8)-float64(want)) < 100 }
		if near(r, want.R) && near(g, want.G) && near(b, want.B) {
			x, y, count = x+float64(i%size.X)/float64(size.X), y+float64(i/size.X)/float64(size.Y), count+1
		}
	}
	return x / count, y / count
}

func red() color.RGBA  { return color.RGBA{R: 255} }
func blue() color.RGBA { return color.RGBA{B: 255} }

// ends is one second of a strip on which the first pixel is red until frame 30, and then the last one blue.
// It fails at frame 120.
func ends(pixels int, first int64) Film {
	strip, _ := layout.Strip(pixels)
	return Film{Layout: strip, FPS: 60, Frames: 60, Play: func(each func(int64, *colorspace.Light) error) error {
		for frame := first; frame < first+60; frame++ {
			light := colorspace.NewLight(pixels)
			switch {
			case frame >= 120:
				return errors.New("out of time")
			case frame >= 30:
				light.B[pixels-1] = 1
			default:
				light.R[0] = 1
			}
			if err := each(frame, light); err != nil {
				return err
			}
		}
		return nil
	}}
}

func TestStageIsTheRightWayUp(t *testing.T) {
	for text, firstOnTop := range map[string]bool{"[8, 6]": true, "[90, 60]": true, "[3, 2, 6]": false} {
		l := parse(t, "layout.grid = "+text).Layout
		light := colorspace.NewLight(l.Len())
		light.R[0], light.B[l.Len()-1] = 1, 1
		img := NewStage(l, 300, 300).Draw(light)
		firstX, firstY := find(img, red())
		lastX, lastY := find(img, blue())
		if !(firstX < lastX) || !(math.Abs(firstY-lastY) > 0.5) || firstY < lastY != firstOnTop {
			t.Errorf("%s: the first pixel is at %.2f, %.2f, and the last at %.2f, %.2f",
				text, firstX, firstY, lastX, lastY)
		}
	}
}

func TestOddLayoutsCanBeDrawn(t *testing.T) {
	heap, _ := layout.Points(slices.Repeat([]layout.Point{{X: 3}}, 5))
	layouts := []*layout.Layout{heap}
	for _, text := range []string{"strip = 1", "strip = 5000", "grid = [1, 40]", "ring = 2", "strip = 3\ndark = 2"} {
		layouts = append(layouts, parse(t, "[layout]\n"+text).Layout)
	}
	for _, l := range layouts {
		light := colorspace.NewLight(l.Len())
		light.R = slices.Repeat([]float32{1}, l.Len())
		if x, _ := find(NewStage(l, 200, 200).Draw(light), red()); !(math.Abs(x-0.5) < 0.1) {
			t.Errorf("%+v: the light is centred at %v", l.Shape(), x)
		}
		path := filepath.Join(t.TempDir(), "wiring.png")
		if err := WriteWiring(l, path); err != nil {
			t.Fatal(err)
		}
		if x, _ := find(decode(t, path, png.Decode), color.RGBA{R: 255, G: 255, B: 255}); math.IsNaN(x) {
			t.Errorf("%+v: the first pixel is not ringed", l.Shape())
		}
	}
}

func TestTimeline(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.PNG")
	if err := Write(t.Context(), ends(8, 0), path, nil); err != nil {
		t.Fatal(err)
	}
	img := decode(t, path, png.Decode)
	redX, redY := find(img, red())
	blueX, blueY := find(img, blue())
	if !(redX < 0.2 && redY < 0.35 && blueX > 0.8 && blueY > 0.6) {
		t.Errorf("red is at %.2f, %.2f, and blue at %.2f, %.2f", redX, redY, blueX, blueY)
	}
}

func TestAnimation(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.gif")
	if err := Write(t.Context(), ends(16, 0), path, nil); err != nil {
		t.Fatal(err)
	}
	if err := Write(t.Context(), ends(16, 114), path, nil); err == nil {
		t.Error("a show that fails gives no error")
	}
	movie, hundredths := decode(t, path, gif.DecodeAll), 0
	screen := image.NewRGBA(movie.Image[0].Rect)
	for n, frame := range movie.Image {
		draw.Draw(screen, screen.Rect, frame, image.Point{}, draw.Over)
		redX, _ := find(screen, red())
		blueX, _ := find(screen, blue())
		if early := hundredths < 50; early != (redX < 0.2) || early == (blueX > 0.8) || movie.Delay[n] < 2 {
			t.Fatalf("at %d hundredths, for %d, red is at %v and blue at %v", hundredths, movie.Delay[n], redX, blueX)
		}
		hundredths += movie.Delay[n]
	}
	if hundredths != 100 || movie.LoopCount != 0 {
		t.Errorf("a second lasts %d hundredths, with the loop count %d", hundredths, movie.LoopCount)
	}
}

func TestOneWrongPixelInALongRunShows(t *testing.T) {
	const pixels, frames = 2000, 2000
	d := NewDiff(pixels, frames)
	for frame := range frames {
		pair := Pair{Fill: func(_, _ *colorspace.Light) {}}
		if frame == 1001 {
			pair.DeltaE, pair.Worst = make([]float32, pixels), true
			pair.DeltaE[1001] = 86
		}
		d.Add(pair)
	}
	path := filepath.Join(t.TempDir(), "d.png")
	if err := d.Save(path, nil); err != nil {
		t.Fatal(err)
	}
	x, y := find(decode(t, path, png.Decode), color.RGBA{R: 255, G: 255})
	if !(math.Abs(x-5.0/6) < 0.03 && math.Abs(y-0.5) < 0.03) {
		t.Errorf("the difference is at %.2f, %.2f, not in the middle of the third panel", x, y)
	}
}
