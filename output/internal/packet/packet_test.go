package packet

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// The reference patches one byte after another, as someone addressing fixtures would.
func TestUniversesMatchAPatchMadeByteByByte(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		order, width, packed := "rgbw"[:1+random.IntN(4)], 1+random.IntN(2), random.IntN(2) == 0
		size := 8 + random.IntN(505)
		start := 1 + random.IntN(size-7)
		packer, err := New(1+random.IntN(700), order, 8*width)
		if err != nil {
			t.Fatal(err)
		}
		spans, err := packer.Universes(1, 63999, start, size, packed)
		if err != nil {
			t.Fatal(err)
		}
		for _, span := range spans {
			packer.Add([]byte("head"), span, 0)
		}

		frame, want := packer.Chip().NewFrame(), [][]byte{make([]byte, start-1)}
		for i := range frame.Levels {
			frame.Levels[i] = uint16(random.IntN(1 << (8 * width)))
			for n, b := range []byte{byte(frame.Levels[i] >> 8), byte(frame.Levels[i])}[2-width:] {
				room := size - len(want[len(want)-1])
				opensPixel := i%len(order) == 0 && n == 0
				if room == 0 || !packed && opensPixel && room < len(order)*width {
					want = append(want, nil)
				}
				want[len(want)-1] = append(want[len(want)-1], b)
			}
		}
		var got [][]byte
		for _, transfer := range packer.Pack(&frame) {
			got = append(got, bytes.TrimPrefix(transfer.Bytes, []byte("head")))
		}
		if !slices.EqualFunc(got, want, bytes.Equal) {
			t.Fatalf("%s × %d bytes from %d of %d, packed %v:\n%x\nwant\n%x",
				order, width, start, size, packed, got, want)
		}
	}
}
