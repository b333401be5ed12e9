package script

import (
	"runtime"
	"testing"
)

// Native code remembers the first function or metatable that a line meets. Here that leads to every later link.
func TestNativeCodeLetsGoOfADroppedQueue(t *testing.T) {
	for name, link := range map[string]string{
		"functions":  `local o = { pad = pad() } function o.level() return #o.pad end return o`,
		"metatables": `local o = { pad = pad(), level = math.random } return setmetatable(o, o)`,
	} {
		t.Run(name, func(t *testing.T) {
			m := newMatch(t, gridOf(t, 4, 2), `
				local count = 0
				local function pad() count = count + 1 return string.rep("x", 5000) .. count end
				local function link() `+link+` end
				local head = link()
				function frame()
					for i = 1, 100 do
						head.next = link()
						pixels.set(i, head.level(), 0, 0)
						head = head.next
					end
				end`)
			before := heapInUse()
			const frames, limit = 100, 40 << 20 // each of the two native players drops 50 MB
			m.play(frames)
			if grown := heapInUse() - before; grown > limit {
				t.Errorf("the heap has grown by %d MB", grown>>20)
			}
			runtime.KeepAlive(m)
		})
	}
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
