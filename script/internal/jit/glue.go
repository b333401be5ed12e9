package jit

import (
	"fmt"
	"slices"
	"unsafe"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/script/internal/lua51"
	"github.com/lumen-lights/lumen/script/internal/native"
	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// glue is Lua of the engine's own, so that what Go would do around a show's functions is compiled along with them.
// It costs no steps, and has no place in errors.
type glue struct{ frame, pixels, sort, less *lua.LFunction }

const gluePrefix = "glue."

// sortSource makes the same comparisons as slices.SortStableFunc, in the same order: it sorts runs of 20 by
// insertion, and merges them in place. Its positions count from 0.
const sortSource = `return function(list, before)
  local items, count = copy(list), #list
  for first = 1, count, 20 do
    for i = first + 1, count < first + 19 and count or first + 19 do
      local item = items[i]
      while i > first and before(item, items[i - 1]) do items[i], i = items[i - 1], i - 1 end
      items[i] = item
    end
  end
  local size, later, waiting = 20, count > 20 and copy(none), 0
  while size < count do
    for first = 0, count - size - 1, 2 * size do
      local a, m, b = first, first + size, count < first + 2 * size and count or first + 2 * size
      while a do
        local middle = (a + b - (a + b) % 2) / 2
        local low, high = a, m
        if m - a == 1 then low, high = m, b elseif b - m > 1 and m > middle then low, high = middle + m - b, middle end
        while low < high do
          local half = (low + high - (low + high) % 2) / 2
          local x, y = middle + m - 1 - half, half
          if m - a == 1 then x, y = half, a elseif b - m == 1 then x = m end
          if (not before(items[x + 1], items[y + 1])) == (m - a == 1) then high = half else low = half + 1 end
        end
        if m - a == 1 then
          rotate(items, a, m, low)
        elseif b - m == 1 then
          rotate(items, low, m, b)
        else
          local last = middle + m - low
          if low < m and m < last then rotate(items, low, m, last) end
          if middle < last and last < b then
            later[waiting + 1], waiting = middle, waiting + 3
            later[waiting - 1] = last
            later[waiting] = b
          end
          if a < low and low < middle then
            later[waiting + 1], waiting = a, waiting + 3
            later[waiting - 1] = low
            later[waiting] = middle
          end
        end
        a = nil
        if waiting > 0 then a, m, b, waiting = later[waiting - 2], later[waiting - 1], later[waiting], waiting - 3 end
      end
    end
    size = 2 * size
  end
  replace(list, items, count)
end`

func (e *Engine) makeGlue() {
	e.words.Lazy = e.words.Extend(e.words.Empty, e.words.Word(lua.LString("i")))
	for _, c := range e.host.Place {
		e.words.Lazy = e.words.Extend(e.words.Lazy, e.words.Word(lua.LString(c.Name)))
	}
	helpers := map[string]lua.LGFunction{
		"time":  func(L *lua.LState) int { return push(L, e.vm.Number(e.shared.time)) },
		"step":  func(L *lua.LState) int { return push(L, e.vm.Number(e.shared.step)) },
		"place": e.makePlace,
		"store": func(L *lua.LState) int {
			e.host.Store(L, int(e.shared.index-1))
			return 0
		},
	}
	for name, do := range e.sortHelpers() {
		helpers[name] = func(L *lua.LState) int {
			var w words
			for i := range 4 {
				w[i] = e.words.Word(L.Get(i + 1))
			}
			do(&w)
			return push(L, e.words.Value(w[0]))
		}
	}
	load := func(source string) *lua.LFunction {
		fn := e.vm.Glue(source, helpers)
		fn.Env.ForEach(func(name, helper lua.LValue) { e.named[helper.(*lua.LFunction)] = gluePrefix + name.String() })
		c := e.codeOf(fn.Proto)
		c.helpers = fn.Env
		e.addSites(c)
		return fn
	}
	e.glue.frame = load(`return function(frame) frame(time(), (step())) end`)
	e.glue.pixels = load(fmt.Sprintf(`return function(pixel)
	  for i = 1, %d do store(pixel(place(i), (time()))) end
	end`, e.host.Pixels))
	e.glue.sort = load(sortSource)
	e.glue.sort.Env.RawSetString("none", lua.LFalse)
	e.glue.less = load(`return function(a, b) return a < b end`)
}

func push(L *lua.LState, v lua.LValue) int {
	L.Push(v)
	return 1
}

// Frame calls the show's function of that name, which is written in Lua.
func (e *Engine) Frame(L *lua.LState, frame *lua.LFunction, t, dt float64) {
	e.words.Word(e.vm.Globals) // the columns read unboxed tables faster, and a mixture slowest
	e.shared.time, e.shared.step = t, dt
	e.callGlueFunction(L, e.glue.frame, frame)
}

// Pixels calls the show's function pixel, which is written in Lua, for every pixel.
func (e *Engine) Pixels(L *lua.LState, pixel *lua.LFunction, t float64, out *engine.Buffer) {
	e.shared.time, e.shared.out, e.shared.index, e.refunded = t, out, 0, 0
	e.report.inPixel = true
	e.callGlueFunction(L, e.glue.pixels, pixel)
	e.shared.out = nil
}

func (e *Engine) callGlueFunction(L *lua.LState, glue, fn *lua.LFunction) {
	e.report.attribute(nil, "")
	L.Push(glue)
	L.Push(fn)
	L.Call(1, 0)
}

func (e *Engine) makePlace(L *lua.LState) int {
	i := lua51.CheckInt(L, 1)
	e.shared.index, e.refunded = int64(i), int64(i)
	e.vm.Refund(e.host.StepsPerPixel)
	fields := append(make([]unboxed.Word, 0, 8), unboxed.Int(i))
	for _, c := range e.host.Place {
		fields = append(fields, unboxed.Number(c.Values[i-1]))
	}
	p := e.words.New()
	e.words.Fill(p, e.words.Lazy, fields)
	return push(L, e.words.Value(p.Word()))
}

func (e *Engine) sortHelpers() map[string]func(w *words) {
	heap := e.words
	return map[string]func(w *words){
		"copy": func(w *words) {
			copied := heap.New()
			if list := w[0].Table(); list != nil {
				heap.Reserve(copied, list.Len())
				for _, item := range list.Items()[:list.Len()] {
					heap.Append(copied, item)
				}
			}
			w[0] = copied.Word()
		},
		"rotate": func(w *words) {
			first, middle, last := int(w[1].Float()), int(w[2].Float()), int(w[3].Float())
			items := w[0].Table().Items()
			slices.Reverse(items[first:middle])
			slices.Reverse(items[middle:last])
			slices.Reverse(items[first:last])
		},
		"replace": func(w *words) {
			for i, item := range w[1].Table().Items()[:int(w[2].Float())] {
				heap.Set(w[0].Table(), unboxed.Int(i+1), item)
			}
		},
	}
}

// sort is table.sort, for a list without holes.
func (t *translator) sort(list, before value, call invocation) {
	if t.escapes(list) {
		return
	}
	list = t.real(list)
	t.guard(native.GreaterEq, t.loadInt(windows, t.pointer(list), unboxed.BorderOffset), t.int(0))
	if before.is(unboxed.Nil) {
		before = t.kept(t.words.Word(t.glue.less))
	}
	if !t.guardClosure(before) {
		return
	}
	call.link.kind = throughGo
	t.callHandler(t.kept(t.words.Word(t.glue.sort)), []value{list, before}, call.link, func([]value) { call.done(nil) })
}

// callGlue is callNamed for the helpers of the glue.
func (t *translator) callGlue(name string, args []value, give func(...value)) bool {
	base := t.address(unboxed.AddressOf(t.shared))
	clock := func(offset uintptr) value {
		at := native.Address{Base: base, Offset: int32(offset)}
		return t.loaded(t.key(fixed, at), func() value { return numberIn(t.f.LoadFloat(at)) })
	}
	switch name {
	case gluePrefix + "time":
		give(clock(unsafe.Offsetof(shared{}.time)))
	case gluePrefix + "step":
		give(clock(unsafe.Offsetof(shared{}.step)))
	case gluePrefix + "place":
		give(t.placeOf(base, t.asSmall(args[0])))
	case gluePrefix + "store":
		t.storeResults(base, args, func() { give() })
	case gluePrefix + "copy", gluePrefix + "rotate", gluePrefix + "replace":
		t.goCall(t.sortHelpers()[name[len(gluePrefix):]], t.boxedAll(args)...)
		t.forgetSet(knownFloat(0))
		give(anyIn(t.result(0)))
	default:
		return false
	}
	return true
}

const indexOffset = int32(unsafe.Offsetof(shared{}.index))

// placeOf returns the p of a pixel.
func (t *translator) placeOf(shared native.Value, i value) value {
	t.storeInt(shared, indexOffset, t.whole(i))
	t.forget(progress)
	t.rememberInt(progress, shared, indexOffset, t.whole(i))
	parts := []value{nilValue, integerIn(t.whole(i), 1, int64(t.host.Pixels))}
	for _, c := range t.host.Place {
		beforeFirst := unboxed.Word(unboxed.AddressOf(&c.Values[0]) - 8)
		parts = append(parts, value{kind: column, word: beforeFirst, whole: t.whole(i)})
	}
	return t.newObject(layout{shape: t.words.Lazy}, parts...)
}

// storeResults is [Host.Store] for results that are numbers, or nothing.
func (t *translator) storeResults(base native.Value, results []value, then func()) {
	out := t.loadInt(fixed, base, int32(unsafe.Offsetof(shared{}.out)))
	channel := func(n int) native.Address {
		index := t.loadInt(progress, base, indexOffset)
		return native.Address{Base: t.loadInt(fixed, out, channelOffsets[n]), Index: index, Offset: -8}
	}
	isNil := func(n int) native.Test { return t.same(t.refined(argument(results, n)), unboxed.Nil) }
	t.rarely(isNil(0), func() {
		t.f.Guard(isNil(1), t.guardExit)
		t.f.Guard(isNil(2), t.guardExit)
		then()
	}, func() {
		color := t.floats(results, 0, 3)
		store := func() {
			for n, x := range color {
				t.f.Store(channel(n), x)
			}
		}
		t.either(isNil(3), func() {
			store()
			t.rarely(t.isTranslucent(out), func() {
				t.f.Store(channel(3), t.f.Float(1))
				then()
			}, then)
		}, func() {
			alpha, frame := t.floats(results, 3, 1)[0], t.shared
			store()
			t.makeTranslucent(out, func() *engine.Buffer { return frame.out })
			t.f.Store(channel(3), alpha)
			then()
		})
	})
}
