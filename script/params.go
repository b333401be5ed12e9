package script

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

const maxFired = 64 // triggers that wait for the next frame

// params connects the show's table of that name to the outside.
type params struct {
	table    *lua.LTable
	declared []*param
	chosen   map[string]string // values given from outside, which outlast a reload
	changed  bool
	fired    []*param
}

type param struct {
	engine.Param
	low, high float64      // as declared, so possibly infinite
	options   []lua.LValue // the value of each of Choices
	trigger   *lua.LFunction
	stale     bool // the table does not hold Value yet
}

func (p *params) list() []engine.Param {
	list := make([]engine.Param, len(p.declared))
	for i, d := range p.declared {
		list[i] = d.Param
		list[i].Choices = slices.Clone(d.Choices)
		if x, err := strconv.ParseFloat(d.Value, 64); err == nil && d.Kind == engine.Number {
			list[i].Min, list[i].Max = min(d.Min, x), max(d.Max, x)
		}
	}
	return list
}

func (p *params) names() (names []string) {
	for _, d := range p.declared {
		names = append(names, d.Name)
	}
	return names
}

func (p *params) find(name string) *param {
	for _, d := range p.declared {
		if d.Name == name {
			return d
		}
	}
	return nil
}

func (p *params) set(name, text string) error {
	d := p.find(name)
	switch {
	case len(p.declared) == 0:
		return fmt.Errorf("unknown parameter %q: the show has none", name)
	case d == nil:
		return fmt.Errorf("unknown parameter %q%s", name, suggest.Choose(name, p.names()))
	case d.Kind == engine.Trigger:
		if len(p.fired) < maxFired {
			p.fired = append(p.fired, d)
		}
		return nil
	}
	value, err := d.parse(text)
	if err != nil {
		return fmt.Errorf("parameter %q: %w", name, err)
	}
	d.Value, d.stale, p.changed, p.chosen[name] = value, true, true, value
	return nil
}

// adopt takes the values chosen for another version of the show, where they still make sense.
func (p *params) adopt(chosen map[string]string) {
	for name, text := range chosen {
		p.chosen[name] = text
		if d := p.find(name); d != nil && d.carry(text) {
			p.changed = true
		}
	}
}

// carry gives a parameter an earlier value. A number or a text is brought within limits that have shrunk.
func (d *param) carry(text string) (changed bool) {
	if x, err := strconv.ParseFloat(text, 64); err == nil && d.Kind == engine.Number {
		text = formatNumber(max(d.low, min(x, d.high)))
	}
	if d.Kind == engine.Text && utf8.RuneCountInString(text) > d.MaxLength {
		text = string([]rune(text)[:d.MaxLength])
	}
	value, err := d.parse(text)
	changed = err == nil && value != d.Value
	if changed {
		d.Value, d.stale = value, true
	}
	return changed
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// parse returns the usual spelling of a value.
func (d *param) parse(text string) (string, error) {
	word := strings.ToLower(strings.TrimSpace(text))
	switch d.Kind {
	case engine.Number:
		return d.parseNumber(word)
	case engine.Text:
		return d.parseText(text)
	case engine.Toggle:
		on := slices.Contains([]string{"true", "on", "yes", "1"}, word)
		if on || slices.Contains([]string{"false", "off", "no", "0"}, word) {
			return strconv.FormatBool(on), nil
		}
		return "", fmt.Errorf("%q is neither true nor false", text)
	case engine.Choice:
		if slices.Contains(d.Choices, text) {
			return text, nil
		}
		isWord := func(choice string) bool { return strings.EqualFold(choice, word) }
		if i := slices.IndexFunc(d.Choices, isWord); i >= 0 {
			return d.Choices[i], nil
		}
		return "", fmt.Errorf("%q is not one of the choices%s", text, suggest.Choose(text, d.Choices))
	case engine.Color:
		c, err := tint.Parse(word)
		return fmt.Sprintf("#%02x%02x%02x", toByte(c[0]), toByte(c[1]), toByte(c[2])), err
	}
	return "", fmt.Errorf("a %s has no value", d.Kind)
}

// parseText makes one line of a text, and changes nothing else.
func (d *param) parseText(text string) (string, error) {
	if !utf8.ValidString(text) {
		return "", errors.New("the text is not in UTF-8")
	}
	text = strings.ReplaceAll(strings.TrimRight(text, "\r\n"), "\r\n", "\n")
	if length := utf8.RuneCountInString(text); length > d.MaxLength {
		return "", fmt.Errorf("the text has %d characters, and the limit is %d", length, d.MaxLength)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text), nil
}

func toByte(channel float64) uint8 { return uint8(math.Round(channel * 255)) }

func (d *param) parseNumber(text string) (string, error) {
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil && strings.Contains(text, ","):
		return "", fmt.Errorf("%q is not a number; write it with a decimal point, as in 0.5", text)
	case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		return "", fmt.Errorf("%q is not a number", text)
	case x < d.low:
		return "", fmt.Errorf("%s is below the minimum of %s", text, formatNumber(d.low))
	case x > d.high:
		return "", fmt.Errorf("%s is above the maximum of %s", text, formatNumber(d.high))
	}
	return formatNumber(x), nil
}

// store writes new values into the show's table.
func (p *params) store(vm *lua51.VM) {
	for _, d := range p.declared {
		if d.stale {
			vm.SetField(p.table, d.Name, d.luaValue(vm))
		}
		d.stale = false
	}
	p.changed = false
}

func (d *param) luaValue(vm *lua51.VM) lua.LValue {
	switch d.Kind {
	case engine.Number:
		x, _ := strconv.ParseFloat(d.Value, 64)
		return lua.LNumber(x)
	case engine.Text:
		return lua.LString(d.Value)
	case engine.Toggle:
		return lua.LBool(d.Value == "true")
	case engine.Choice:
		return d.options[slices.Index(d.Choices, d.Value)]
	case engine.Color:
		c, _ := tint.Parse(d.Value)
		t := vm.NewTable()
		for i, name := range []string{"r", "g", "b"} {
			vm.SetIndex(t, i+1, lua.LNumber(c[i]))
			vm.SetField(t, name, lua.LNumber(c[i]))
		}
		return t
	}
	return d.trigger
}

func (p *params) runTriggers(L *lua.LState) {
	fired := p.fired
	p.fired = nil
	for _, d := range fired {
		L.Push(d.trigger)
		L.Call(0, 0)
	}
}
