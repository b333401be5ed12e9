-- Sixteen moving lights, each added to every pixel.
local sin, cos = math.sin, math.cos

local lights = {}
for i = 1, 16 do
  lights[i] = { x = 0, y = 0, r = i % 3 / 2, g = i % 4 / 3, b = i % 5 / 4 }
end

function frame(t)
  for i = 1, #lights do
    local light = lights[i]
    light.x, light.y = 0.5 + 0.45 * sin(t * 0.3 + i * 1.7), 0.5 + 0.45 * cos(t * 0.4 + i * 2.3)
  end
end

function pixel(p)
  local x, y, r, g, b = p.x, p.y, 0, 0, 0
  for i = 1, #lights do
    local light = lights[i]
    local dx, dy = x - light.x, y - light.y
    local glow = 0.002 / (dx * dx + dy * dy + 0.002)
    r, g, b = r + glow * light.r, g + glow * light.g, b + glow * light.b
  end
  return r, g, b
end
