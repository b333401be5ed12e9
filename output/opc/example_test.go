package opc_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/opc"
)

func Example() {
	encoder, err := opc.New(opc.Opts{Pixels: 1, Strand: 5, Bits: 16})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels, []uint16{0xFFFF, 0x8000, 1})
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("% X\n", transfer.Bytes)
	}
	// Output:
	// 05 02 00 06 FF FF 80 00 00 01
}
