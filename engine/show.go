package engine

import "time"

// A Show draws frames. It is called from one goroutine at a time.
type Show interface {
	// Render writes every pixel of dst. After an error dst is ignored and the last good frame stays on the lights.
	Render(tick Tick, dst *Buffer) error
}

// A Tick is all that a show may know about time and the world outside.
type Tick struct {
	Frame int64
	T     float64   // Frame divided by the frame rate, in seconds
	DT    float64   // seconds since the previous tick; more than one frame's worth after a skip
	Wall  time.Time // date and time of day at the site
	// Inputs is nil if the install has none. It is valid only during Render.
	Inputs *Inputs
}

// A Buffer holds a show's colours, gamma-encoded as in a colour picker. Pixel n (from 1) is at index n-1.
// Values need no clamping: the engine limits them to 0..1 and reads NaN as 0.
type Buffer struct {
	R, G, B, A []float64
	// Translucent is set by a show that wrote A. It is false when Render starts.
	Translucent bool
}

// NewBuffer returns a black buffer.
func NewBuffer(pixels int) *Buffer {
	column := func() []float64 { return make([]float64, pixels) }
	return &Buffer{R: column(), G: column(), B: column(), A: column()}
}

// Len returns the number of pixels.
func (b *Buffer) Len() int { return len(b.R) }

// A Tunable is a Show with parameters. Its methods are called between frames, never during Render.
type Tunable interface {
	// Params lists the parameters in the order in which the show declares them.
	Params() []Param
	// Set gives a parameter a value, spelled as in [Param], or fires a trigger, whose value is ignored.
	Set(name, value string) error
}

// ParamKind tells which control suits a parameter.
type ParamKind string

// The kinds of parameter, with the spelling of their values.
const (
	Number  ParamKind = "number"  // "0.5"
	Toggle  ParamKind = "toggle"  // "true" or "false"
	Choice  ParamKind = "choice"  // one of Choices
	Color   ParamKind = "color"   // "#ff8800"
	Trigger ParamKind = "trigger" // no value
	Text    ParamKind = "text"    // one line, which may be empty
)

// A Param describes one parameter. Values are text, as on a command line or in an MQTT message.
type Param struct {
	Name    string    `json:"name"`
	Label   string    `json:"label,omitempty"`
	Kind    ParamKind `json:"kind"`
	Value   string    `json:"value"`
	Default string    `json:"default"`
	Min     float64   `json:"min"` // Min, Max and Step are finite, and suit a slider
	Max     float64   `json:"max"`
	Step    float64   `json:"step,omitempty"`
	Choices []string  `json:"choices,omitempty"`
	// MaxLength is the most characters that a Text may have.
	MaxLength int `json:"max_length,omitempty"`
}
