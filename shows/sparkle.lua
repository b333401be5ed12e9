-- Stars that twinkle, each in its own time, over a deep background.
---@type table<string, any>
params = {
  stars = { default = "#ffd9a0" },
  background = { default = "#0c0838" },
  density = { default = 0.35, min = 0, max = 1 },
  speed = { default = 1, min = 0, max = 4 },
}

local pace, now = timeline(), 0

function frame(t)
  now = pace(t, params.speed)
end

function pixel(p)
  -- hash gives each pixel its own tempo, and a new throw of the dice on every beat.
  local beat = now * mix(0.25, 0.6, hash(p.i)) + hash(p.i, -1)
  local chance, age = hash(p.i, math.floor(beat), 1), fract(beat)
  local glint = 0
  if chance < params.density then
    glint = smoothstep(0, 0.12, age) * ease.in_quad(1.12 - age) * mix(1, 0.5, chance / params.density)
  end
  local star, night = params.stars, params.background
  return mix(night.r, star.r, glint), mix(night.g, star.g, glint), mix(night.b, star.b, glint)
end
