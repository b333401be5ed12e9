package artnet_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/artnet"
)

// An ArtDmx, padded to an even length, and an ArtSync.
func Example() {
	encoder, err := artnet.New(artnet.Opts{Pixels: 1, Universe: 0x1234, Sync: true})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels, []uint16{255, 128, 1})
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("% X\n", transfer.Bytes)
	}
	// Output:
	// 41 72 74 2D 4E 65 74 00 00 50 00 0E 01 00 34 12 00 04 FF 80 01 00
	// 41 72 74 2D 4E 65 74 00 00 52 00 0E 00 00
}
