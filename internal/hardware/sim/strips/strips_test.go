package strips

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"
)

func TestChipsKeepTheirOwnRules(t *testing.T) {
	const rate = 2400 * physic.KiloHertz
	const word, pulses, half = "FF0080FF", "DB6DB6D24924924924", float32(128) / 255
	zeros := func(n int) string { return strings.Repeat("00", n) }
	tlc := func(header string) string { return header + zeros(22) + "FFFF" }
	dark := []float32{0, 0, 0}
	for _, c := range []struct {
		name      string
		strip     *Strip
		transfers string
		wait      time.Duration
		want      []float32
	}{
		{"APA102", APA102(1, rate), zeros(4) + word + zeros(5), 0, []float32{0, half, 1}},
		{"APA102 with no start frame", APA102(1, rate), word + zeros(5), 0, dark},
		{"APA102 with no tail", APA102(1, rate), zeros(4) + word, time.Second, dark},
		{"WS2812", WS2812(1, 3, rate), pulses + zeros(90), 0, []float32{1, half, 0}},
		{"WS2812 with a short reset", WS2812(1, 3, rate), pulses + zeros(60), 0, dark},
		{"WS2812 in two transfers", WS2812(1, 3, rate), pulses[:6] + " " + pulses[6:] + zeros(90), 0, dark},
		{"WS2812 on too slow a clock", WS2812(1, 3, rate/2), pulses + zeros(90), 0, []float32{1, 1, 1}},
		{"TLC59711", TLC59711(1, rate), tlc("96DFFFFF"), 5 * time.Microsecond, []float32{1, 0, 0}},
		{"TLC59711 with too short a pause", TLC59711(1, rate), tlc("96DFFFFF"), 3 * time.Microsecond, dark},
		{"TLC59711 with no write command", TLC59711(1, rate), tlc("16DFFFFF"), time.Second, dark},
		{"TLC59711 blanked", TLC59711(1, rate), tlc("96FFFFFF"), time.Second, dark},
		{"TLC59711 with no red current", TLC59711(1, rate), tlc("96DFFF80"), time.Second, dark},
	} {
		b := c.strip.Bus()
		for transfer := range strings.FieldsSeq(c.transfers) {
			wire, _ := hex.DecodeString(transfer)
			if err := b.Tx(wire, nil); err != nil {
				t.Fatal(err)
			}
		}
		b.Timer.Wait(c.wait)
		got := make([]float32, 3)
		c.strip.Light(got)
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", c.name, got, c.want)
		}
	}
}
