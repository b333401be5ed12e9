package config

import (
	"fmt"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/engine/schedule"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const (
	maxRules       = 256
	maxRuleActions = 16
)

// A Rule is one [[rule]]: when an input crosses a level, it acts.
type Rule struct {
	Input      string // the name of an input, or one of AudioMeasures
	Level      float64
	Below      bool             // it acts on the way down
	Hysteresis float64          // how far back past Level the input must go before it can cross again
	For        time.Duration    // how long the input must stay across
	Every      time.Duration    // the least time between two firings
	Hours      *schedule.Window // nil for always
	HoursText  string           // the same as it was written

	Actions []control.Action
	Publish *Publication
	Send    *OSCMessage
	Where   string
}

// A Publication is an MQTT message that a rule sends.
type Publication struct {
	Topic, Payload string // ValueMark in the payload stands for the input's value
	Retain         bool
}

// An OSCMessage is one that a rule sends.
type OSCMessage struct {
	To, Address string
	Arguments   []OSCArgument
}

// An OSCArgument is a value with its type tag: i, f, s, T or F. ValueMark as a text stands for the input's value.
type OSCArgument struct {
	Tag    byte
	Number float64
	Text   string
}

// ValueMark is replaced by the value that made a rule fire.
const ValueMark = "{value}"

// AudioMeasures lists what a rule can follow besides the inputs.
func AudioMeasures() []string {
	return []string{"audio.level", "audio.bass", "audio.middle", "audio.treble", "audio.onset", "audio.bpm"}
}

// OpenAt tells whether a moment is within the rule's hours.
func (r *Rule) OpenAt(site schedule.Site, t time.Time) bool {
	if r.Hours == nil {
		return true
	}
	_, open := schedule.Schedule{Site: site, Windows: []schedule.Window{*r.Hours}}.At(t)
	return open
}

// readRules needs the inputs, the zones, the site and the remotes.
func (c *Config) readRules(root *tomlfile.Table, zones []*zoneSection) {
	tables := root.Tables("rule")
	if len(tables) > maxRules {
		root.Errorf("rule", "there are %d rules, and the limit is %d", len(tables), maxRules)
	}
	for _, t := range tables {
		rule := Rule{
			For:     t.Duration("for", 0, 0, longestItem),
			Every:   t.Duration("every", 0, 0, longestItem),
			Actions: c.readRuleActions(t, zones),
			Publish: c.readPublication(t),
			Send:    readOSCMessage(t),
			Where:   t.Where("input"),
		}
		c.readCrossing(t, &rule)
		window := readWindow(t, root.Table("site"))
		for _, key := range []string{"from", "until", "days", "dates"} {
			if t.Has(key) {
				rule.Hours = &window
				written := strings.ToLower(fmt.Sprint(key, " ", t.Value(key)))
				rule.HoursText = strings.TrimSpace(rule.HoursText + " " + written)
			}
		}
		if !t.Has("publish") && !t.Has("send") {
			t.Require("do", `"override white 10m"`)
		}
		c.Rules = append(c.Rules, rule)
	}
}

func (c *Config) readCrossing(t *tomlfile.Table, rule *Rule) {
	t.Require("input", `"presence"`)
	rule.Input = t.String("input", "")
	lowest, highest := 0.0, 1.0
	if i := slices.Index(c.InputNames(), rule.Input); i >= 0 {
		lowest, highest = c.Inputs[i].Min, c.Inputs[i].Max
	} else if rule.Input == "audio.bpm" {
		highest = 300
	} else if !slices.Contains(AudioMeasures(), rule.Input) {
		lowest, highest = -math.MaxFloat64, math.MaxFloat64
		t.Errorf("input", "%v", UnknownInput(rule.Input, append(c.InputNames(), AudioMeasures()...)))
	}
	key := "above"
	rule.Below = t.Has("below")
	if rule.Below {
		key = "below"
		if t.Has("above") {
			t.Errorf("below", "give either above or below; for both ways, write two rules")
		}
	}
	t.Require(key, "0.5")
	rule.Level = t.Float(key, (lowest+highest)/2, lowest, highest)
	ahead, behind := highest-rule.Level, rule.Level-lowest
	if rule.Below {
		ahead, behind = behind, ahead
	}
	if ahead == 0 {
		t.Errorf(key, "%s is never %s %v; choose a level between %v and %v",
			rule.Input, key, rule.Level, lowest, highest)
	}
	rule.Hysteresis = t.Float("hysteresis", 0, 0, math.MaxFloat64)
	if rule.Hysteresis > behind {
		t.Errorf("hysteresis", "%s cannot go back that far from %v; use at most %v", rule.Input, rule.Level, behind)
	}
}

// readRuleActions reads do: an action in words, or a list of actions. Each of those may be a list of its words.
func (c *Config) readRuleActions(t *tomlfile.Table, zones []*zoneSection) (actions []control.Action) {
	items, isList := t.Value("do").([]any)
	if !isList && t.Has("do") {
		items = []any{t.Value("do")}
	}
	if len(items) > maxRuleActions || isList && len(items) == 0 {
		t.Errorf("do", "do lists 1 to %d actions, not %d", maxRuleActions, len(items))
	}
	for _, item := range items {
		words, ok := wordsOf(item)
		if !ok {
			t.Expected("do", `an action such as "override white 10m", or a list of them`)
			return nil
		}
		action, err := control.Parse(words...)
		if err != nil {
			t.Errorf("do", "do: %v", err)
		}
		c.checkNamesIn(t, "do", action, zones)
		actions = append(actions, action)
	}
	return actions
}

func wordsOf(item any) (words []string, ok bool) {
	if line, isLine := item.(string); isLine {
		return control.Words(line), true
	}
	list, ok := item.([]any)
	for _, element := range list {
		word, isWord := element.(string)
		words, ok = append(words, word), ok && isWord
	}
	return words, ok
}

// checkNamesIn reports a zone or an input that an action names, and that the config lacks.
func (c *Config) checkNamesIn(t *tomlfile.Table, key string, action control.Action, zones []*zoneSection) {
	known := append(zoneNames(zones), control.AllZones)
	isNamed := func(name string) bool { return strings.EqualFold(name, action.Zone) }
	if action.Zone != "" && !slices.ContainsFunc(known, isNamed) {
		t.Errorf(key, "unknown zone %.80q%s", action.Zone, suggest.Choose(action.Zone, known))
	}
	if action.Verb == control.Input && !slices.Contains(c.InputNames(), action.Name) {
		t.Errorf(key, "%v", UnknownInput(action.Name, c.InputNames()))
	}
}

func (c *Config) readPublication(rule *tomlfile.Table) *Publication {
	if !rule.Has("publish") {
		return nil
	}
	t := rule.Table("publish")
	t.Require("topic", `"lobby/occupied"`)
	p := &Publication{Topic: readTopic(t, "topic", "lobby/occupied"), Payload: ValueMark}
	p.Retain = t.Bool("retain", false)
	if t.Has("payload") {
		p.Payload = t.Text("payload")
	}
	if c.Remotes.MQTT == nil {
		rule.Errorf("publish", "publish needs a broker; add an [mqtt] section")
	}
	return p
}

func readOSCMessage(rule *tomlfile.Table) *OSCMessage {
	if !rule.Has("send") {
		return nil
	}
	t := rule.Table("send")
	t.Require("to", `"127.0.0.1:9001"`)
	t.Require("address", `"/cue/1/start"`)
	m := &OSCMessage{To: strings.TrimSpace(t.String("to", "")), Address: readOSCAddress(t, "address")}
	host, port, err := net.SplitHostPort(m.To)
	if number, _ := strconv.ParseUint(port, 10, 16); err != nil || host == "" || number == 0 {
		t.Expected("to", `a host and port, such as "127.0.0.1:9001"`)
	}
	values, isList := t.Value("arguments").([]any)
	if !isList && t.Has("arguments") {
		values = []any{t.Value("arguments")}
	}
	for _, value := range values {
		argument, ok := oscArgument(value)
		if !ok || len(values) > 64 {
			t.Expected("arguments", "a list of up to 64 numbers, texts of up to 255 bytes, true and false")
		}
		m.Arguments = append(m.Arguments, argument)
	}
	return m
}

func oscArgument(value any) (OSCArgument, bool) {
	switch v := value.(type) {
	case int64:
		return OSCArgument{Tag: 'i', Number: float64(v)}, v == int64(int32(v))
	case float64:
		return OSCArgument{Tag: 'f', Number: v}, true
	case string:
		return OSCArgument{Tag: 's', Text: v}, len(v) <= 255 && !strings.Contains(v, "\x00")
	case bool:
		return OSCArgument{Tag: map[bool]byte{true: 'T', false: 'F'}[v]}, true
	}
	return OSCArgument{}, false
}
