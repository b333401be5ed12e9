-- Crossing waves that fold colours into one another.
---@type table<string, any>
params = {
  palette = { default = "neon", choices = palettes },
  speed = { default = 1, min = 0, max = 4 },
  scale = { default = 1, min = 0.2, max = 4 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed) * 0.1
end

function pixel(p)
  local x, y, z = layout.space(p.i)
  local k = params.scale * 0.5
  -- Two flat waves and a round one, at speeds that seldom line up.
  local ripple = distance3(x, y, z, wave(now * 0.31) - 0.5, wave(now * 0.43) - 0.5, 0)
  local sum = wave(x * k + now) + wave((y + z * 0.6) * k - now * 0.7) + wave(ripple * k * 1.3 - now * 1.1)
  return palette(params.palette)(triangle(sum * 0.2 + now * 0.2), mix(0.35, 1, wave(sum * 0.55 - now)))
end
