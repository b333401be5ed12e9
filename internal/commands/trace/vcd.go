package trace

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/allegro/link"
)

type wire int

const (
	clk wire = iota
	sdi
	latch
	enable
	mode
	fill
	wires
)

func (w wire) String() string { return [wires]string{"CLK", "SDI", "LE", "OE", "MODE", "FILLER"}[w] }

// code is the wire's one-character name in the body of the file.
func (w wire) code() byte { return 'a' + byte(w) }

// A dump is a VCD file. Of several changes to a wire at one time, it writes the last.
type dump struct {
	w      *bufio.Writer
	period time.Duration // of the clock
	tick   time.Duration

	at            int64 // in ticks
	high, written [wires]bool
	line          []byte
	size          int64
	err           error
}

func newDump(w io.Writer, scope string, shown []wire, period time.Duration) *dump {
	// Viewers make a sample of every tick, so it is the coarsest that draws the clock well.
	d := &dump{w: bufio.NewWriterSize(w, 1<<16), period: period, tick: link.Guard}
	for d.tick > 1 && period%(2*d.tick) != 0 && period < 20*d.tick {
		d.tick /= 10
	}
	d.high[enable] = true // the chips' pull-up
	d.written = d.high
	fmt.Fprintf(d.w, "$version lumen $end\n$timescale %d ns $end\n$scope module %s $end\n", d.tick, scope)
	for _, w := range shown {
		fmt.Fprintf(d.w, "$var wire 1 %c %s $end\n", w.code(), w)
	}
	fmt.Fprint(d.w, "$upscope $end\n$enddefinitions $end\n#0\n")
	for _, w := range shown {
		d.line = d.appendLevel(d.line, w)
	}
	_, d.err = d.w.Write(d.line)
	return d
}

func (d *dump) byteTime() time.Duration { return 8 * d.period }

func (d *dump) appendLevel(line []byte, w wire) []byte {
	if d.high[w] {
		return append(line, '1', w.code(), '\n')
	}
	return append(line, '0', w.code(), '\n')
}

func (d *dump) set(at time.Duration, w wire, high bool) {
	if tick := int64(at / d.tick); tick > d.at {
		d.flush()
		d.at = tick
	}
	d.high[w] = high
}

func (d *dump) flush() {
	if d.high == d.written {
		return
	}
	d.line = append(strconv.AppendInt(append(d.line[:0], '#'), d.at, 10), '\n')
	for w := range wires {
		if d.high[w] != d.written[w] {
			d.line = d.appendLevel(d.line, w)
		}
	}
	d.written = d.high
	d.size += int64(len(d.line))
	_, d.err = d.w.Write(d.line) // a bufio.Writer keeps its first error
}

// shift draws bytes in SPI mode 0.
func (d *dump) shift(at time.Duration, data []byte) {
	for _, b := range data {
		for mask := byte(0x80); mask != 0; mask >>= 1 {
			d.set(at, sdi, b&mask != 0)
			d.set(at+d.period/2, clk, true)
			at += d.period
			d.set(at, clk, false)
		}
	}
}

func (d *dump) end(at time.Duration) error {
	d.flush()
	fmt.Fprintf(d.w, "#%d\n", at/d.tick)
	return d.w.Flush()
}
