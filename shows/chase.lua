-- Comets with fading tails that run along the wire.
params = {
  speed = { default = 0.4, min = -2, max = 2 },
  comets = { default = 3, min = 1, max = 12 },
  hue = { default = 0.58, min = 0, max = 1 },
}

function pixel(p, t)
  local along = fract(p.i / pixels.count * params.comets - t * params.speed)
  local glow = along ^ 3 * smoothstep(1, 0.95, along)
  return hsv(params.hue + (1 - along) * 0.2, clamp(1.6 - glow, 0, 1), glow)
end
