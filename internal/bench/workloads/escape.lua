-- A Julia set: a loop of 1 to 64 rounds, whose length differs from pixel to pixel.
local sin, cos = math.sin, math.cos

local cx, cy = 0, 0

function frame(t)
  cx, cy = 0.7885 * cos(t * 2), 0.7885 * sin(t * 2)
end

function pixel(p)
  local x, y, n = p.x * 3 - 1.5, p.y * 3 - 1.5, 0
  while n < 64 and x * x + y * y < 4 do
    x, y = x * x - y * y + cx, 2 * x * y + cy
    n = n + 1
  end
  local v = n / 64
  return v, v * v, 1 - v
end
