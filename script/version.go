package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// A version is a Show, with the names under which its top level left functions and tables.
type version struct {
	*Show
	nameOf map[lua.LValue]string
	byName map[string]lua.LValue // nil until the top level has run
}

type named struct {
	name  string
	value lua.LValue
	depth int
}

func (v *version) load() *Error {
	var found []named
	v.vm.OnTopLevelLocal(func(file, name string, value lua.LValue) {
		if v.byName == nil {
			found = append(found, named{file + ":" + name, value, 1})
		}
	})
	if err := v.Show.load(); err != nil {
		return err
	}
	v.index(append(found, named{"_G", v.vm.Globals, 0}, named{"require", v.modules, 0}))
	found = nil
	return nil
}

// goLive is for a version that is loaded, and is to play in real time: from now on it does not make the loop wait for
// the disk.
func (v *version) goLive(closed <-chan struct{}) {
	v.env.ReadAhead()
	if readsFilesLate(v.survey.uses) {
		v.background = newBackground(v.Show, closed)
	}
}

func (v *version) Render(tick engine.Tick, dst *engine.Buffer) error {
	if v.background != nil {
		return v.background.Render(tick, dst)
	}
	return v.Show.Render(tick, dst)
}

// index gives each function and table its first and shortest name, such as "_G.effects.fade".
func (v *version) index(queue []named) {
	const deepest, most = 3, 5000
	v.nameOf, v.byName = map[lua.LValue]string{}, map[string]lua.LValue{}
	state := lua51.Field(v.vm.Globals, "state")
	for i := 0; i < len(queue); i++ {
		n := queue[i]
		t, isTable := n.value.(*lua.LTable)
		if !isTable && n.value.Type() != lua.LTFunction || n.value == state {
			continue
		}
		v.byName[n.name] = n.value
		if v.nameOf[n.value] != "" {
			continue
		}
		v.nameOf[n.value] = n.name
		if !isTable || n.depth == deepest || lua51.Len(t) > 100 {
			continue
		}
		for key, value := range lua51.All(t) {
			nameable := value.Type() == lua.LTTable || value.Type() == lua.LTFunction
			if len(queue) < most && lua.LVCanConvToString(key) && nameable {
				queue = append(queue, named{n.name + "." + key.String(), value, n.depth + 1})
			}
		}
	}
}
