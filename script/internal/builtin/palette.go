package builtin

import (
	"errors"
	"fmt"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

type palette struct {
	*Kind
	*tint.Palette
}

func (p *palette) Size() int { return wrapping + p.Bytes() }

func paletteKind() *Kind {
	return &Kind{Variable: "colors",
		Row: pure("Palettes", "Palette", append(numbers("x"), optional("level", 1)), numbers("r", "g", "b"),
			"The colour at x, from 0 to 1, times level. Beyond its ends a palette stays the same, unless it wraps.",
			func(b *op.Builder, in []op.Value) op.Results {
				return dim(b, in[1], b.Native(tint.PaletteNative, in[0]))
			})}
}

func (e *Env) paletteRows() []Row {
	maker := impure("Palettes", "palette", typed("name_or_list", "PaletteName|table"), typed("colors", "Palette"),
		"A built-in palette by name, or one blended from a list of up to 256 colours. Each is as for `hex`, or `{ r, "+
			"g, b }`, or a colour parameter, "+
			"or `{ position, colour }`. With `wrap = true` the palette repeats, and its last colour blends into its "+
			"first.", e.callPalette)
	maker.Lookup = &op.Lookup{Results: 1, Find: func(name string) []lua.LValue {
		if p := e.preset(name); p != nil {
			return []lua.LValue{p}
		}
		return nil
	}}
	return []Row{maker, {
		Func: op.Func{Name: "palettes"}, Topic: "Palettes", Type: "PaletteName[]",
		Doc: "The names of the built-in palettes, ready to be the `choices` of a parameter.",
		Make: func(state *lua.LState) lua.LValue {
			vm := lua51.Of(state)
			list := vm.NewTable()
			for i, name := range presetNames() {
				vm.Set(list, lua.LNumber(i+1), lua.LString(name))
			}
			return list
		},
	}}
}

func presetNames() (names []string) {
	for _, preset := range tint.Presets() {
		names = append(names, preset.Name)
	}
	return names
}

// preset blends a built-in palette the first time that it is asked for. It returns nil for an unknown name.
func (e *Env) preset(name string) *lua.LUserData {
	if p, ok := e.presets[name]; ok {
		return p
	}
	for _, preset := range tint.Presets() {
		if preset.Name == name {
			e.presets[name] = e.palette.wrap(&palette{e.palette, preset.Palette()})
		}
	}
	return e.presets[name]
}

func (e *Env) callPalette(state *lua.LState) int {
	if name, ok := state.Get(1).(lua.LString); ok {
		p := e.preset(string(name))
		if p == nil {
			lua51.ArgError(state, 1,
				fmt.Sprintf("there is no palette %.40q%s", string(name), suggest.Choose(string(name), presetNames())))
		}
		state.Push(p)
		return 1
	}
	list := lua51.CheckTable(state, 1)
	wrap := readOptions(state, 1, "wrap").flag("wrap", false)
	stops, err := readStops(list, wrap)
	if err != nil {
		lua51.ArgError(state, 1, err.Error())
	}
	const stepsPerStop = 100
	lua51.Of(state).Work(len(stops) * stepsPerStop)
	return e.palette.push(state, &palette{e.palette, tint.NewPalette(stops, wrap)})
}

func readStops(list *lua.LTable, wrap bool) ([]tint.Stop, error) {
	n := lua51.Len(list)
	if n < 1 || n > tint.MaxStops {
		return nil, fmt.Errorf("a palette has 1 to %d colours, not %d", tint.MaxStops, n)
	}
	stops, placed := make([]tint.Stop, n), 0
	for i := range stops {
		entry, at := lua51.Index(list, i+1), tint.Spread(i, n, wrap)
		if pair, ok := entry.(*lua.LTable); ok && lua51.Len(pair) == 2 {
			position, ok := lua51.Index(pair, 1).(lua.LNumber)
			if !ok || !(position >= 0 && position <= 1) {
				return nil, fmt.Errorf(`colour %d: a position from 0 to 1 comes first, as in { 0.5, "red" }`, i+1)
			}
			entry, at = lua51.Index(pair, 2), float64(position)
			placed++
		}
		c, err := toColor(entry)
		switch {
		case err != nil:
			return nil, fmt.Errorf("colour %d: %w", i+1, err)
		case placed != 0 && placed != i+1:
			return nil, errors.New("give a position to every colour or to none")
		case i > 0 && at < stops[i-1].At:
			return nil, fmt.Errorf("colour %d is placed before colour %d; list them in order", i+1, i)
		}
		stops[i] = tint.Stop{At: at, Color: c}
	}
	return stops, nil
}
