package device

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/base/board"
	"github.com/lumen-lights/lumen/output"
)

func TestSimulatedStripsShowWhatWasSent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for kind, orders := range map[string][]string{
		"apa102": {"bgr"}, "ws2815": {"grb"},
		"sk6812": {"grb", "grbw", "w", "rg"}, "tlc59711": {"rgb", "rgbw", "w"},
	} {
		for _, order := range orders {
			for _, pixels := range []int{1, 2, 15, 16, 17, 1200} {
				p := playFixture(t, fixture(t, kind, pixels, `order = "`+order+`"`))
				chip, light := p.encoder.Chip(), make([]float32, pixels*len(order))
				for range 3 {
					for i := range light {
						p.frame.Levels[i] = uint16(random.IntN(len(chip.Duty)) * random.IntN(2))
					}
					for dots := range slices.Chunk(p.frame.Dots, 3) {
						copy(dots, slices.Repeat([]uint8{uint8(random.IntN(32))}, 3))
					}
					p.send(t)
					p.sink.(output.Meter).Light(light)
					for i, got := range light {
						want := chip.Duty[p.frame.Levels[i]]
						if chip.Dot != nil {
							want *= chip.Dot[p.frame.Dots[i]]
						}
						if math.Abs(float64(got)-want) > 1e-6 {
							t.Fatalf("%d %s pixels of %s: channel %d gives %v, want %v",
								pixels, order, kind, i, got, want)
						}
					}
				}
			}
		}
	}
}

func TestOnlyAClockedStripMayBeSplit(t *testing.T) {
	for kind, splits := range map[string]bool{"apa102": true, "ws2812": false, "tlc59711": false} {
		d := fixture(t, kind, 2000, "").(*stripDevice)
		strip, p := d.simulate(), playFixture(t, d)
		strip.Bufsiz = 4096
		err := d.chip.sink(strip.Bus()).Write(p.encoder.Encode(&p.frame))
		light := make([]float32, 6000)
		strip.Light(light)
		if splits && (err != nil || light[5999] == 0) ||
			!splits && (err == nil || !strings.Contains(err.Error(), "spidev.bufsiz=") || slices.Max(light) > 0) {
			t.Errorf("%s: %v, and the last channel gives %v", kind, err, light[5999])
		}
	}
}

func TestBufsizIsAnErrorOnlyWhereItIsKnown(t *testing.T) {
	d := fixture(t, "ws2812", 1, `bus = "SPI0.0"`).(*stripDevice)
	for limit, want := range map[int]Severity{0: Warning, 4096: Error, 65536: Info} {
		d.machine = func() board.Board { return board.Board{Bufsiz: limit} }
		if f := d.checkBufsiz(5000); f.Severity != want {
			t.Errorf("with %d: %v", limit, f)
		}
	}
}

// A row is all that a strip needs: it is then a type, takes the common keys, is checked, opened and traced.
func TestEveryRowOfTheStripTableIsAWholeType(t *testing.T) {
	for kind, row := range stripTypes() {
		if !slices.Contains(Types(), kind) || !slices.Contains(typesByKey()["bus"], kind) {
			t.Errorf("%s is not listed everywhere", kind)
		}
		d := fixture(t, kind, 10, "").(*stripDevice)
		if _, ok := TapOf(d); !ok || len(d.Check()) == 0 {
			t.Errorf("%s cannot be traced or checked", kind)
		}
		if (d.wholeFrame() == 0) != (row.clocking == mayPause) {
			t.Errorf("%s: the row and the encoder disagree on whether a frame may be split", kind)
		}
		d.chip.simulate = nil // as for a chip that has no simulation yet
		playFixture(t, d).send(t)
	}
}
