package tlc59711_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/tlc59711"
)

// The far chip is sent first.
func Example() {
	encoder, err := tlc59711.New(tlc59711.Opts{Pixels: 5})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels[9:], []uint16{0xA1A2, 0xB1B2, 0xC1C2, 0xD1D2}) // R3, G3 and B3, then the next R0
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("%X\n%X\n", transfer.Bytes[:28], transfer.Bytes[28:])
	}
	// Output:
	// 96DFFFFF00000000000000000000000000000000000000000000D1D2
	// 96DFFFFFC1C2B1B2A1A2000000000000000000000000000000000000
}
