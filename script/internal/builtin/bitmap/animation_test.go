package bitmap

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/gif"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func TestGIFsThatBrowsersPlay(t *testing.T) {
	frames := []*image.Paletted{sketch("RR", 1), sketch("BG", 1)}
	whole := asGIF(t, &gif.GIF{Image: frames, Delay: []int{10, 10}})
	end, second := len(whole)-1, bytes.LastIndex(whole, []byte("\x2c\x00\x00\x00\x00\x02\x00"))
	changed := func(at int, with ...byte) []byte { return slices.Concat(whole[:at], with, whole[at+len(with):]) }
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"no trailer":               {whole[:end], "BG"},
		"junk for a trailer":       {changed(end, 'x'), "BG"},
		"cut short":                {whole[:end-3], "RR"},
		"an overhang":              {changed(second+1, 1), "RB"},
		"too few dots":             {changed(second+7, 2), "BG"},
		"too many dots":            {changed(second+5, 1), "BR"},
		"no size":                  {changed(6, 0, 0, 0, 0), "BG"},
		"padding, and a new block": {slices.Insert(slices.Clone(whole), second, 0, 0x21, 0x99, 1, 7, 0), "BG"},
	} {
		p := decode(t, c.data, 0)
		if first, later := read(p, 0), read(p, 0.15); first != "RR" || later != c.want {
			t.Errorf("%s: got %s and %s, want RR and %s", name, first, later, c.want)
		}
	}
}

func TestAnInterlacedGIF(t *testing.T) {
	data := asGIF(t, &gif.GIF{Image: []*image.Paletted{sketch("R/G/B/W/R/R/G/G/B", 1)}, Delay: []int{0}})
	data[bytes.Index(data, []byte("\x2c\x00\x00\x00\x00\x01\x00"))+9] |= 0x40
	want, err := gif.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	if got := decode(t, data, 0); !slices.Equal(got.frames[0], shrink(want, 1, 9)) {
		t.Errorf("got %s", read(got, 0))
	}
}

// asAnimatedPNG hides the first picture from the animation. Each of the others lasts half a second.
func asAnimatedPNG(t testing.TB, dispose, blend []byte, pictures ...string) []byte {
	file := []byte(pngSignature)
	for n, picture := range pictures {
		m := sketch(picture, 1)
		for c := range chunks(asPNG(t, m)) {
			switch {
			case n == 0 && c.kind == "IDAT":
				file = appendChunk(file, "acTL", []byte{0, 0, 0, byte(len(pictures) - 1), 0, 0, 0, 0})
				file = appendChunk(file, c.kind, c.data)
			case n == 0 && c.kind != "IEND":
				file = appendChunk(file, c.kind, c.data)
			case c.kind == "IDAT":
				control := []uint32{uint32(2*n - 2), uint32(m.Rect.Dx()), 1, 0, 0, 1<<16 | 2}
				data, _ := binary.Append(nil, binary.BigEndian, control)
				file = appendChunk(file, "fcTL", append(data, dispose[n-1], blend[n-1]))
				file = appendChunk(file, "fdAT", append([]byte{0, 0, 0, byte(2*n - 1)}, c.data...))
			}
		}
	}
	return appendChunk(file, "IEND", nil)
}

func TestAnAnimatedPNGPlays(t *testing.T) {
	file := asAnimatedPNG(t, []byte{0, 2, 1, 0, 0}, []byte{0, 1, 0, 1, 0}, "WWW", "RRR", ".G", "B", "..W", "G.")
	p := decode(t, file, 0)
	for n, want := range []string{"RRR", "RGR", "BRR", ".RW", "G.W", "RRR"} {
		if got := read(p, float64(n)/2); got != want {
			t.Errorf("frame %d: got %s, want %s", n, got, want)
		}
	}
	if _, err := Decode(file[:len(file)-80], 0); err == nil || !strings.Contains(err.Error(), "frames are missing") {
		t.Errorf("a file that is cut short gives %v", err)
	}
}

func TestAnimationsAgreeWithFFmpeg(t *testing.T) {
	ffmpeg := needs.Program(t, "ffmpeg")
	for _, name := range []string{"a.apng", "a.gif"} {
		path := filepath.Join(t.TempDir(), name)
		err := exec.Command(ffmpeg, "-f", "lavfi", "-i", "testsrc=size=48x32:rate=10:duration=1", path).Run()
		if err != nil {
			t.Fatal(err)
		}
		want, _ := exec.Command(ffmpeg, "-i", path, "-f", "rawvideo", "-pix_fmt", "rgba", "-").Output()
		data, _ := os.ReadFile(path)
		if p := decode(t, data, 0); p.Duration() != 1 || !bytes.Equal(slices.Concat(p.frames...), want) {
			t.Errorf("%s: %d frames in %v s differ from ffmpeg's", name, len(p.frames), p.Duration())
		}
	}
}
