package builtin

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// bitTrials leaves a line for each call in the table lines.
const bitTrials = `
local inputs = { 0, -1, 1, 31, 32, 33, -5, 0.5, 1.5, 2.5, -0.5, -2.7, 0x12345678, 0x87654321, 2^31, -2^31, 2^31 - 0.5,
  2^32, 2^32 + 5, -2^40 - 3, 2^51 + 7, 2^53 + 2, -2^52, -2^53, 1e300, 5e-324, 1/0, -1/0, 0/0, "0x1f", " 12 " }
local lines = {}
local function try(name, ...)
  local ok, result = pcall(bit[name], ...)
  lines[#lines + 1] = name .. " " .. #lines .. " gives " .. (ok and result or "an error")
end
for name in ("tobit bnot bswap tohex band bor bxor lshift rshift arshift rol ror"):gmatch("%S+") do
  try(name) try(name, "x") try(name, {}) try(name, true, 1)
  for _, x in ipairs(inputs) do
    try(name, x)
    if name == "tohex" then
      for digits = -12, 12, 1.5 do try(name, x, digits) end
    else
      try(name, x, 0x0ff0f0ff, -77)
      for _, y in ipairs(inputs) do try(name, x, y) end
    end
  end
end
`

func TestBitAgreesWithLuaJIT(t *testing.T) {
	luajit := exec.CommandContext(t.Context(), needs.Program(t, "luajit"), "-")
	luajit.Stdin = strings.NewReader(bitTrials + `io.write(table.concat(lines, "\n"))`)
	want := must(luajit.Output())
	err := runLua("trials", bitTrials+`
local n = 0
for want in ([[`+string(want)+`]]):gmatch("[^\n]+") do
  n = n + 1
  assert(lines[n] == want, lines[n] .. ", but in LuaJIT " .. want)
end
assert(n == #lines)`)
	if err != nil {
		t.Fatal(err)
	}
}
