package config

import (
	"strings"
	"testing"
)

func TestMistakesInZonesInputsAndRules(t *testing.T) {
	const input = "[[input]]\nname = 'x'\n"
	const rule = input + "[[rule]]\ninput = 'x'\n"
	const zone = "[[zone]]\nname = 'hall'\npixels = '1-10'\n"
	for text, want := range map[string]string{
		zone + "[[zone]]\nname = 'b'\npixels = '10-12'":  `:6: pixel 10 of zone "b" is already in zone "hall"`,
		zone + "[[zone]]\nname = 'HALL'\npixels = '20'":  `:5: the name "HALL" is taken`,
		"[[zone]]\nname = 'all'\npixels = '1'":           "is taken",
		"[[zone]]\nname = 'a'":                           "needs pixels",
		"[[zone]]\nname = 'a'\npixels = '1-999'":         ":3: pixels",
		zone + "[[schedule]]\nplay = 'a'\nzone = 'hal'":  `:6: unknown zone "hal"; did you mean "hall"`,
		"[[input]]\nname = 'wind speed'":                 ":2: name must be a Lua name",
		input + input:                                    ":4: there is already an input",
		input + "min = 5":                                "max must be above min",
		input + "default = 2":                            ":3: default must be a number from 0 to 1",
		input + "mqtt = 'a/b'":                           "add an [mqtt] section",
		input + "mqtt = 'a/#/b'":                         "mqtt must be a topic",
		input + "field = 'a'":                            "field is for the JSON",
		input + "osc = '/a'":                             "add an [osc] section",
		input + "pin = 17\ntimeout = 5":                  ":4: a pin is never quiet",
		rule + "do = 'resume'":                           "needs above",
		rule + "above = 1\ndo = 'resume'":                ":5: x is never above 1",
		rule + "above = 0.2\nbelow = 0.1\ndo = 'resume'": "either above or below",
		rule + "above = 0.5":                             "needs do",
		rule + "above = 0.5\ndo = ['show', 'rings']":     ":6: do: something is missing",
		rule + "above = 0.5\ndo = 'zone hall resume'":    `unknown zone "hall"`,
		rule + "above = 0.5\ndo = 'input y 1'":           `unknown input "y"`,
		rule + "above = 0.5\npublish.topic = 'a'":        "publish needs a broker",
		rule + "above = 0.5\nsend = { to = '9001' }":     "to must be a host and port",
		rule + "above = 0.2\nhysteresis = 0.3":           "use at most 0.2",
		"[[rule]]\ninput = 'audio.bas'":                  `did you mean "audio.bass"`,
		input + "[[test]]\ninputs = { x = 'much' }":      "an input takes a number",
		"[[test]]\nreplay = 'a.journal'\nshow = 'rings'": "takes no show",
		"state = 'off'\n[record]":                        "needs file",
	} {
		if _, err := Parse("lumen.toml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
