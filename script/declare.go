package script

import (
	"errors"
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

const (
	maxParams  = 256
	maxChoices = 256
	maxText    = 255 // characters, which is also the limit of Home Assistant
	maxName    = 100 // bytes in the name of a parameter or a choice
)

// declareParams replaces each new declaration in the global params with its value. It runs as soon as that is
// assigned, so that the lines below can use it, and again after the top level.
func (s *Show) declareParams(L *lua.LState) {
	p, global := &s.params, lua51.Field(s.vm.Globals, "params")
	table, ok := global.(*lua.LTable)
	if !ok {
		if global != lua.LNil {
			lua51.Raise(L, "params is a %s; it must be a table, as in: params = { speed = 1 }", global.Type())
		}
		return
	}
	if table != p.table {
		p.table, p.declared = table, nil
		s.vm.Keep(table)
	}
	for key, spec := range lua51.All(table) {
		name, ok := key.(lua.LString)
		if !ok || name == "" || len(name) > maxName || hasControls(string(name)) {
			lua51.Raise(L, "each entry of params needs a short name, as in: params = { speed = 1 }")
		}
		if len(p.declared) == maxParams && p.find(string(name)) == nil {
			lua51.Raise(L, "params has more than %d entries", maxParams)
		}
		if p.find(string(name)) == nil {
			s.declareParam(L, string(name), spec)
		}
	}
	p.store(s.vm)
}

func (s *Show) declareParam(L *lua.LState, name string, spec lua.LValue) {
	d := &param{Param: engine.Param{Name: name}, low: math.Inf(-1), high: math.Inf(1), stale: true}
	if err := d.read(s.vm, spec); err != nil {
		lua51.Raise(L, "parameter %q: %v", name, err)
	}
	s.vm.Keep(spec)
	d.Value = d.Default
	if text, ok := s.params.chosen[name]; ok {
		d.carry(text)
	}
	s.params.declared = append(s.params.declared, d)
}

// read takes in a declaration: a table, or just the default or the trigger's function.
func (d *param) read(vm *lua51.VM, spec lua.LValue) error {
	fields, ok := spec.(*lua.LTable)
	if !ok || lua51.Len(fields) > 0 {
		fields = vm.NewTable()
		if spec.Type() == lua.LTFunction {
			vm.SetField(fields, "trigger", spec)
		} else {
			vm.SetField(fields, "default", spec)
		}
	}
	if label := lua51.Field(fields, "label"); label != lua.LNil {
		if label.Type() != lua.LTString {
			return errors.New("label must be a string")
		}
		d.Label = printable(label.String())
	}
	keys, err := d.readKind(fields)
	if d.trigger != nil {
		vm.Keep(d.trigger)
	}
	known := []string{"label", "default", "min", "max", "step", "choices", "trigger", "text", "max_length"}
	if unknown := checkKeys(fields, known); unknown != "" {
		likely := append(keys, "label", "default", "choices", "trigger", "text")
		return fmt.Errorf("unknown key %q%s", unknown, suggest.Choose(unknown, likely))
	}
	if misplaced := checkKeys(fields, append(keys, "label")); misplaced != "" && err == nil {
		return fmt.Errorf("a %s has no %q", d.Kind, misplaced)
	}
	return err
}

// checkKeys returns the first key that is not allowed, or "".
func checkKeys(fields *lua.LTable, allowed []string) string {
	for key := range lua51.All(fields) {
		if key.Type() != lua.LTString {
			return key.Type().String()
		}
		if !slices.Contains(allowed, key.String()) {
			return key.String()
		}
	}
	return ""
}

// readKind returns the keys that the kind may have.
func (d *param) readKind(fields *lua.LTable) (keys []string, err error) {
	initial, trigger := lua51.Field(fields, "default"), lua51.Field(fields, "trigger")
	switch {
	case trigger != lua.LNil:
		d.Kind = engine.Trigger
		d.trigger, _ = trigger.(*lua.LFunction)
		if d.trigger == nil {
			err = errors.New("trigger must be a function")
		}
		return []string{"trigger"}, err
	case lua51.Field(fields, "text") != lua.LNil:
		d.Kind = engine.Text
		return []string{"text", "max_length"}, d.readText(fields)
	case lua51.Field(fields, "choices") != lua.LNil:
		d.Kind = engine.Choice
		return []string{"default", "choices"}, d.readChoices(lua51.Field(fields, "choices"), initial)
	case initial.Type() == lua.LTBool:
		d.Kind, d.Default = engine.Toggle, initial.String()
		return []string{"default"}, nil
	case initial.Type() == lua.LTString:
		d.Kind = engine.Color
		if _, err := tint.Parse(initial.String()); err != nil {
			return nil, fmt.Errorf("%w (for words, write { text = ... } or { choices = ... })", err)
		}
		d.Default, err = d.parse(initial.String())
		return []string{"default"}, err
	case initial.Type() == lua.LTNumber:
		d.Kind = engine.Number
		return []string{"default", "min", "max", "step"}, d.readNumber(fields)
	}
	return []string{"min", "max", "step"},
		errors.New(`it needs a default that is a number, true, false or a colour such as "#ff8800", ` +
			`or else choices, a text or a trigger`)
}

func (d *param) readText(fields *lua.LTable) (err error) {
	d.MaxLength = maxText
	if v := lua51.Field(fields, "max_length"); v != lua.LNil {
		length, _ := v.(lua.LNumber)
		if !(length >= 1 && length <= maxText) {
			return fmt.Errorf("max_length must be a number from 1 to %d", maxText)
		}
		d.MaxLength = int(length)
	}
	initial, ok := lua51.Field(fields, "text").(lua.LString)
	if !ok {
		return errors.New(`text must be a string, as in: { text = "Welcome" }`)
	}
	d.Default, err = d.parseText(string(initial))
	return err
}

func (d *param) readChoices(choices, initial lua.LValue) (err error) {
	list, ok := choices.(*lua.LTable)
	if !ok || lua51.Len(list) == 0 || lua51.Len(list) > maxChoices {
		return fmt.Errorf(`choices must be a list of 1 to %d names, as in { "warm", "cool" }`, maxChoices)
	}
	spell := func(v lua.LValue) string {
		if x, ok := v.(lua.LNumber); ok {
			return formatNumber(float64(x))
		}
		return v.String()
	}
	for i := range lua51.Len(list) {
		option := lua51.Index(list, i+1)
		name := spell(option)
		if !lua.LVCanConvToString(option) || len(name) > maxName || hasControls(name) ||
			slices.Contains(d.Choices, name) {
			return fmt.Errorf("choice %d must be a short string or a number, and differ from the others", i+1)
		}
		d.options, d.Choices = append(d.options, option), append(d.Choices, name)
	}
	if initial == lua.LNil {
		initial = d.options[0]
	}
	d.Default, err = d.parse(spell(initial))
	if err != nil {
		return fmt.Errorf("the default %w", err)
	}
	return nil
}

func (d *param) readNumber(fields *lua.LTable) (err error) {
	var initial float64
	for i, into := range []*float64{&initial, &d.low, &d.high, &d.Step} {
		key := [...]string{"default", "min", "max", "step"}[i]
		if v := lua51.Field(fields, key); v != lua.LNil {
			x, ok := v.(lua.LNumber)
			*into = float64(x)
			if !ok || !(math.Abs(*into) < 1e300) {
				return fmt.Errorf("%s must be a finite number", key)
			}
		}
	}
	if d.low > d.high || d.Step < 0 {
		return errors.New("min must not be above max, nor step below 0")
	}
	d.Default, err = d.parse(formatNumber(initial))
	if err != nil {
		return fmt.Errorf("the default %w", err)
	}
	// A slider needs both ends, even where the value may go beyond them.
	reach := max(4*math.Abs(initial), 1)
	d.Min = d.low
	if math.IsInf(d.Min, 0) {
		d.Min = 0
		if initial < 0 || d.high <= 0 {
			d.Min = -reach
		}
	}
	d.Max = d.high
	if math.IsInf(d.Max, 0) {
		d.Max = reach
	}
	return nil
}
