package script

import (
	"fmt"
	"slices"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/lua51"
)

func TestCoverTellsWhichStatementsRan(t *testing.T) {
	const source = `-- A comment.
local m = require "m"
local a, b, c, d = 1, 2, 3, 4
a = b
c = d
do end
cue(function()
  wait(100)
  a = 0
end)
loadstring("local x = 1")()
function pixel(p, t)
  if t > 100 then return 0, 0, 0 end
  if p.i == 1 then
    return m.used(), 0, 0
  elseif p.i == 99 then
    return 1, 1, 1
  end
end`
	s, opts := newStage(t, 4)
	ran := map[Statement]bool{}
	opts.Cover = func(at Statement, now bool) {
		if before, known := ran[at]; known != now || before {
			t.Errorf("%v is reported out of turn", at)
		}
		ran[at] = now
	}
	const module = "local m = {}\nfunction m.used() return 1 end\nfunction m.unused()\n  return 2\nend\nreturn m"
	show, err := Load(folderOf(source, "m.lua", module), "show.lua", opts)
	if err != nil {
		t.Fatal(err)
	}
	s.show = show
	s.run(2)
	var missed []string
	for at, ran := range ran {
		if !ran {
			missed = append(missed, fmt.Sprint(at.File, ":", at.Line))
		}
	}
	slices.Sort(missed)
	want := []string{"m.lua:4", "show.lua:13", "show.lua:17", "show.lua:9"}
	if !slices.Equal(missed, want) || len(ran) != 21 {
		t.Errorf("of %d statements, %v did not run; want %v of 21", len(ran), missed, want)
	}
}

func TestCoverSpendsNoBudget(t *testing.T) {
	var reached []string
	for _, cover := range []func(Statement, bool){nil, func(Statement, bool) {}} {
		_, opts := newStage(t, 1)
		opts.Interpret, opts.Cover = true, cover
		s, _ := newShow(folderOf(""), "show.lua", opts)
		reached = append(reached, countUntilStopped(s))
	}
	if reached[0] != reached[1] || reached[0] == "nil" {
		t.Errorf("without and with coverage, a loop reaches %v", reached)
	}
}

func countUntilStopped(s *Show) string {
	_ = s.vm.Run(100_000, func(L *lua.LState) { s.runChunk(L, "show.lua", "n = 0 while true do n = n + 1 end") })
	return lua51.Field(s.vm.Globals, "n").String()
}
