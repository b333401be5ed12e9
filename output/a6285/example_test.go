package a6285_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/a6285"
)

func Example() {
	encoder, err := a6285.New(a6285.Opts{Pixels: 16, Order: "w", Dimming: a6285.Current})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	for pin := range frame.Levels {
		frame.Levels[pin] = uint16(pin)
	}
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("%s % X\n", transfer.Kind, transfer.Bytes)
	}
	// Output:
	// dot 1E 38 68 C1 62 84 88 0E 18 28 40 60 80 80
	// plane0 FF FE
}
