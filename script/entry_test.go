package script

import (
	"strings"
	"testing"
)

func TestIsShow(t *testing.T) {
	const module = "local M = {}\nfunction M.paint()\n  pixels.fill(1, 0, 0)\nend\nreturn M\n"
	for source, want := range map[string]bool{
		`function pixel() return 1, 1, 1 end`:                         true,
		`pixels.fill(1, 0.6, 0.2)`:                                    true,
		`local stop = cue(function() end)`:                            true,
		`_G["pix" .. "el"] = function() end`:                          true,
		`require("painter").paint()`:                                  true,
		`for _, i in ipairs(groups.door.pixels) do pixels.set(i) end`: true,
		`pixels.fill(image("sky.png")(0, 0))`:                         true,
		"functin pixel()\nreturn 1, 1, 1\nend\n":                      true,
		"function pixle()\n  return 1, 1, 1\nend":                     true,
		"local function pixel()\n  return 1, 1, 1\nend":               true,
		`while true do end`:                                           true,

		"":                                   false,
		module:                               false,
		`function glow(x) return x * x end`:  false,
		"--[[\nfunction pixel() end\n]]":     false,
		"frame = 0\nreturn {}":               false,
		"local w = WIDTH * 2\nreturn { w }":  false,
		"local function frame() end\nreturn": false,
		"return {\n  half = 7 // 2,\n}\n":    false,
		"function install()\n  function pixel() end\nend": false,
	} {
		files := folderOf(source, "painter.lua", module)
		if got := IsShow(files, "show.lua"); got != want {
			t.Errorf("%q: got %v", source, got)
		}
		_, opts := newStage(t, 1)
		if _, err := Load(files, "show.lua", opts); err == nil && !want {
			t.Errorf("%q loads, but is no show", source)
		}
	}
	for _, source := range []string{"function flame() end", "HALF = WIDTH / 2"} {
		if IsShow(folderOf(source, "user.lua", `require "show"`), "show.lua") {
			t.Errorf("%q is required by another file, and so is a module", source)
		}
	}
}

func BenchmarkIsShow(b *testing.B) {
	for name, source := range map[string]string{
		"show":   strings.Repeat("do local hue = math.sin(1) * 2 + 1 end\n", 40) + black,
		"module": "local M = {}\n" + strings.Repeat("function M.f(x) return x * 2 + 1 end\n", 40) + "return M",
	} {
		b.Run(name, func(b *testing.B) {
			files := folderOf(source)
			for b.Loop() {
				IsShow(files, "show.lua")
			}
		})
	}
}
