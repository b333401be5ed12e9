package ws2812_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/ws2812"
)

func Example() {
	encoder, err := ws2812.New(ws2812.Opts{Pixels: 1})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels, []uint16{0xFF, 0x80, 0}) // green, red, blue
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("% X\n", transfer.Bytes)
	}
	// Output:
	// DB 6D B6 D2 49 24 92 49 24
}
