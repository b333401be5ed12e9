-- Comets with fading tails that run along the wire.
---@type table<string, any>
params = {
  speed = { default = 0.4, min = 0, max = 2 },
  comets = { default = 3, min = 1, max = 12, step = 1 },
  hue = { default = 0.52, min = 0, max = 1 },
  reverse = { default = false },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  local i = params.reverse and -p.i or p.i
  local along = saw(i / pixels.count * params.comets - now)
  -- The head fades in over one pixel, so that it glides and does not step.
  local head = 1 - math.min(params.comets / pixels.count, 0.5)
  local glow = ease.in_quad(along / head) * smoothstep(1, head, along)
  return hsv(params.hue + (1 - along) * 0.4, 1 - glow ^ 6 * 0.7, glow)
end
