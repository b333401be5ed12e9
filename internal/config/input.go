package config

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// MaxInputs is the most [[input]] sections that a config may have.
const MaxInputs = 64

// An Input is one [[input]]. Where its values come from is among the Remotes.
type Input struct {
	Name              string
	Min, Max, Default float64
	Smooth            time.Duration // to go 95 % of the way to a new value
	Timeout           time.Duration // after which a quiet input goes back to Default; 0 for never
	Where             string
}

// An MQTTInput is an input that follows a topic.
type MQTTInput struct {
	Name, Topic string
	Field       []string // the way to the value in a JSON payload; empty for the whole payload
}

// An OSCInput is an input that follows an address.
type OSCInput struct {
	Name, Address string
	Argument      int // from 1
}

// InputNames lists the inputs in the config's order.
func (c *Config) InputNames() (names []string) {
	for _, input := range c.Inputs {
		names = append(names, input.Name)
	}
	return names
}

// UnknownInput is the error for a name that is not among the inputs.
func UnknownInput(name string, known []string) error {
	remedy := cmp.Or(suggest.Choose(name, known), "; the config has no [[input]]")
	return fmt.Errorf("unknown input %.80q%s", name, remedy)
}

// readInputs needs the remotes, and adds to them.
func (c *Config) readInputs(root *tomlfile.Table) {
	tables := root.Tables("input")
	if len(tables) > MaxInputs {
		root.Errorf("input", "there are %d inputs, and the limit is %d", len(tables), MaxInputs)
	}
	for i, t := range tables {
		input := c.readInput(t, fmt.Sprintf("input%d", i+1))
		c.Inputs = append(c.Inputs, input)
		c.readMQTTInput(t, input.Name)
		c.readOSCInput(t, input.Name)
		c.readPinInput(t, input.Name)
	}
}

func (c *Config) readInput(t *tomlfile.Table, fallbackName string) Input {
	const largest = 1e12
	t.Require("name", `"presence"`)
	input := Input{
		Name:    t.String("name", fallbackName),
		Min:     t.Float("min", 0, -largest, largest),
		Max:     t.Float("max", 1, -largest, largest),
		Smooth:  t.Duration("smooth", 0, 0, time.Hour),
		Timeout: t.Duration("timeout", 0, 0, longestItem),
		Where:   t.Where("name"),
	}
	if !regexp.MustCompile(`^[A-Za-z_]\w{0,63}$`).MatchString(input.Name) {
		t.Expected("name", `a Lua name of up to 64 letters, digits and "_", such as "wind_speed"`)
	} else if slices.Contains(c.InputNames(), input.Name) {
		t.Errorf("name", "there is already an input named %q; one input can have several sources", input.Name)
	}
	if input.Min >= input.Max {
		t.Errorf("max", "max must be above min (%v); it is 1 unless you set it", input.Min)
		return input
	}
	input.Default = t.Float("default", min(max(0, input.Min), input.Max), input.Min, input.Max)
	return input
}

func (c *Config) readMQTTInput(t *tomlfile.Table, name string) {
	field := t.String("field", "")
	if !t.Has("mqtt") {
		if t.Has("field") {
			t.Errorf("field", `field is for the JSON of a topic; add a line such as mqtt = "sensors/lobby"`)
		}
		return
	}
	input := MQTTInput{Name: name, Topic: t.String("mqtt", "")}
	if field != "" {
		input.Field = strings.Split(field, ".")
	}
	const level = `([^+#/\pC]*|\+)`
	filter := regexp.MustCompile(`^(` + level + `/)*(` + level + `|#)$`)
	switch {
	case input.Topic == "" || len(input.Topic) > 200 || !filter.MatchString(input.Topic):
		t.Expected("mqtt", `a topic of up to 200 characters, such as "sensors/lobby" or "sensors/+/motion"`)
	case c.Remotes.MQTT == nil:
		t.Errorf("mqtt", "this input needs a broker; add an [mqtt] section")
	default:
		c.Remotes.MQTT.Inputs = append(c.Remotes.MQTT.Inputs, input)
	}
}

func (c *Config) readOSCInput(t *tomlfile.Table, name string) {
	input := OSCInput{Name: name, Argument: t.Int("argument", 1, 1, 64)}
	if !t.Has("osc") {
		if t.Has("argument") {
			t.Errorf("argument", `argument is for an OSC message; add a line such as osc = "/1/xy"`)
		}
		return
	}
	input.Address = readOSCAddress(t, "osc")
	if c.Remotes.OSC == nil {
		t.Errorf("osc", "lumen is not listening for OSC; add an [osc] section")
		return
	}
	c.Remotes.OSC.Inputs = append(c.Remotes.OSC.Inputs, input)
}

func readOSCAddress(t *tomlfile.Table, key string) string {
	address := t.String(key, "")
	if !regexp.MustCompile(`^/[!-~]{0,200}$`).MatchString(address) {
		t.Expected(key, `an OSC address without spaces, such as "/1/fader1"`)
	}
	return address
}

// readPinInput makes a switch of the pin.
func (c *Config) readPinInput(t *tomlfile.Table, name string) {
	if !t.Has("pin") {
		for _, key := range []string{"pull", "active", "debounce"} {
			if t.Has(key) {
				t.Errorf(key, `%s is for a pin; add a line such as pin = "GPIO17"`, key)
			}
		}
		return
	}
	if t.Has("timeout") {
		t.Errorf("timeout", "a pin is never quiet, so remove timeout; to let the value fade, use smooth")
	}
	contact := readContact(t)
	contact.Switch = true
	contact.Press = control.Action{Verb: control.Input, Name: name, Value: "on"}
	contact.Release = control.Action{Verb: control.Input, Name: name, Value: "off"}
	c.Remotes.addButton(t, contact, c.Outputs)
}
