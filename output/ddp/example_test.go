package ddp_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/ddp"
)

func Example() {
	encoder, err := ddp.New(ddp.Opts{Pixels: 1, StartChannel: 301})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels, []uint16{255, 128, 1})
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("% X\n", transfer.Bytes)
	}
	// Output:
	// 41 01 0B 01 00 00 01 2C 00 03 FF 80 01
}
