package config

import (
	"slices"
	"strings"

	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
	"github.com/lumen-lights/lumen/output/dmx"
)

// ShowBand is how many levels of a channel choose each show. The lowest band chooses none.
const ShowBand = 10

// A Function is what a channel of a control desk does.
type Function string

// The functions.
const (
	SetBrightness Function = "brightness"
	SetParam      Function = "param"
	SetColor      Function = "color" // a colour parameter, from three channels
	SetInput      Function = "input"
	ChooseShow    Function = "shows"
	DoAction      Function = "do"
)

// A DeskChannel is one [[desk.channel]].
type DeskChannel struct {
	ChannelSpan // the coarse channel first
	Function    Function
	Zone        string // as in an action
	Name        string // of the parameter or input
	Shows       []string
	Action      control.Action
	Where       string
}

// Actions returns what the channel can call up: a choice of each of its shows, or its action.
func (ch *DeskChannel) Actions() (actions []control.Action) {
	for _, show := range ch.Shows {
		actions = append(actions, control.Action{Verb: control.Show, Name: show, Zone: ch.Zone})
	}
	if ch.Function == DoAction {
		actions = append(actions, ch.Action)
	}
	return actions
}

// readDeskChannels gives a desk that lists none a fader for the brightness.
func (c *Config) readDeskChannels(desk *tomlfile.Table, zones []*zoneSection) (channels []DeskChannel) {
	next, zone := desk.Int("start_channel", 1, 1, dmx.MaxChannels), desk.String("zone", "")
	c.checkNamesIn(desk, "zone", control.Action{Zone: zone}, zones)
	tables := desk.Tables("channel")
	if len(tables) == 0 {
		span := ChannelSpan{next - 1, next}
		return []DeskChannel{{ChannelSpan: span, Function: SetBrightness, Zone: zone, Where: desk.Where("mode")}}
	}
	var taken [dmx.MaxChannels]bool
	for _, t := range tables {
		ch := DeskChannel{Zone: t.String("zone", zone), Where: t.Where("address")}
		if t.Has("zone") {
			c.checkNamesIn(t, "zone", control.Action{Zone: ch.Zone}, zones)
		}
		ch.From = t.Int("address", next, 1, dmx.MaxChannels) - 1
		ch.To = ch.From + c.readFunction(t, &ch, zones)
		switch {
		case ch.To > dmx.MaxChannels:
			t.Errorf("address", "this would end at channel %d, and a universe has %d; give it a lower address",
				ch.To, dmx.MaxChannels)
			continue
		case slices.Contains(taken[ch.From:ch.To], true):
			t.Errorf("address", "channel %d is in use already; give this another address",
				ch.From+1+slices.Index(taken[ch.From:ch.To], true))
		}
		for i := ch.From; i < ch.To; i++ {
			taken[i] = true
		}
		channels, next = append(channels, ch), ch.To+1
	}
	return channels
}

// readFunction returns the number of channels that it takes.
func (c *Config) readFunction(t *tomlfile.Table, ch *DeskChannel, zones []*zoneSection) (width int) {
	given := slices.DeleteFunc([]string{"set", "shows", "do"}, func(key string) bool { return !t.Has(key) })
	if len(given) != 1 {
		t.Errorf("set", `a channel has one of set, shows and do, such as set = "brightness"`)
		t.Ignore()
		return 1
	}
	switch given[0] {
	case "set":
		c.readSet(t, ch, zones)
	case "shows":
		const most = 255/ShowBand - 1 // the top band is not whole
		ch.Function, ch.Shows = ChooseShow, t.Strings("shows")
		if len(ch.Shows) == 0 || len(ch.Shows) > most || slices.Contains(ch.Shows, "") {
			t.Errorf("shows", "shows lists 1 to %d names; for more, add a channel", most)
		}
	case "do":
		ch.Function, ch.Action = DoAction, readAction(t, "do")
		c.checkNamesIn(t, "do", ch.Action, zones)
		zoneless := []control.Verb{control.Input, control.Pause, control.Step}
		if ch.Action.Zone == "" && !slices.Contains(zoneless, ch.Action.Verb) {
			ch.Action.Zone = ch.Zone
		}
	}
	if ch.Function == SetColor || given[0] != "set" {
		refuseKeys(t, "only a brightness, a param and an input have a fine channel", "bits")
	}
	if ch.Function == SetColor {
		return len("rgb")
	}
	bits := t.Int("bits", 8, 8, 16)
	if bits%8 != 0 {
		t.Expected("bits", "8 or 16")
	}
	return bits / 8
}

func (c *Config) readSet(t *tomlfile.Table, ch *DeskChannel, zones []*zoneSection) {
	function, name, _ := strings.Cut(strings.TrimSpace(t.String("set", "")), " ")
	ch.Function, ch.Name = Function(strings.ToLower(function)), strings.TrimSpace(name)
	named := slices.Contains([]Function{SetParam, SetColor, SetInput}, ch.Function)
	if named != (ch.Name != "") || !named && ch.Function != SetBrightness || strings.Contains(ch.Name, " ") {
		t.Expected("set", `"brightness", "param NAME", "color NAME" or "input NAME"`)
	} else if ch.Function == SetInput {
		refuseKeys(t, "every zone reads the same inputs", "zone")
		c.checkNamesIn(t, "set", control.Action{Verb: control.Input, Name: ch.Name}, zones)
		ch.Zone = ""
	}
}
