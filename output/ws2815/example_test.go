package ws2815_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/ws2815"
)

func Example() {
	encoder, err := ws2815.New(ws2815.Opts{Pixels: 1})
	if err != nil {
		log.Fatal(err)
	}
	chip := encoder.Chip()
	frame := chip.NewFrame()
	copy(frame.Levels, []uint16{0xFF, 0x80, 0}) // green, red, blue
	fmt.Printf("% X\n", encoder.Encode(&frame)[0].Bytes)
	fmt.Println(chip.FullMA, "mA, in series:", chip.InSeries)
	// Output:
	// DB 6D B6 D2 49 24 92 49 24
	// 15 mA, in series: true
}
