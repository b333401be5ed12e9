-- Crossing waves that fold colours into one another.
params = {
  speed = { default = 1, min = 0, max = 4 },
  scale = { default = 1, min = 0.2, max = 4 },
}

function pixel(p, t)
  local s, k = t * params.speed * 0.1, params.scale
  local v = wave(p.x * k + s) + wave((p.y + p.z) * k * 0.8 - s * 0.7) + wave(p.radius * k * 1.3 - s * 1.1)
  return hsv(v * 0.25 + s * 0.2, 0.9, mix(0.25, 1, wave(v * 0.9 - s)))
end
