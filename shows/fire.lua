-- Flames that lick upward.
---@type table<string, any>
params = {
  palette = { default = "fire", choices = palettes },
  speed = { default = 1, min = 0, max = 3 },
  height = { default = 0.75, min = 0.2, max = 2 },
}

local pace, now = timeline(), 0
local stretch = 1.6 * math.max(layout.aspect, 1) -- a wide wall gets more flames, not wider ones

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  local x, _, z = layout.space(p.i)
  local up = layout.height(p.i) / params.height
  -- Noise scrolls upward, and has more say the further it is from the embers.
  local tongue = fbm(x * stretch, up * 1.1 - now * 1.5, z * stretch + now * 0.6, 3, 0.45)
  local heat = 0.9 - up * 0.7 + (tongue - 0.5) * (0.55 + up * 0.75)
  return palette(params.palette)(heat, smoothstep(0, 0.1, heat))
end
