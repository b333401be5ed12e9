package control

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ParseLevel reads the value of an input. On is +Inf and off is -Inf, which clamp to the ends of any range.
func ParseLevel(text string) (float64, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	switch word {
	case "on", "true", "yes":
		return math.Inf(1), nil
	case "off", "false", "no":
		return math.Inf(-1), nil
	}
	value, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(value) {
		return 0, fmt.Errorf("an input takes a number, on or off, not %.40q", text)
	}
	return value, nil
}

// An InputState is an input as the latest frame had it.
type InputState struct {
	Name    string  `json:"name"`
	Value   float64 `json:"value"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	Default float64 `json:"default"`
	Live    bool    `json:"live"` // false until a source has spoken, and after its timeout
}

// Audio is [engine.Audio], with the names that Lua gives its fields.
type Audio struct {
	Level  float64     `json:"level"`
	Bass   float64     `json:"bass"`
	Middle float64     `json:"middle"`
	Treble float64     `json:"treble"`
	Bands  [16]float64 `json:"bands"`
	Onset  bool        `json:"onset"`
	BPM    float64     `json:"bpm"`
	Beat   float64     `json:"beat"`
}

// An AudioSource is the health of the source of sound.
type AudioSource struct {
	Name   string `json:"name"`
	Up     bool   `json:"up"`              // samples are coming, if only of silence
	Losses uint64 `json:"losses"`          // how often they have stopped
	Error  string `json:"error,omitempty"` // why none come; empty in the first moments
}
