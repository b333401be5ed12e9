package a627x_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/a627x"
)

func Example() {
	encoder, err := a627x.New(a627x.Opts{Model: a627x.A6278, Pixels: 2, Order: "rgb", Bits: 2})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels, []uint16{3, 0, 0, 0, 1, 2})
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("%s %08b\n", transfer.Kind, transfer.Bytes[0])
	}
	// Output:
	// plane0 00010001
	// plane1 00100001
}
