// Package bus connects drivers to wires: a Linux spidev port with GPIO lines beside it, or GPIO lines alone.
//
// A [Bus] is made of periph's interfaces, so a driver cannot tell pins from simulated chips. The package knows no
// chip. Data goes out in SPI mode 0, most significant bit first, and chip select is not used.
package bus

import (
	"io"
	"time"

	"periph.io/x/conn/v3"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"

	"github.com/lumen-lights/lumen/internal/base/board"
)

// A Bus is the wires to one chain of chips. Pins that are not wired are nil.
type Bus struct {
	Conn spi.Conn
	Rate physic.Frequency // of Conn's clock, which may run slower but never faster
	// SlowestRate is what the clock falls to at times, as with the idle core of a Raspberry Pi 0 to 4. It is 0 for a
	// clock that holds still.
	SlowestRate physic.Frequency

	Latch  gpio.PinOut
	Enable gpio.PinOut // active low
	Mode   gpio.PinOut
	Fault  gpio.PinIn // active low

	Timer  Timer
	Closer io.Closer // may be nil
}

// MaxTx returns the most bytes that Conn takes at once.
func (b *Bus) MaxTx() int {
	if limits, ok := b.Conn.(conn.Limits); ok && limits.MaxTxSize() > 0 {
		return limits.MaxTxSize()
	}
	return board.UsualBufsiz
}

// Tx sends w in as many transfers as it takes, so the clock may pause on the way. If r is not nil, it is as long
// as w and receives what comes back.
func (b *Bus) Tx(w, r []byte) error {
	for limit := b.MaxTx(); len(w) > 0; {
		n := min(len(w), limit)
		var part []byte
		if r != nil {
			part, r = r[:n], r[n:]
		}
		if err := b.Conn.Tx(w[:n], part); err != nil {
			return err
		}
		w = w[n:]
	}
	return nil
}

// Close releases the port. The pins keep their levels.
func (b *Bus) Close() error {
	if b.Closer == nil {
		return nil
	}
	return b.Closer.Close()
}

// A Timer keeps pulse widths. Simulated chips supply one that runs on virtual time.
type Timer interface {
	// Now returns the time since some fixed moment.
	Now() time.Duration
	// Wait returns as soon as d has passed. It may keep a core busy, so it is for short times.
	Wait(d time.Duration)
}

// spinTimer watches the monotonic clock, because a sleep ends tens of microseconds late at best.
type spinTimer struct{ start time.Time }

func (t spinTimer) Now() time.Duration { return time.Since(t.start) }

func (t spinTimer) Wait(d time.Duration) {
	for end := t.Now() + d; t.Now() < end; {
		continue
	}
}
