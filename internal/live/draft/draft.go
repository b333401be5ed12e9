// Package draft plays a show that is being typed, apart from the lights.
//
// A draft may loop for ever or take all the memory that a show is allowed, and Go has no way to stop a goroutine or
// to keep its garbage from the others. So a draft runs in a worker: another process of the same program, on one core
// and at low priority, which is killed when it holds up a newer draft. The playing process runs no Lua for a draft,
// and only passes messages on.
package draft

import (
	"encoding/binary"
	"encoding/json"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/control"
)

// Command is the argument with which a program starts itself as a worker. The program must then call [Work].
const Command = "preview-draft"

// A Draft is the unsaved text of one file of the shows folder. Names have no extension.
type Draft struct {
	File string `json:"file"`
	Text string `json:"text"`
	Show string `json:"show,omitempty"` // what to play, if File is a module
}

// A Request asks for one frame. Its JSON form is public API.
type Request struct {
	ID    int64  `json:"id"`
	Draft *Draft `json:"draft,omitempty"` // nil for the same as before
	Frame int64  `json:"frame"`
	Pixel int    `json:"pixel,omitempty"` // to describe, from 1
	Settings
	Triggers []string `json:"triggers,omitempty"`
}

// Settings is all that a draft's frames depend on, besides the time.
type Settings struct {
	Params map[string]string  `json:"params,omitempty"` // the others have their defaults
	Inputs map[string]float64 `json:"inputs,omitempty"` // likewise
	BPM    float64            `json:"bpm,omitempty"`    // of a made-up beat; 0 for silence
	Date   string             `json:"date,omitempty"`   // at the site in frame 0, as 2006-01-02T15:04; empty for now
}

// An Answer tells how a frame went. Its JSON form is public API.
type Answer struct {
	ID          int64             `json:"id"`
	Error       *control.Problem  `json:"error,omitempty"`
	Earlier     bool              `json:"earlier,omitempty"` // the picture is of an earlier draft, which works
	Warnings    []control.Problem `json:"warnings,omitempty"`
	Interpreted []control.Problem `json:"interpreted_lines,omitempty"`
	Params      []engine.Param    `json:"params,omitzero"`     // nil if no draft has loaded
	Restarted   bool              `json:"restarted,omitempty"` // the show has been loaded for this frame
	Printed     []string          `json:"printed,omitempty"`
	Pixel       *Pixel            `json:"pixel,omitempty"`
}

// Pixel is what the function pixel was given and what it returned. The numbers are text, since one may be NaN.
type Pixel struct {
	Number   int               `json:"number"`
	Place    map[string]string `json:"place"`
	Returned []string          `json:"returned"` // red, green, blue and perhaps alpha
}

// lengthSize is the bytes of the little-endian length that goes before a part of a message.
const lengthSize = 4

// encode returns the length of the answer's JSON, that JSON, and the picture, which may be empty.
func (a Answer) encode(rgb []byte) []byte {
	text, _ := json.Marshal(a) // its only numbers are those of parameters, which are finite
	return append(withLength(text), rgb...)
}

func withLength(data []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(nil, uint32(len(data))), data...)
}

// setup is the first message to a worker. A layout cannot be sent, so the worker reads the config again.
type setup struct {
	Path, Text string
	Sheets     map[string]string
	Folder     string
	Zone       string
	Shown      []int32
}
