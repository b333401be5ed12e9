package bitmap

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
)

var inks = map[byte]color.NRGBA{
	'R': {255, 0, 0, 255}, 'G': {0, 255, 0, 255}, 'B': {0, 0, 255, 255}, 'W': {255, 255, 255, 255}, '.': {},
}

// sketch draws rows of letters such as "RG/B.", each as a square of the given side.
func sketch(rows string, side int) *image.Paletted {
	lines := strings.Split(rows, "/")
	m := image.NewPaletted(image.Rect(0, 0, len(lines[0])*side, len(lines)*side),
		color.Palette{inks['.'], inks['R'], inks['G'], inks['B'], inks['W']})
	for i := range m.Pix {
		x, y := i%m.Stride, i/m.Stride
		m.Set(x, y, inks[lines[y/side][x/side]])
	}
	return m
}

// read is the reverse of sketch.
func read(p *Picture, t float64) string {
	var lines []string
	for y := range p.Height {
		line := ""
		for x := range p.Width {
			across, down := float64(x)/float64(max(p.Width-1, 1)), float64(y)/float64(max(p.Height-1, 1))
			r, g, b, a := Sampler{Picture: p}.At(across, down, t)
			full := func(v float64) uint8 { return uint8(math.Round(v) * 255) }
			for letter, ink := range inks {
				if ink == (color.NRGBA{full(r), full(g), full(b), full(a)}) {
					line += string(letter)
				}
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "/")
}

func encode(t testing.TB, write func(*bytes.Buffer) error) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func asPNG(t testing.TB, m image.Image) []byte {
	return encode(t, func(b *bytes.Buffer) error { return png.Encode(b, m) })
}

func asJPEG(t testing.TB, m image.Image) []byte {
	return encode(t, func(b *bytes.Buffer) error { return jpeg.Encode(b, m, nil) })
}

func asGIF(t testing.TB, g *gif.GIF) []byte {
	return encode(t, func(b *bytes.Buffer) error { return gif.EncodeAll(b, g) })
}

func decode(t *testing.T, data []byte, size int) *Picture {
	t.Helper()
	p, err := Decode(data, size)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestSampling(t *testing.T) {
	p := decode(t, asPNG(t, sketch("RG./BWW", 1)), 0)
	smooth, sharp, tiled := Sampler{p, false, true}, Sampler{p, false, false}, Sampler{p, true, true}
	for name, c := range map[string]struct {
		s    Sampler
		x, y float64
		want [4]float64
	}{
		"corner":                      {smooth, 0, 1, [4]float64{0, 0, 1, 1}},
		"between two":                 {smooth, 0.25, 0, [4]float64{0.5, 0.5, 0, 1}},
		"no dark fringe":              {smooth, 0.75, 0, [4]float64{0, 1, 0, 0.5}},
		"nearest":                     {sharp, 0.3, 0.2, [4]float64{0, 1, 0, 1}},
		"outside":                     {smooth, -0.5, 0, [4]float64{}},
		"not a number":                {tiled, math.NaN(), math.Inf(1), [4]float64{}},
		"far along the tiles":         {tiled, 1e9, -0.5, [4]float64{0, 0, 1, 1}},
		"a hair before the next tile": {tiled, -1e-20, 0, [4]float64{1, 0, 0, 1}},
	} {
		if r, g, b, a := c.s.At(c.x, c.y, 0); [4]float64{r, g, b, a} != c.want {
			t.Errorf("%s: got %v %v %v %v, want %v", name, r, g, b, a, c.want)
		}
	}
}

func TestOneRowCoversAllHeights(t *testing.T) {
	s := Sampler{decode(t, asPNG(t, sketch("RG", 1)), 0), false, true}
	for _, y := range []float64{0, 0.5, 1} {
		if _, g, _, a := s.At(1, y, 0); g != 1 || a != 1 {
			t.Errorf("at height %v green is %v and alpha %v", y, g, a)
		}
	}
}

func TestShrinkingAverages(t *testing.T) {
	p := decode(t, asPNG(t, sketch("RBWW/BRWW", 3)), 2)
	if want := []uint8{128, 0, 128, 255, 255, 255, 255, 255}; !slices.Equal(p.frames[0], want) {
		t.Errorf("got %v, want %v", p.frames[0], want)
	}
	if p := decode(t, asPNG(t, image.NewGray(image.Rect(0, 0, 2100, 1000))), 0); p.Width != 1050 || p.Height != 500 {
		t.Errorf("a large picture is kept as %d×%d", p.Width, p.Height)
	}
}

func TestPhotographsAreTurnedUpright(t *testing.T) {
	plain := asJPEG(t, sketch("RGB/WWR", 16))
	// Exif 2.32, figure 12: where the stored top row and left column belong.
	for tag, want := range map[byte]string{
		1: "RGB/WWR", 2: "BGR/RWW", 3: "RWW/BGR", 4: "WWR/RGB", 5: "RW/GW/BR", 6: "WR/WG/RB", 7: "RB/WG/WR",
		8: "BR/GW/RW", 99: "RGB/WWR",
	} {
		for _, tiff := range []string{
			"MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string(tag) + "\x00\x00",
			"II*\x00\x08\x00\x00\x00\x01\x00\x12\x01\x03\x00\x01\x00\x00\x00" + string(tag) + "\x00\x00\x00",
		} {
			data := slices.Concat(plain[:2], []byte{0xff, 0xe1, 0, byte(8 + len(tiff))}, []byte("Exif\x00\x00"+tiff),
				plain[2:])
			if got := read(decode(t, data, 3), 0); got != want {
				t.Errorf("orientation %d in %s: got %s, want %s", tag, tiff[:2], got, want)
			}
		}
	}
}

func TestAnimationFollowsDelaysAndDisposal(t *testing.T) {
	p := decode(t, asGIF(t, &gif.GIF{
		Image:    []*image.Paletted{sketch("RRR", 1), sketch(".G", 1), sketch("B", 1), sketch("..W", 1)},
		Delay:    []int{20, 0, 30, 40},
		Disposal: []byte{gif.DisposalNone, gif.DisposalPrevious, gif.DisposalBackground, gif.DisposalNone},
	}), 0)
	for at, want := range map[float64]string{
		0: "RRR", 0.19: "RRR", 0.2: "RGR", 0.3: "BRR", 0.6: ".RW", 1: "RRR", 1e9 + 0.2: "RGR", -0.1: ".RW",
		math.Inf(1): "RRR",
	} {
		if got := read(p, at); got != want {
			t.Errorf("at %v s: got %s, want %s", at, got, want)
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	small := asPNG(t, sketch("RG", 1))
	huge := slices.Clone(small)
	binary.BigEndian.PutUint64(huge[16:], 60000<<32|50000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	dots := func(frames, side int) []byte {
		return asGIF(t, &gif.GIF{
			Image: slices.Repeat([]*image.Paletted{sketch("R", 1)}, frames), Delay: make([]int, frames),
			Config: image.Config{Width: side, Height: side},
		})
	}
	for want, data := range map[string][]byte{
		"empty":                          nil,
		"not a PNG, JPEG or GIF":         []byte("<svg/>"),
		"damaged or unsupported PNG":     small[:len(small)-20],
		"damaged or unsupported JPEG":    asJPEG(t, sketch("RG", 8))[:300],
		"damaged or unsupported GIF":     []byte("GIF89a"),
		"imit of 16777216 pixels; scale": huge,
		"20 frames of 1000×1000":         dots(20, 1000),
		"5000 frames are over the limit": dots(5000, 1),
	} {
		// A 32-bit decoder refuses the largest size by itself.
		_, err := Decode(data, 0)
		if err == nil || !strings.Contains(err.Error(), want) && !strings.Contains(err.Error(), "overflow") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	m := sketch("RG/B.", 2)
	f.Add(asPNG(f, m))
	f.Add(asJPEG(f, m))
	f.Add(asAnimatedPNG(f, []byte{2, 1}, []byte{0, 1}, "WW", "RG", "B"))
	f.Add(asGIF(f, &gif.GIF{Image: []*image.Paletted{m, m}, Delay: []int{1, 5}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Decode(data, 8)
		if err != nil {
			return
		}
		if _, _, _, a := (Sampler{p, false, true}).At(1, 1, 0.12); !(a >= 0 && a <= 1) || max(p.Width, p.Height) > 8 {
			t.Errorf("alpha %v in a picture of %d×%d", a, p.Width, p.Height)
		}
	})
}
