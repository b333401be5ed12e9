package apa102_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/apa102"
)

func Example() {
	encoder, err := apa102.New(apa102.Opts{Pixels: 1})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels, []uint16{0, 128, 255}) // blue, green, red
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("% X\n", transfer.Bytes)
	}
	// Output:
	// 00 00 00 00 FF 00 80 FF 00 00 00 00 00
}
