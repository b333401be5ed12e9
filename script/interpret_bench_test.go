package script

import (
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
)

const drawn = 1000 // pixels

// plainGopher runs a show on gopher-lua as it comes, with a context as its only limit and the usual bindings.
func plainGopher(b *testing.B, source string) (frame func()) {
	L, buffer := lua.NewState(), engine.NewBuffer(drawn)
	b.Cleanup(L.Close)
	L.SetContext(b.Context())
	pixels := L.SetFuncs(L.NewTable(), map[string]lua.LGFunction{
		"set": func(L *lua.LState) int {
			i := L.CheckInt(1) - 1
			buffer.R[i], buffer.G[i] = float64(L.CheckNumber(2)), float64(L.CheckNumber(3))
			buffer.B[i] = float64(L.CheckNumber(4))
			return 0
		},
		"get": func(L *lua.LState) int {
			i := L.CheckInt(1) - 1
			L.Push(lua.LNumber(buffer.R[i]))
			L.Push(lua.LNumber(buffer.G[i]))
			L.Push(lua.LNumber(buffer.B[i]))
			return 3
		},
	})
	pixels.RawSetString("count", lua.LNumber(drawn))
	L.SetGlobal("pixels", pixels)
	if err := L.DoString(source); err != nil {
		b.Fatal(err)
	}
	return func() {
		frame := lua.P{Fn: L.GetGlobal("frame"), Protect: true}
		if err := L.CallByParam(frame, lua.LNumber(1.5), lua.LNumber(1.0/60)); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkFrame times shows that draw in frame, and so are interpreted, beside plain gopher-lua.
func BenchmarkFrame(b *testing.B) {
	for _, show := range [][2]string{
		{"set", `function frame(t) for i = 1, pixels.count do pixels.set(i, t, 0.5, 0) end end`},
		{"trail", `function frame(t)
			for i = 1, pixels.count do
				local r, g, b = pixels.get(i)
				pixels.set(i, r * 0.9 + 0.1, g * 0.8 + 0.1, b * 0.7 + 0.1)
			end
		end`},
		{"waves", `function frame(t)
			for i = 1, pixels.count do
				local x = (i / 100 + t) % 1
				pixels.set(i, math.sin(x * 6) * 0.5 + 0.5, x ^ 2.2, math.max(0, math.floor(x * 4) / 4))
			end
		end`},
		{"particles", `local all = {}
		for i = 1, pixels.count do all[i] = { x = i, v = 1 + i % 7, level = 1 } end
		function frame(t, dt)
			for _, p in ipairs(all) do
				p.x = (p.x + p.v * dt) % pixels.count
				pixels.set(math.floor(p.x) + 1, p.level, p.level * 0.5, 0)
			end
		end`},
	} {
		measure := func(b *testing.B, frame func()) {
			b.ReportAllocs()
			for b.Loop() {
				frame()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/drawn, "ns/pixel")
		}
		b.Run(show[0]+"/gopher-lua", func(b *testing.B) { measure(b, plainGopher(b, show[1])) })
		b.Run(show[0]+"/lumen", func(b *testing.B) {
			s, opts := newStage(b, drawn)
			var err error
			s.show, err = Load(folderOf(show[1]), "show.lua", opts)
			if err != nil {
				b.Fatal(err)
			}
			measure(b, func() { s.run(1) })
		})
	}
}
