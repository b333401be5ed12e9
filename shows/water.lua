-- Sunlight rippling on the floor of a pool.
---@type table<string, any>
params = {
  palette = { default = "ocean", choices = palettes },
  speed = { default = 1, min = 0, max = 4 },
  scale = { default = 0.8, min = 0.3, max = 4 },
  sun = { default = 0.7, min = 0, max = 1 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  local x, y, z = layout.space(p.i)
  x, y, z = x * params.scale, y * params.scale, z * params.scale
  local swell = noise(x * 0.7 - now * 0.12, y * 0.7, z * 0.7 + now * 0.1)
  -- Two nets of ridges slide over each other, and flash where they cross.
  local a = ridge(x * 1.3 + now * 0.15, y * 1.8 + swell, z + now * 0.3, 1)
  local b = ridge(x * 1.9 - now * 0.2, y * 2.3 - swell, z - now * 0.25 + 50, 1)
  local light = (a * a + b * b) * 0.3 + a * a * b * b * 0.4
  return palette(params.palette)(0.02 + swell * 0.45 + light * params.sun)
end
