-- Colour that winds upward, from nearly black to more than the supply can give.
params = { twist = { default = 1, min = 0, max = 4 } }

local flicker = 0

function frame()
  flicker = math.random() * 0.05
end

function pixel(p, t)
  return hsv(p.angle + p.z * params.twist - t, 0.7, wave(p.radius + t * 2) + flicker)
end
