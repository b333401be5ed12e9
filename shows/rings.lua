-- Rings that drift outward.
---@type table<string, any>
params = {
  speed = { default = 1, min = 0, max = 4 },
}

local phase = 0

function frame(t, dt)
  phase = phase + dt * params.speed
end

function pixel(p, t)
  return hsv(p.x + phase * 0.1, 1, wave(p.radius * 3 - phase))
end
