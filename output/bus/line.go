package bus

import (
	"sync"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/host/v3/gpioioctl"

	"github.com/lumen-lights/lumen/internal/base/board"
)

// A line is a pin behind the kernel's GPIO interface. It makes up for two gaps in periph's.
type line struct {
	*gpioioctl.GPIOLine
	chip string // the device file

	mu sync.Mutex
	// floating holds the line while it is an input without a pull, since periph would leave the old pull on.
	floating *board.FloatingInput
}

// Out sets the level.
func (l *line) Out(level gpio.Level) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stopFloating()
	return l.resetAfter(l.GPIOLine.Out(level))
}

// In makes the line an input.
func (l *line) In(pull gpio.Pull, edge gpio.Edge) (err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stopFloating()
	if pull == gpio.Float {
		l.Close()
		l.floating, err = board.OpenFloating(l.chip, l.Number())
		if err != nil || edge == gpio.NoEdge {
			return err
		}
		l.stopFloating() // periph waits for the edges, and leaves the pull as it now is
	}
	return l.resetAfter(l.GPIOLine.In(pull, edge))
}

// Read returns the level.
func (l *line) Read() gpio.Level {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.floating != nil {
		return gpio.Level(l.floating.High())
	}
	return l.GPIOLine.Read()
}

func (l *line) stopFloating() {
	if l.floating != nil {
		l.floating.Close()
		l.floating = nil
	}
}

// resetAfter makes periph forget the direction of a line that failed. It notes that before the kernel has granted
// the line, and would never ask again for one that was busy.
func (l *line) resetAfter(err error) error {
	if err != nil {
		l.Close()
	}
	return err
}
