package control

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// Decode reads and checks the JSON form of an action, whose value may also be a number, true or false.
func Decode(data []byte) (Action, error) {
	const example = `write it like {"action": "param", "name": "speed", "value": 2}`
	var message struct {
		Action
		Value any `json:"value"`
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if !json.Valid(data) {
		return Action{}, errors.New("the action is not valid JSON; " + example)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	decoder.UseNumber()
	if err := decoder.Decode(&message); err != nil {
		problem := strings.TrimPrefix(err.Error(), "json: ")
		if typeErr, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			problem = "a JSON " + typeErr.Value + " is out of place"
		}
		return Action{}, fmt.Errorf("%.80s; %s", problem, example)
	}
	action := message.Action
	switch value := message.Value.(type) {
	case nil:
	case string, bool, json.Number:
		action.Value = fmt.Sprint(value)
	default:
		return Action{}, errors.New("value must be text, a number, true or false")
	}
	if action.Layer < 0 {
		return Action{}, errors.New("layers count from 1")
	}
	action.Verb = Verb(strings.ToLower(string(action.Verb)))
	if action.Verb == Param && message.Value == nil {
		g, _ := grammarOf(Param)
		return action, g.incomplete()
	}
	return action, action.Check()
}

// Encode is the reverse of [Decode]. Unlike json.Marshal, it keeps the value of a parameter that is an empty text.
func Encode(action Action) []byte {
	message := struct {
		Action
		Value *string `json:"value,omitempty"`
	}{Action: action}
	if action.Value != "" || action.Verb == Param {
		message.Value = &action.Value
	}
	data, _ := json.Marshal(message)
	return data
}
