package remote

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

func inputAction(name, value string) control.Action {
	return control.Action{Verb: control.Input, Name: name, Value: value}
}

// hearInput takes a message on an input's own topic. A retained one counts: it is the sensor's present state.
func (m *mqttRemote) hearInput(input config.MQTTInput, topic string, payload []byte) {
	payload = bytes.TrimSpace(payload)
	if len(payload) == 0 {
		return // a retained message was deleted
	}
	value, found, err := fieldOf(payload, input.Field)
	if len(payload) > maxCommandSize {
		err = fmt.Errorf("a message has at most %d bytes, and this one has more", maxCommandSize)
	}
	if err != nil {
		m.inbox.drop(fmt.Errorf("%.80q, for the input %s: %w", topic, input.Name, err))
	} else if found {
		m.inbox.put(inputAction(input.Name, value))
	}
}

// fieldOf returns a value within a JSON payload, or the whole payload if there is no path. A field that is missing or
// null is no error, since many devices send only what has changed.
func fieldOf(payload []byte, path []string) (value string, found bool, err error) {
	if len(path) == 0 {
		return strings.Trim(string(payload), `"`), true, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(payload))
	decoder.UseNumber()
	var node any
	if err := decoder.Decode(&node); err != nil {
		return "", false, fmt.Errorf("the payload is not JSON, so it has no field %s", strings.Join(path, "."))
	}
	for _, key := range path {
		object, _ := node.(map[string]any)
		list, _ := node.([]any)
		node = object[key]
		if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(list) {
			node = list[i]
		}
	}
	switch node.(type) {
	case nil:
		return "", false, nil
	case string, bool, json.Number:
		return fmt.Sprint(node), true, nil
	}
	return "", false, fmt.Errorf("the field %s holds more than one value; name one within it", strings.Join(path, "."))
}

// hearInputs reports whether a message is for any input. One without arguments is a pulse.
func (o *oscServer) hearInputs(message oscMessage) (heard bool) {
	for _, input := range o.settings.Inputs {
		switch {
		case input.Address != message.address:
			continue
		case len(message.args) == 0:
			o.inbox.put(inputAction(input.Name, "on"))
			o.inbox.put(inputAction(input.Name, "off"))
		case len(message.args) < input.Argument:
			o.inbox.drop(fmt.Errorf("%s has %d arguments, and the input %s reads number %d",
				input.Address, len(message.args), input.Name, input.Argument))
		default:
			o.inbox.put(inputAction(input.Name, message.args[input.Argument-1]))
		}
		heard = true
	}
	return heard
}
