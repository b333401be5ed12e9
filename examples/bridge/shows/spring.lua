-- Bands of yellow and pale green that drift along the bridge.
---@type table<string, any>
params = {
  speed = { default = 1, min = 0, max = 8 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  return hsv(mix(0.13, 0.3, wave(p.x * 4 - now / 20)), 0.7, 1)
end
