package sacn_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/output/sacn"
)

// Pixel 171 does not fit into the first universe whole, so it opens the second.
func Example() {
	encoder, err := sacn.New(sacn.Opts{Pixels: 171, Priority: sacn.DefaultPriority})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	copy(frame.Levels[170*3:], []uint16{255, 128, 1})
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("universe %d starts with %d\n", transfer.Bytes[114], transfer.Bytes[126:129])
	}
	// Output:
	// universe 1 starts with [0 0 0]
	// universe 2 starts with [255 128 1]
}
