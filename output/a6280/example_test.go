package a6280_test

import (
	"fmt"
	"log"

	"periph.io/x/conn/v3/physic"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/a6280"
	"github.com/lumen-lights/lumen/output/bus"
)

func Example() {
	encoder, err := a6280.New(a6280.Opts{Pixels: 1, Order: "rgb"})
	if err != nil {
		log.Fatal(err)
	}
	frame := encoder.Chip().NewFrame()
	frame.Levels[1] = 1023
	for _, transfer := range encoder.Encode(&frame) {
		fmt.Printf("%s % X\n", transfer.Kind, transfer.Bytes)
	}
	// Output:
	// control 47 F1 FC 7F
	// pwm 00 0F FC 00
}

// A port keeps the clock running between frames, and reopens the bus if it fails.
func ExampleNewSink() {
	opts := a6280.Opts{Pixels: 64, Order: "rgb"}
	encoder, err := a6280.New(opts)
	if err != nil {
		log.Fatal(err)
	}
	port := output.NewPort(output.PortOpts{Encoder: encoder, Open: func() (output.Sink, error) {
		wires, err := bus.Open(bus.Opts{Port: "SPI0.0", Rate: 5 * physic.MegaHertz, Latch: "GPIO25", Enable: "GPIO24"})
		if err != nil {
			return nil, err
		}
		return a6280.NewSink(wires, opts)
	}})
	defer port.Close()
	port.Next()[0].Levels[0] = 1023
	port.Publish()
}
