-- Scrolling text for a sign, or running lamps where there is no room for letters.
local message = "Hello from lumen ♥"

---@type table<string, any>
params = {
  show = { default = "message", choices = { "message", "time" } },
  palette = { default = "carnival", choices = palettes },
  speed = { default = 12, min = 0, max = 60, label = "Dots a second" },
}

local pace, scroll = timeline(), 0
local readable = layout.is_grid and layout.rows >= 6 and layout.columns >= 8
local style = { gap = 8, scale = math.max(1, math.floor(math.min(layout.rows / 8, layout.columns / 20))) }
local greeting = text(message, style)
local sign = greeting

function frame(t)
  scroll = pace(t, params.speed)
  sign = greeting
  if params.show == "time" then
    local hour, minute = clock.time()
    sign = text(string.format("%02d:%02d", hour, minute), style)
  end
end

function pixel(p)
  local x, y = layout.face(p.i)
  local ink = readable and sign(x, y, scroll) or smoothstep(0.2, 1, wave(p.i / 4 + scroll / 8))
  return palette(params.palette)(triangle(x * 0.15 + scroll * 0.003), ink)
end
