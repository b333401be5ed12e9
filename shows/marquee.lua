-- Scrolling text for a sign, or running lamps where there is no room for letters.
-- At full brightness its text is over the flash limit, unless its speed is 6 or less.
---@type table<string, any>
params = {
  message = { text = "Hello from lumen ♥" },
  show = { default = "message", choices = { "message", "time" } },
  font = { default = "standard", choices = { "standard", "small" } },
  palette = { default = "carnival", choices = palettes },
  speed = { default = 12, min = 0, max = 60, label = "Dots a second" },
}

local pace, scroll = timeline(), 0
local words, font, sign, readable

local function set(new_words)
  if new_words == words and params.font == font then return end
  words, font = new_words, params.font
  local height, least = 8, 6
  if font == "small" then height, least = 5, 5 end
  local scale = math.max(1, math.floor(math.min(layout.rows / height, layout.columns / 20)))
  sign = text(words, { font = font, gap = 8, scale = scale })
  readable = layout.is_grid and layout.rows >= least and layout.columns >= 8
end
set(params.message)

function frame(t)
  scroll = pace(t, params.speed)
  set(params.show == "time" and string.format("%02d:%02d", clock.time()) or params.message)
end

function pixel(p)
  local x, y = layout.face(p.i)
  local ink = readable and sign(x, y, scroll) or smoothstep(0.2, 1, wave(p.i / 4 + scroll / 8))
  return palette(params.palette)(triangle(x * 0.15 + scroll * 0.003), ink)
end
