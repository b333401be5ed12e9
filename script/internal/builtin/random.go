package builtin

import (
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/builtin/noise"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func (e *Env) randomRows() []Row {
	bounds := []op.Param{{Name: "m", Type: "integer", Optional: true}, {Name: "n", Type: "integer", Optional: true}}
	return []Row{
		impure("Noise", "math.random", bounds, numbers("x"),
			"The next number of the show's own sequence: "+
				"from 0 to below 1, or a whole one from 1 to m, or from m to n. In `pixel`, use `hash`.",
			e.callRandom),
		impure("Noise", "math.randomseed", numbers("seed"), nil,
			"Starts the sequence afresh. Without it, the sequence follows from the run's seed.",
			func(state *lua.LState) int {
				e.random = noise.Random(noise.Key(lua51.CheckNumber(state, 1)))
				return 0
			}),
	}
}

func (e *Env) callRandom(state *lua.LState) int {
	count, low := state.GetTop(), 1.0
	switch count {
	case 0:
		return push(state, e.random.Float())
	case 1:
	case 2:
		low = math.Trunc(checkFinite(state, 1))
	default:
		state.RaiseError("wrong number of arguments")
	}
	high := math.Trunc(checkFinite(state, count))
	if low > high {
		lua51.ArgError(state, count, "interval is empty")
	}
	return push(state, min(math.Floor(e.random.Float()*(high-low+1))+low, high))
}
