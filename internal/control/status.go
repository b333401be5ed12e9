package control

import (
	"time"

	"github.com/lumen-lights/lumen/engine"
)

// Status is the state of a running install. Its JSON form is public API.
type Status struct {
	Playing    string     `json:"playing"` // a show, scene or playlist; "off" when dark
	Item       string     `json:"item"`    // the show or scene on now; differs from Playing in a playlist
	Reason     Reason     `json:"reason"`
	Until      *time.Time `json:"until,omitempty"` // the end of a timed override
	Brightness float64    `json:"brightness"`
	Blackout   bool       `json:"blackout"`
	Paused     bool       `json:"paused"`
	Lit        bool       `json:"lit"` // some zone is

	// Zones has the main zone alone if the config names none. Playing, Item, Reason, Until and Layers are the first's.
	Zones []Zone `json:"zones"`

	FPS        int       `json:"fps"`
	Pixels     int       `json:"pixels"`
	Frame      int64     `json:"frame"`
	Rendered   uint64    `json:"rendered"`
	Late       uint64    `json:"late"`     // frames skipped
	FrameMS    float64   `json:"frame_ms"` // recent mean time to make a frame
	LastFrame  time.Time `json:"last_frame"`
	Realtime   string    `json:"realtime,omitempty"` // "on", or "reduced" while lumen is too busy for it
	Generation int       `json:"generation"`         // rises when the config reloads, and with it perhaps the layout

	Layers      []Layer      `json:"layers"`
	Inputs      []InputState `json:"inputs"`
	Audio       *Audio       `json:"audio,omitempty"` // nil if no sound is configured or faked
	AudioFaked  bool         `json:"audio_faked,omitempty"`
	Desks       []Desk       `json:"desks"`
	AudioSource *AudioSource `json:"audio_source,omitempty"` // likewise
	Outputs     []Output     `json:"outputs"`
	Supplies    []Supply     `json:"supplies"`
	Printed     []Printed    `json:"printed"`                // the latest lines, oldest first
	ConfigError string       `json:"config_error,omitempty"` // why the last edit was not taken
	// LastGood lists the config and the shows that play from their last good copy, since their files do not work.
	LastGood []string          `json:"last_good"`
	Dropped  map[string]uint64 `json:"dropped"` // malformed messages, by source

	FlashLimiter *FlashLimiter `json:"flash_limiter,omitempty"` // nil unless the config turns it on
}

// FlashLimiter tells what the flash limiter has done.
type FlashLimiter struct {
	Active bool   `json:"active"` // it has changed a frame in the last second
	Frames uint64 `json:"frames"` // that it has changed
}

// Reason tells why something is playing.
type Reason string

// The reasons, from the weakest to the strongest.
const (
	ByConfig   Reason = "config"
	BySchedule Reason = "schedule"
	ByHand     Reason = "manual"
	ByOverride Reason = "override"
	ByDesk     Reason = "desk" // a control desk has chosen the show; in DecidedBy, also one that covers it
	ByFallback Reason = "fallback"
	ByBlackout Reason = "blackout" // only in DecidedBy
)

// A Zone is a part of the install that plays by itself.
type Zone struct {
	Name    string `json:"name"`
	Pixels  int    `json:"pixels"`
	Playing string `json:"playing"`
	Item    string `json:"item"`
	Reason  Reason `json:"reason"`
	// DecidedBy is Reason, unless something hides the show.
	DecidedBy Reason       `json:"decided_by"`
	Why       string       `json:"why"` // the same in words
	Next      *Upcoming    `json:"next,omitempty"`
	Overrides []Overriding `json:"overrides"` // newest first
	Scheduled bool         `json:"scheduled"` // the zone follows a schedule
	// Brightness and Blackout are the zone's own. Those of the whole install apply on top.
	Brightness float64 `json:"brightness"`
	Blackout   bool    `json:"blackout"`
	Lit        bool    `json:"lit"` // something is playing, and nothing turns it down to black
	Layers     []Layer `json:"layers"`
}

// Upcoming is what a zone will play next, unless someone steps in.
type Upcoming struct {
	Playing string    `json:"playing"`
	Reason  Reason    `json:"reason"`
	At      time.Time `json:"at"`
}

// Overriding is one of a zone's overrides.
type Overriding struct {
	Playing string    `json:"playing"`
	Until   time.Time `json:"until"`
}

// A Layer is one show of the stack, bottom first.
type Layer struct {
	Show             string         `json:"show"`
	Group            string         `json:"group,omitempty"`
	Opacity          float64        `json:"opacity"`
	Params           []engine.Param `json:"params"`
	Compiled         bool           `json:"compiled"`              // no hot code is interpreted
	Interpreted      *Problem       `json:"interpreted,omitempty"` // the first of InterpretedLines
	InterpretedLines []Problem      `json:"interpreted_lines,omitempty"`
	Error            *Problem       `json:"error,omitempty"`
	Failing          bool           `json:"failing,omitempty"` // no version of the show draws
	Reloads          int            `json:"reloads"`
	LastGood         bool           `json:"last_good,omitempty"` // a copy plays, and Error tells why
}

// A Problem is a message about a line of a show.
type Problem struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Message string `json:"message"`
	Source  string `json:"source"` // the text of that line
}

// Output is the health of one output.
type Output struct {
	Name    string   `json:"name"`
	Type    string   `json:"type"`
	Pixels  int      `json:"pixels"`
	Sent    uint64   `json:"sent"`
	Skipped uint64   `json:"skipped"` // frames replaced by a newer one before the bus took them
	Errors  uint64   `json:"errors"`
	Error   string   `json:"error,omitempty"` // set while the output is down
	Faults  []string `json:"faults"`

	LongGaps       uint64 `json:"long_gaps"`       // times that a bus which must keep running stood still for over 1 ms
	OverlongPlanes uint64 `json:"overlong_planes"` // bit planes that were lit for over 100 µs too long
}

// Supply is the load on one power supply.
type Supply struct {
	Name        string  `json:"name"`
	MaxMA       float64 `json:"max_ma"`
	AskedMA     float64 `json:"asked_ma"`
	DeliveredMA float64 `json:"delivered_ma"`
}

// Printed is a line that a show printed.
type Printed struct {
	Seq  uint64 `json:"seq"` // rises by one with each line
	Show string `json:"show"`
	Text string `json:"text"`
}

// Playable is something that the "show" action can name.
type Playable struct {
	Name    string `json:"name"`
	Kind    string `json:"kind"`  // "show", "scene", "look" or "playlist"
	About   string `json:"about"` // a show's opening comment
	Bundled bool   `json:"bundled"`
	// Revision changes whenever its picture may have.
	Revision string `json:"revision"`
}

// Codes is what one channel of a pixel was last sent.
type Codes struct {
	Output  string `json:"output"`
	Channel string `json:"channel"`
	Level   int    `json:"level"`
	Dot     *int   `json:"dot,omitempty"`
	// Address is the DMX channel, such as "universe 1, channel 7", on an output that has them.
	Address string `json:"address,omitempty"`
}
