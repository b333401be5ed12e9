package lua51

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"
)

// testedRelease is the release of gopher-lua that this package was written against.
const testedRelease = "v1.1.2"

// Check returns an error if this program was built with a gopher-lua whose private parts are not as this package
// needs them. A program that imports lumen may have picked another release. No VM may be made after an error.
var Check = sync.OnceValue(func() error {
	err := checkLayouts()
	if err == nil {
		err = checkBehaviour()
	}
	if err != nil {
		return fmt.Errorf("this program was built with a release of gopher-lua that lumen cannot use (%w); "+
			"build it with github.com/yuin/gopher-lua %s", err, testedRelease)
	}
	return nil
})

func checkLayouts() error {
	L := lua.NewState(lua.Options{SkipOpenLibs: true, MinimizeStackMemory: true})
	defer L.Close()
	calls := reflect.ValueOf(L).Elem().FieldByName("stack")
	if calls.Kind() != reflect.Interface {
		return errors.New("LState.stack has changed")
	}
	seen := map[reflect.Type]bool{}
	return errors.Join(
		sameLayout(reflect.TypeFor[tableParts](), reflect.TypeFor[lua.LTable](), seen),
		sameLayout(reflect.TypeFor[stateParts](), reflect.TypeFor[lua.LState](), seen),
		sameLayout(reflect.TypeFor[protoParts](), reflect.TypeFor[lua.FunctionProto](), seen),
		sameLayout(reflect.TypeFor[*callStackParts](), calls.Elem().Type(), seen),
	)
}

// sameLayout compares a type of this package with the one that it stands for, and so on for those that it refers to.
func sameLayout(ours, theirs reflect.Type, seen map[reflect.Type]bool) error {
	kind := ours.Kind()
	switch {
	case ours == theirs || seen[ours] || kind == reflect.UnsafePointer && theirs.Kind() == reflect.Pointer:
		return nil
	case kind != theirs.Kind() || ours.Size() != theirs.Size():
		return fmt.Errorf("%v has changed", theirs)
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Array:
		return sameLayout(ours.Elem(), theirs.Elem(), seen)
	case kind != reflect.Struct:
		return nil
	}
	seen[ours] = true
	for field := range theirs.Fields() {
		twin, found := ours.FieldByName(field.Name)
		if !found || twin.Offset != field.Offset {
			return fmt.Errorf("%v.%s has changed", theirs, field.Name)
		}
		if err := sameLayout(twin.Type, field.Type, seen); err != nil {
			return err
		}
	}
	return nil
}

// A probe is a script whose outcome depends on some behaviour of gopher-lua that is not documented.
type probe struct {
	behaviour, source string
	want              float64
	steps             int    // that it takes, if not 0
	failure           string // part of its error, if any
}

func checkBehaviour() error {
	for _, p := range []probe{
		{behaviour: "how instructions are counted", source: "for i = 1, 9 do end return 3", want: 3, steps: 16},
		{behaviour: "how a missing key is looked up", want: 2,
			source: "local t = {} t[9] = 2 t[1] = 3 return t[9] * #t"},
		{behaviour: "how upvalues are closed", want: 2,
			source: "local f do local n = 1 f = function() n = n + 1 return n end end local m = 7 return f()"},
		{behaviour: "how arguments are passed", want: 5,
			source: "local function f(a, ...) local _, c = ... return a + c end return f(2, 0, 3)"},
		{behaviour: "the sign of zero", source: "local a, b = 0, -1 return 1 / (a * b)", want: math.Inf(-1)},
		{behaviour: "how errors are raised", source: "local a = 1\nreturn a < {}", failure: ":2: attempt to compare"},
	} {
		if !p.passes() {
			return fmt.Errorf("it differs in %s", p.behaviour)
		}
	}
	return nil
}

func (p probe) passes() (passed bool) {
	defer func() { passed = recover() == nil && passed }()
	vm := New(1 << 20)
	chunk, _ := vm.Load("probe", p.source)
	err := vm.Run(1<<20, func(L *lua.LState) {
		vm.fuel = fullFuel
		passed = vm.apply(L, chunk) == lua.LNumber(p.want) && (p.steps == 0 || fullFuel-vm.fuel == p.steps)
	})
	if p.failure != "" {
		return err != nil && strings.Contains(err.Error(), p.failure)
	}
	return passed && err == nil
}
