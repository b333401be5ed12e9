package remote

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/control"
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
	Mode    string   `json:"mode,omitempty"`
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

// A scope is what a group of entities steers: the whole install, or one zone.
type scope struct {
	object   string // the start of each entity's id
	title    string // the start of its name
	commands string // the start of its command topics
	state    string // where a template finds its values
	topic    string // of the state
}

// discovery returns the topics and payloads that describe the install as one device.
func (m *mqttRemote) discovery(shows []string, status control.Status) map[string]string {
	whole := scope{commands: m.topic("set/"), state: "value_json", topic: m.topic("state")}
	entities := map[string]entity{"problem": {
		component: "binary_sensor", Name: new("Problem"), DeviceClass: "problem", StateTopic: whole.topic,
		ValueTemplate: "{{ 'ON' if value_json.problems else 'OFF' }}",
	}}
	if len(status.Zones) <= 1 {
		whole.addEntities(entities, shows, status.Layers)
	} else {
		entities["light"] = whole.lightEntity(shows)
		for _, zone := range status.Zones {
			// A zone's name has only letters, digits, "-", "_" and ".".
			scope{
				object: "zone_" + discoveryID(zone.Name) + "_", title: zone.Name + ": ", topic: whole.topic,
				commands: m.topic("set/zone/" + zone.Name + "/"), state: "value_json.zones['" + zone.Name + "']",
			}.addEntities(entities, shows, zone.Layers)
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

func (s scope) addEntities(entities map[string]entity, shows []string, layers []control.Layer) {
	entities[s.object+"light"] = s.lightEntity(shows)
	entities[s.object+"resume"] = entity{
		component: "button", Name: new(s.title + "Back to the schedule"), CommandTopic: s.commands + "resume",
	}
	entities[s.object+"next"] = entity{
		component: "button", Name: new(s.title + "Next"), CommandTopic: s.commands + "next",
	}
	entities[s.object+"reason"] = entity{
		component: "sensor", Name: new(s.title + "Played by"), StateTopic: s.topic,
		ValueTemplate: "{{ " + s.state + ".reason }}",
	}
	for name, param := range topmostParams(layers) {
		if discoveryID(name) == name { // any other could break out of a topic or a template
			entities[s.object+"param_"+name] = s.paramEntity(param)
		}
	}
}

// lightEntity is on while there is light, and has the shows as its effects.
func (s scope) lightEntity(shows []string) entity {
	e := entity{
		component: "light", CommandTopic: s.commands + "power", StateTopic: s.topic, PayloadOn: "on", PayloadOff: "off",
		light: &light{
			StateValueTemplate:        "{{ 'on' if " + s.state + ".lit else 'off' }}",
			BrightnessCommandTopic:    s.commands + "brightness",
			BrightnessCommandTemplate: "{{ value }}%",
			BrightnessStateTopic:      s.topic,
			BrightnessValueTemplate:   "{{ (" + s.state + ".brightness * 100) | round | int }}",
			BrightnessScale:           100,
			EffectCommandTopic:        s.commands + "show",
			EffectStateTopic:          s.topic,
			EffectValueTemplate:       "{{ " + s.state + ".playing }}",
			EffectList:                shows,
		},
	}
	if s.title != "" {
		e.Name = new(strings.TrimSuffix(s.title, ": "))
	}
	return e
}

func (s scope) paramEntity(param engine.Param) entity {
	const finestStep = 0.001 // Home Assistant refuses a smaller one
	name := new(s.title + cmp.Or(param.Label, param.Name))
	e := entity{
		component: "text", Name: name, CommandTopic: s.commands + "param/" + param.Name, StateTopic: s.topic,
		ValueTemplate: "{{ " + s.state + ".params.get('" + param.Name + "') }}",
	}
	switch param.Kind {
	case engine.Trigger:
		return entity{component: "button", Name: name, CommandTopic: s.commands + "trigger/" + param.Name}
	case engine.Number:
		e.component, e.Min, e.Max, e.Step = "number", &param.Min, &param.Max, max(param.Step, finestStep)
		e.Mode = "slider"
	case engine.Toggle:
		e.component, e.PayloadOn, e.PayloadOff = "switch", "true", "false"
	case engine.Text:
		e.Max = new(float64(param.MaxLength))
	case engine.Choice:
		e.component, e.Options = "select", param.Choices
	}
	return e
}
