// Package output turns codes into light.
//
// An [Encoder] knows one chip family or protocol: it describes the light that each code gives, and packs a [Frame]
// of codes into the exact bytes of a few [Transfer]s. A [Sink] puts those bytes on a bus or a network. A [Port] runs
// one encoder and its sink on a goroutine of their own, so that no output can delay the render loop or another output.
//
// The package knows nothing of shows or colour, and allocates nothing per frame.
package output

// A Chip describes the light of one output, so that codes can be chosen for it.
type Chip struct {
	Pixels int
	// Order has a letter for each channel of a pixel, in wire order: r, g, b, w, or one of the further emitters
	// c (cool white), a (amber), l (lime), t (cyan) and i (indigo).
	Order string
	// Duty is the share of full light that each level gives: ascending, from 0 to 1.
	Duty []float64
	// Dot is the share of full current that each dot-correction code gives: ascending, up to 1. Nil if there is none.
	Dot []float64
	// DotPerFrame marks a current code that a pixel's channels share and that may change with every frame.
	DotPerFrame bool
	// FullMA is one channel's current at full duty and full dot, or 0 where the chip does not set it.
	FullMA float64
	// InSeries marks a pixel whose LEDs share one current. It draws what its brightest channel does, not the sum.
	InSeries bool
}

// Channels returns the number of channels on the output.
func (c Chip) Channels() int { return c.Pixels * len(c.Order) }

// NewFrame returns a black frame for the chip, with dot correction at full.
func (c Chip) NewFrame() Frame {
	frame := Frame{Levels: make([]uint16, c.Channels())}
	if c.Dot != nil {
		frame.Dots = make([]uint8, c.Channels())
		for i := range frame.Dots {
			frame.Dots[i] = uint8(len(c.Dot) - 1)
		}
	}
	return frame
}

// LinearSteps returns the Duty or Dot table of a chip whose code n gives n/highest.
func LinearSteps(highest int) []float64 {
	steps := make([]float64, highest+1)
	for n := range steps {
		steps[n] = float64(n) / float64(highest)
	}
	return steps
}

// A Frame holds the codes of one output for one subframe.
type Frame struct {
	Number int64
	Sub    int
	// Channel c of pixel p (both from 0, nearest the host first) is at p*len(Order)+c.
	Levels []uint16
	Dots   []uint8 // nil where the chip has no dot correction
}

// Kind names the register or packet that a transfer is for.
type Kind string

// The kinds of transfer. Bit planes are "plane0" (least significant) to "plane9".
const (
	Control Kind = "control"
	PWM     Kind = "pwm"
	Dot     Kind = "dot"
	Data    Kind = "data"
	Packet  Kind = "packet"
)

// A Transfer is the bytes of one latch or one packet, without filler.
type Transfer struct {
	Kind  Kind
	Bytes []byte
}

// An Encoder packs frames for one chip family or protocol.
type Encoder interface {
	Chip() Chip
	// Encode returns every transfer needed to show the frame from power-up. They are valid until the next call.
	Encode(frame *Frame) []Transfer
}

// A Sink delivers transfers. Its methods are called from one goroutine, unless they say otherwise.
type Sink interface {
	// Write shows a frame and keeps no reference to it. After an error the sink is closed and opened anew.
	Write(transfers []Transfer) error
	// Close leaves the bus in its safe state and releases it.
	Close() error
}

// A Refresher is a Sink whose picture lasts only while the host keeps the bus going.
type Refresher interface {
	// Refresh shows the last frame for one more short cycle, and returns when the bus has carried it.
	Refresh() error
}

// A Releaser is a Sink that can tell its receivers that no frames follow for now. The next Write takes them back.
type Releaser interface {
	Release() error
}

// A Meter is a Sink that can tell the light that really came out, as simulated chips can.
type Meter interface {
	// Light fills dst, indexed like Frame.Levels, with recent light as a share of full. Any goroutine may call it.
	Light(dst []float32)
}

// A FaultReporter is a Sink that watches its chips while a show plays.
type FaultReporter interface {
	// Faults returns the present faults. Any goroutine may call it.
	Faults() []Fault
}

// A StallCounter is a Sink whose light suffers when the host is late.
type StallCounter interface {
	// Stalls returns the counts since the sink was opened. Any goroutine may call it.
	Stalls() Stalls
}

// Stalls counts the times that the host was late enough for it to show.
type Stalls struct {
	LongGaps       uint64 // a bus that must keep running stood still for over 1 ms
	OverlongPlanes uint64 // a bit plane was lit for over 100 µs too long
}

// A Fault is something wrong with a chip or an LED. Numbers count from 0, and are -1 where unknown.
type Fault struct {
	Cause   string // such as "open LED" or "overheated"
	Chip    int    // nearest the host first
	Pin     int    // n of OUTn
	Channel int    // index into Frame.Levels
}
