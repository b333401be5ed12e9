package transport

import (
	"fmt"
	"time"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/bus"
)

// shortestGapless is the size from which a Raspberry Pi sends by DMA, without pausing between bytes.
const shortestGapless = 96

// Gapless is a sink for chips that take a pause as the end of a frame, so that each must be one SPI transfer.
type Gapless struct {
	Bus           *bus.Bus
	Before, After int           // zero bytes around the frame
	Idle          time.Duration // of the clock after it

	buffer []byte
}

// Size returns the length of the SPI transfer for a frame of n bytes. A short one has more zeros in front.
func (g *Gapless) Size(n int) int { return max(g.Before+n+g.After, shortestGapless) }

// Write sends each transfer in one piece, or not at all.
func (g *Gapless) Write(transfers []output.Transfer) error {
	for _, transfer := range transfers {
		size := g.Size(len(transfer.Bytes))
		if size > g.Bus.MaxTx() {
			return fmt.Errorf("a frame is %d bytes and cannot be split, but the port takes %d at once; "+
				"add spidev.bufsiz=%d to the kernel's command line",
				size, g.Bus.MaxTx(), size*2)
		}
		if len(g.buffer) != size {
			g.buffer = make([]byte, size)
		}
		copy(g.buffer[size-g.After-len(transfer.Bytes):], transfer.Bytes)
		if err := g.Bus.Tx(g.buffer, nil); err != nil {
			return err
		}
		if g.Idle > 0 {
			g.Bus.Timer.Wait(g.Idle)
		}
	}
	return nil
}

// Close releases the bus. The chips keep their last frame.
func (g *Gapless) Close() error { return g.Bus.Close() }
