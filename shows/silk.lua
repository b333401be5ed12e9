-- Folds of colour that flow into one another, like silk under water.
---@type table<string, any>
params = {
  palette = { default = "sunset", choices = palettes },
  speed = { default = 1, min = 0, max = 4 },
  scale = { default = 1, min = 0.3, max = 4 },
  shadow = { default = 0.5, min = 0, max = 1 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  local x, y, z = layout.space(p.i)
  x, y, z = x * params.scale, y * params.scale, z * params.scale
  -- Plain stripes become folds when noise bends the space that they lie in.
  local bend = noise(x * 0.6 + now * 0.06, y * 0.8, z * 0.6 + now * 0.13)
  local fold = x * 0.3 + y * 0.4 + bend * 1.5
  local sheen = wave(fold * 1.2 - now * 0.17)
  local warmth = wave(x * 0.2 - y * 0.25 + bend * 0.5 + now * 0.05)
  return palette(params.palette)(sheen * mix(0.5, 1, warmth), mix(1, ease.out_quad(sheen), params.shadow))
end
