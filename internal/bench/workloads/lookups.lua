-- An old-school effect: waves from a sine table, and colours from a table of tables.
local floor = math.floor

local sine, colors = {}, {}
for i = 1, 256 do sine[i] = math.sin(i / 256 * 2 * math.pi) end
for i = 1, 64 do colors[i] = { r = i / 64, g = (i / 64) ^ 2, b = 1 - i / 64 } end

function pixel(p, t)
  local a = sine[floor(p.x * 400 + t * 50) % 256 + 1]
  local b = sine[floor(p.y * 300 + a * 40 + t * 30) % 256 + 1]
  local color = colors[floor((a + b) * 15.7 + 32.1) + 1]
  return color.r, color.g, color.b
end
