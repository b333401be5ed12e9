package font

import (
	"crypto/sha256"
	"fmt"
	"image"
	"math"
	"strings"
	"testing"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

func setIn(t *testing.T, file []byte, text string, size int) (*TrueType, *Line) {
	t.Helper()
	face, err := Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	line, err := face.Set(text, size, true, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	return face, line
}

func TestOutlinesAgreeWithAnotherRasteriser(t *testing.T) {
	const size = 24
	for _, letter := range "BOg@é%" {
		ours, line := setIn(t, goregular.TTF, string(letter), size)
		points := size * float64(em) / float64(ours.ascent+ours.descent)
		theirs, _ := opentype.NewFace(ours.font, &opentype.FaceOptions{Size: points, DPI: 72})
		want := image.NewAlpha(image.Rect(0, 0, line.Width, size))
		baseline := fixed.P(0, ours.toDots(ours.ascent, size))
		(&xfont.Drawer{Dst: want, Src: image.Opaque, Face: theirs, Dot: baseline}).DrawString(string(letter))
		worst, total := 0.0, 0.0
		for i, v := range want.Pix {
			worst, total = max(worst, math.Abs(line.Ink(i%line.Width, i/line.Width)-float64(v)/255)), total+float64(v)
		}
		if worst > 0.15 || total == 0 {
			t.Errorf("%c differs by %.2f:%s", letter, worst, sketch(line))
		}
	}
}

func TestTrueTypeHasTheSameBitsEverywhere(t *testing.T) {
	const want = "2bc8591186aca457" // recorded on amd64
	digest := sha256.New()
	for _, size := range []int{1, 7, 16, 33, 200} {
		for _, file := range [][]byte{goregular.TTF, goitalic.TTF} {
			_, line := setIn(t, file, "jAVA Café, Ωμέγα и 23:00 漢", size)
			digest.Write(line.shades)
		}
	}
	if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != want {
		t.Errorf("the digest is %s, want %s; a change here changes people's goldens", got, want)
	}
}

func TestTrueTypeTellsWhatItCannotDo(t *testing.T) {
	face, line := setIn(t, goregular.TTF, "a\u200d漢\t漢e\u0301", 12)
	if string(line.Missing) != "漢" {
		t.Errorf("missing %q", string(line.Missing))
	}
	if _, err := face.Set(strings.Repeat("W", 100), MaxSize, true, func(int) {}); err == nil {
		t.Error("a huge line is accepted")
	}
	for want, file := range map[string][]byte{
		"web font": []byte("wOF2...."), "not a TrueType": nil, "damaged": goregular.TTF[:500],
	} {
		if _, err := Parse(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzTrueType changes a stretch of a real font, since one made from nothing would never get past its directory.
func FuzzTrueType(f *testing.F) {
	f.Add(uint32(0), []byte{0, 1}, "Aé")
	f.Add(uint32(len(goregular.TTF)/8), []byte{0xff, 0x7f, 0x80}, "!\"#$%&0123ABC")
	f.Fuzz(func(t *testing.T, at uint32, change []byte, text string) {
		file := append([]byte(nil), goregular.TTF...)
		copy(file[at%uint32(len(file)):], change)
		face, err := Parse(file)
		if err != nil {
			return
		}
		if line, err := face.Set(text, 9, true, func(int) {}); err == nil && len(line.shades) != line.Width*9 {
			t.Errorf("%d dots in a line of %d columns", len(line.shades), line.Width)
		}
	})
}
