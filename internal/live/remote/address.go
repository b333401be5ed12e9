package remote

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/control"
)

// putAddressed queues the action that the end of an OSC address or MQTT topic spells, together with its arguments.
func (in *inbox) putAddressed(address string, args []string) {
	action, err := actionAt(address, args)
	if err != nil {
		in.drop(fmt.Errorf("%.80q: %w", address, err))
	} else if action.Verb != "" {
		in.put(action)
	}
}

// actionAt reads an address such as "param/speed" or "zone/hall/layer/2/param/speed". One that is a whole action
// already, such as "show/rings", is a push button: its argument says pressed or released. A release has no verb.
func actionAt(address string, args []string) (control.Action, error) {
	path, zone, layer := strings.Split(address, "/"), "", 0
	if len(path) > 2 && path[0] == "zone" {
		zone, path = path[1], path[2:]
	}
	if len(path) > 2 && path[0] == "layer" {
		var err error
		layer, err = strconv.Atoi(path[1])
		if err != nil || layer < 1 {
			return control.Action{}, fmt.Errorf("layers count from 1, not %.20q", path[1])
		}
		path = path[2:]
		if strings.EqualFold(path[0], string(control.Opacity)) {
			path = slices.Insert(path, 1, strconv.Itoa(layer))
		}
	}
	action, err := parseWords(slices.Concat(path, args))
	// The name after release may be left out, so a push button's 1 would pass for one.
	if (err != nil || action.Verb == control.Release) && len(args) == 1 {
		whole, wholeErr := parseWords(path)
		if pressed, isButton := buttonPosition(args[0]); wholeErr == nil && isButton && !takesSwitch(whole) {
			if !pressed {
				return control.Action{}, nil
			}
			action, err = whole, nil
		}
	}
	if err != nil {
		return action, err
	}
	action.Zone, action.Layer = zone, layer
	return action, action.Check()
}

// parseWords is control.Parse, but takes a bare number as the seconds of an override, since OSC has no durations.
func parseWords(words []string) (control.Action, error) {
	if last := len(words) - 1; last >= 2 && strings.EqualFold(words[last-2], string(control.Override)) {
		if _, err := strconv.ParseFloat(words[last], 64); err == nil && (last == 2 || words[0] == "zone") {
			return control.Parse(append(slices.Clone(words[:last]), words[last]+"s")...)
		}
	}
	return control.Parse(words...)
}

// takesSwitch tells whether an argument to the action would be on or off, so that no other may pass for a press.
func takesSwitch(a control.Action) bool {
	return (switchesLight(a) || a.Verb == control.Pause) && a.Value == ""
}

func buttonPosition(arg string) (pressed, ok bool) {
	switch strings.ToLower(arg) {
	case "true", "on", "press":
		return true, true
	case "false", "off":
		return false, true
	}
	level, err := strconv.ParseFloat(arg, 64)
	return level > 0, err == nil && level >= 0
}
