package bus_test

import (
	"fmt"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/output/bus"
)

func ExampleOpen() {
	wires, err := bus.Open(bus.Opts{Port: "SPI0.0", Rate: 5 * physic.MegaHertz, Latch: "GPIO25", Enable: "GPIO24"})
	if err != nil {
		fmt.Println(err) // says how to enable the port, or which group to join
		return
	}
	defer wires.Close()
	fmt.Println(wires.Tx([]byte{0x00, 0x0F, 0xFC, 0x00}, nil))
}
