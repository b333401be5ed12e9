package remote

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/lumen-lights/lumen/engine"
)

// An entity is a discovery message of Home Assistant's MQTT integration.
type entity struct {
	component string

	Name              *string `json:"name"` // null takes the device's
	UniqueID          string  `json:"unique_id"`
	Device            device  `json:"device"`
	AvailabilityTopic string  `json:"availability_topic"`
	DeviceClass       string  `json:"device_class,omitempty"`

	CommandTopic  string `json:"command_topic,omitempty"`
	StateTopic    string `json:"state_topic,omitempty"`
	ValueTemplate string `json:"value_template,omitempty"`
	PayloadOn     string `json:"payload_on,omitempty"`
	PayloadOff    string `json:"payload_off,omitempty"`

	Min     *float64 `json:"min,omitempty"`
	Max     *float64 `json:"max,omitempty"`
	Step    float64  `json:"step,omitempty"`
	Options []string `json:"options,omitempty"`
	*light
}

type device struct {
	Identifiers []string `json:"identifiers"`
	Name        string   `json:"name"`
	Model       string   `json:"model"`
}

// light holds what only the light has.
type light struct {
	StateValueTemplate        string   `json:"state_value_template"`
	BrightnessCommandTopic    string   `json:"brightness_command_topic"`
	BrightnessCommandTemplate string   `json:"brightness_command_template"`
	BrightnessStateTopic      string   `json:"brightness_state_topic"`
	BrightnessValueTemplate   string   `json:"brightness_value_template"`
	BrightnessScale           int      `json:"brightness_scale"`
	EffectCommandTopic        string   `json:"effect_command_topic"`
	EffectStateTopic          string   `json:"effect_state_topic"`
	EffectValueTemplate       string   `json:"effect_value_template"`
	EffectList                []string `json:"effect_list"`
}

// discoveryID spells text in the characters that Home Assistant allows in a topic, keeping different texts apart.
func discoveryID(text string) string {
	inHex := func(other string) string { return fmt.Sprintf("-%x", other) }
	return regexp.MustCompile(`\W`).ReplaceAllStringFunc(text, inHex)
}

func (m *mqttRemote) discoveryTopic(component, object string) string {
	return strings.Join([]string{m.settings.Discovery, component, discoveryID(m.settings.Topic), object, "config"}, "/")
}

// discovery returns the topics and payloads that describe the install as one device.
func (m *mqttRemote) discovery(shows []string, params map[string]engine.Param) map[string]string {
	state := m.topic("state")
	entities := map[string]entity{
		"light": m.lightEntity(shows),
		"resume": {
			component: "button", Name: new("Back to the schedule"), CommandTopic: m.topic("set/resume"),
		},
		"reason": {
			component: "sensor", Name: new("Played by"), StateTopic: state, ValueTemplate: "{{ value_json.reason }}",
		},
		"problem": {
			component: "binary_sensor", Name: new("Problem"), DeviceClass: "problem", StateTopic: state,
			ValueTemplate: "{{ 'ON' if value_json.problems else 'OFF' }}",
		},
	}
	for name, param := range params {
		if discoveryID(name) == name { // any other could break out of a topic or a template
			entities["param_"+name] = m.paramEntity(param)
		}
	}
	node := discoveryID(m.settings.Topic)
	topics := map[string]string{}
	for object, e := range entities {
		e.UniqueID = "lumen_" + node + "_" + object
		e.Device = device{Identifiers: []string{"lumen_" + node}, Name: m.settings.Name, Model: "lumen"}
		e.AvailabilityTopic = m.topic("available")
		topics[m.discoveryTopic(e.component, object)] = asJSON(e)
	}
	return topics
}

// lightEntity is on when blackout is off, and has the shows as its effects.
func (m *mqttRemote) lightEntity(shows []string) entity {
	state := m.topic("state")
	return entity{
		component: "light", CommandTopic: m.topic("set/blackout"), StateTopic: state,
		PayloadOn: "off", PayloadOff: "on",
		light: &light{
			StateValueTemplate:        "{{ 'on' if value_json.blackout else 'off' }}",
			BrightnessCommandTopic:    m.topic("set/brightness"),
			BrightnessCommandTemplate: "{{ value }}%",
			BrightnessStateTopic:      state,
			BrightnessValueTemplate:   "{{ (value_json.brightness * 100) | round | int }}",
			BrightnessScale:           100,
			EffectCommandTopic:        m.topic("set/show"),
			EffectStateTopic:          state,
			EffectValueTemplate:       "{{ value_json.playing }}",
			EffectList:                shows,
		},
	}
}

func (m *mqttRemote) paramEntity(param engine.Param) entity {
	const finestStep = 0.001 // Home Assistant refuses a smaller one
	name := new(cmp.Or(param.Label, param.Name))
	e := entity{
		component: "text", Name: name, CommandTopic: m.topic("set/param/" + param.Name), StateTopic: m.topic("state"),
		ValueTemplate: "{{ value_json.params.get('" + param.Name + "') }}",
	}
	switch param.Kind {
	case engine.Trigger:
		return entity{component: "button", Name: name, CommandTopic: m.topic("set/trigger/" + param.Name)}
	case engine.Number:
		e.component, e.Min, e.Max, e.Step = "number", &param.Min, &param.Max, max(param.Step, finestStep)
	case engine.Toggle:
		e.component, e.PayloadOn, e.PayloadOff = "switch", "true", "false"
	case engine.Choice:
		e.component, e.Options = "select", param.Choices
	}
	return e
}
