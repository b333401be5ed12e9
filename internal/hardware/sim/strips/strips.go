// Package strips simulates APA102, WS2812 and TLC59711 chips at the end of an SPI port. They read the wire by their
// own rules, share no code with the encoders, and tell the light that came out.
package strips

import (
	"errors"
	"math"
	"sync"
	"time"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"

	"github.com/lumen-lights/lumen/output/bus"
)

// chips is one kind of part. It sets light, which has a value for each output, nearest the host first.
type chips interface {
	// receive takes the bytes of one gapless transfer.
	receive(wire []byte, light []float32)
	// idle lets time pass with the clock still.
	idle(d time.Duration, light []float32)
}

// A Strip is a chain of chips with its port, which is dark at first.
type Strip struct {
	// Bufsiz is the longest transfer that the port takes, as in spidev. It has no limit to begin with.
	Bufsiz int

	rate  physic.Frequency
	chips chips
	now   time.Duration

	mu    sync.Mutex
	light []float32
}

func newStrip(c chips, outputs int, rate physic.Frequency) *Strip {
	return &Strip{Bufsiz: math.MaxInt, rate: rate, chips: c, light: make([]float32, outputs)}
}

// Bus returns the wires for a driver.
func (s *Strip) Bus() *bus.Bus { return &bus.Bus{Conn: port{s}, Rate: s.rate, Timer: port{s}} }

// Light fills dst with each output's light as a share of full. Any goroutine may call it.
func (s *Strip) Light(dst []float32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	copy(dst, s.light)
}

// port is the strip as an spi.Conn and a bus.Timer.
type port struct{ *Strip }

func (port) String() string       { return "simulated strip" }
func (port) Duplex() conn.Duplex  { return conn.Full }
func (p port) MaxTxSize() int     { return p.Bufsiz }
func (p port) Now() time.Duration { return p.now }

func (p port) Wait(d time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now += d
	p.chips.idle(d, p.light)
}

func (p port) Tx(w, r []byte) error {
	if len(w) > p.Bufsiz {
		return errors.New("the transfer is longer than bufsiz")
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	clear(r) // nothing is wired back
	p.now += time.Duration(8*len(w)) * p.rate.Period()
	p.chips.receive(w, p.light)
	return nil
}

func (p port) TxPackets(packets []spi.Packet) error {
	for _, packet := range packets {
		if err := p.Tx(packet.W, packet.R); err != nil {
			return err
		}
	}
	return nil
}
