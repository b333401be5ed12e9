package profile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lumen-lights/lumen/internal/base/emitter"
	"github.com/lumen-lights/lumen/internal/hardware/patch"
)

// An Import is a mode as lumen drives it.
type Import struct {
	Fixture  patch.Fixture
	Warnings []string // what had to be guessed

	slots []slot
	warm  bool // w is a warm white, with no cool one beside it
}

func (im *Import) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(im.Warnings, text) {
		im.Warnings = append(im.Warnings, text)
	}
}

// Import chooses what each of the mode's channels carries, so that the fixture gives light.
func (m *Mode) Import() (*Import, error) {
	im := &Import{}
	var err error
	im.slots, err = m.slots(im.warn)
	if err != nil {
		return nil, err
	}
	channels := make([]patch.Channel, len(im.slots))
	letters := im.chooseLetters()
	for i, s := range im.slots {
		channels[i].Value = s.value
		if s.role == color {
			channels[i] = patch.Channel{Letter: letters[s.color], Fine: s.byte == 1}
		}
		if s.role == color && (s.byte > 1 || channels[i].Letter == 0) {
			channels[i] = patch.Channel{}
		}
	}
	if len(letters) == 0 {
		if err := im.driveDimmers(channels); err != nil {
			return nil, err
		}
	}
	im.numberPixels(channels)
	im.Fixture, err = patch.NewFixture("", channels)
	return im, err
}

// chooseLetters returns the emitter for each colour that lumen can mix.
func (im *Import) chooseLetters() map[string]byte {
	var colors []string
	for _, s := range im.slots {
		if s.role == color && !slices.Contains(colors, s.color) {
			colors = append(colors, s.color)
		}
	}
	has := func(name string) bool { return slices.Contains(colors, name) }
	if has("magenta") && has("yellow") && !has("red") {
		im.warn("cyan, magenta and yellow are taken to be filters, and are left open")
		return nil
	}
	letters := map[string]byte{}
	for _, name := range colors {
		letter, known := emitter.Named(name)
		if name == "white" && has("warmwhite") {
			letter, known = 'c', !has("coldwhite")
		}
		switch {
		case !known:
			im.warn("lumen does not mix the colour %q, so it is held at 0", name)
		case len(letters) == emitter.MaxInPixel:
			im.warn("lumen mixes up to %d colours, so %q is held at 0", emitter.MaxInPixel, name)
		default:
			letters[name] = letter
		}
	}
	if has("white") && (letters["white"] == 'c' || has("coldwhite") && !has("warmwhite")) {
		im.warn("of the two whites, the warmer is taken for 2700 K and the cooler for 6500 K")
	}
	im.warm = letters["warmwhite"] != 0 && len(letters) > 1 && !has("white") && !has("coldwhite")
	return letters
}

// driveDimmers makes a fixture without colour channels follow the brightness of its pixels.
func (im *Import) driveDimmers(channels []patch.Channel) error {
	usable := func(s slot) bool { return s.role == dimmer && s.dimsFully && s.byte < 2 }
	ofPixel := func(s slot) bool { return usable(s) && s.pixel != "" }
	first := slices.IndexFunc(im.slots, usable)
	if first < 0 {
		return errors.New("it has neither colours nor a plain dimmer for lumen to drive; choose another mode")
	}
	byPixel := slices.ContainsFunc(im.slots, ofPixel)
	for i, s := range im.slots {
		if ofPixel(s) || !byPixel && usable(s) && s.channel == im.slots[first].channel {
			channels[i] = patch.Channel{Letter: 'w', Fine: s.byte == 1}
		}
	}
	im.warn("the mode has no colours that lumen mixes, so the dimmer follows the show's brightness, " +
		"and the colour is the fixture's own")
	return nil
}

// numberPixels gives each colour channel its pixel.
func (im *Import) numberPixels(channels []patch.Channel) {
	var pixels []slot // one of each
	for i, s := range im.slots {
		known := slices.ContainsFunc(pixels, func(p slot) bool { return p.pixel == s.pixel })
		if channels[i].Letter != 0 && s.pixel != "" && !known {
			pixels = append(pixels, s)
		}
	}
	slices.SortStableFunc(pixels, func(a, b slot) int { return slices.Compare(a.place, b.place) })
	for i, s := range im.slots {
		if channels[i].Letter != 0 {
			channels[i].Pixel = 1 + slices.IndexFunc(pixels, func(p slot) bool { return p.pixel == s.pixel })
		}
	}
	switch {
	case len(pixels) > 1 && im.holdUneven(channels, len(pixels)):
		return
	case len(pixels) > 1:
		im.warn("the fixture's pixels do not have the same colours, so it is driven as one pixel")
	}
	seen := map[patch.Channel]bool{}
	for i := range channels {
		if c := &channels[i]; c.Letter != 0 {
			c.Pixel = 1
			if seen[*c] && len(pixels) < 2 {
				im.warn("several channels are %s, and all get the same level", emitter.Of(c.Letter, "").Name)
			}
			seen[*c] = true
		}
	}
}

// holdUneven makes constants of the colour channels that not every pixel has. It changes nothing, and returns false,
// if the pixels have no colour in common.
func (im *Import) holdUneven(channels []patch.Channel, pixels int) bool {
	present := map[patch.Channel]bool{}
	for _, c := range channels {
		present[c] = true
	}
	everywhere := func(c patch.Channel) bool {
		for c.Pixel = 1; c.Pixel <= pixels; c.Pixel++ {
			if !present[c] {
				return false
			}
		}
		return c.Letter != 0
	}
	if !slices.ContainsFunc(channels, everywhere) {
		return false
	}
	for i, c := range channels {
		if c.Letter != 0 && (c.Pixel == 0 || !everywhere(c)) {
			channels[i] = patch.Channel{}
			im.warn("%q is not one of the colours that every pixel has, so it is held at 0; "+
				"if the fixture stays dark, try 255 there", im.slots[i].label)
		}
	}
	return true
}

// Summary says what the mode gives, such as "4 pixels of red, green, blue".
func (im *Import) Summary() string {
	f := im.Fixture
	var names []string
	for _, letter := range []byte(f.Order) {
		names = append(names, emitter.Of(letter, f.Order).Name)
	}
	text := strings.Join(names, ", ")
	if !slices.ContainsFunc(im.slots, func(s slot) bool { return s.role == color }) {
		text = "brightness only"
	}
	if f.Pixels > 1 {
		text = fmt.Sprintf("%d pixels of %s", f.Pixels, text)
	}
	if f.Fine != "" {
		text += " in 16 bits"
	}
	return text
}

// WriteTOML prints the [[fixture]] section, with the vendor's name for each channel. Source goes into a comment.
func (im *Import) WriteTOML(w io.Writer, name, source string) error {
	var text strings.Builder
	fmt.Fprintf(&text, "# %s\n[[fixture]]\nname = %q\nchannels = [\n", Printable(source), name)
	for i, c := range im.Fixture.Channels {
		item := strconv.Itoa(int(c.Value))
		switch s := im.slots[i]; {
		case c.Letter != 0:
			item = strconv.Quote(c.Name(im.Fixture.Pixels > 1 || im.repeats()))
		case s.role == dimmer && c.Value == 255:
			item = strconv.Quote(patch.Dimmer)
		}
		fmt.Fprintf(&text, "  %-16s # %d: %s\n", item+",", i+1, Printable(im.slots[i].label))
	}
	text.WriteString("]\n")
	if im.warm {
		text.WriteString("white_led = 2700\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// repeats tells whether a colour of the fixture's one pixel has several channels, which would read as more pixels.
func (im *Import) repeats() bool {
	f := im.Fixture
	colors := slices.DeleteFunc(slices.Clone(f.Channels), func(c patch.Channel) bool { return c.Letter == 0 })
	return len(colors) > len(f.Order)+len(f.Fine)
}

// Printable makes a vendor's text fit for one line of a terminal or a comment.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, text)
}
