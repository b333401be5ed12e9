package script

import (
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// provideGroups makes the global groups, once some source mentions it.
func (s *Show) provideGroups() {
	vm := s.vm
	if !vm.Mentions("groups") || lua51.Field(vm.Globals, "groups") != lua.LNil {
		return
	}
	groups, building := vm.NewTable(), &sync.Mutex{}
	vm.SetField(vm.Globals, "groups", groups)
	for _, name := range s.layout.Groups() {
		indexes, _ := s.layout.Group(name)
		vm.SetField(groups, name, vm.NewLazyTable(&group{
			vm: vm, building: building, indexes: indexes, total: s.layout.Len(), count: lua.LNumber(len(indexes)),
		}))
	}
}

// A group makes its lists when they are first read, since a mask takes memory for every pixel of the layout.
type group struct {
	vm           *lua51.VM
	building     *sync.Mutex // shared by the groups of a show: compiled code reads them from several goroutines
	indexes      []int32
	total        int
	count        lua.LValue
	pixels, mask *lua.LTable
}

func (*group) Names() []string { return []string{"count", "pixels", "mask"} }

func (g *group) Field(name string) lua.LValue {
	switch name {
	case "count":
		return g.count
	case "pixels":
		return g.list(&g.pixels, g.fillPixels)
	case "mask":
		return g.list(&g.mask, g.fillMask)
	}
	return lua.LNil
}

func (g *group) list(made **lua.LTable, fill func(*lua.LTable)) *lua.LTable {
	g.building.Lock()
	defer g.building.Unlock()
	if *made == nil {
		list := g.vm.NewTable()
		g.vm.Keep(list)
		fill(list)
		*made = list
	}
	return *made
}

func (g *group) fillPixels(list *lua.LTable) {
	for n, index := range g.indexes {
		g.vm.SetIndex(list, n+1, g.vm.Number(float64(index+1)))
	}
}

func (g *group) fillMask(list *lua.LTable) {
	for i := range g.total {
		g.vm.SetIndex(list, i+1, lua.LNumber(0))
	}
	for _, index := range g.indexes {
		g.vm.SetIndex(list, int(index)+1, lua.LNumber(1))
	}
}
