-- Four sines, a square root and a colour wheel.
local sin, cos, sqrt, abs, floor, min, max = math.sin, math.cos, math.sqrt, math.abs, math.floor, math.min, math.max

local cx, cy = 0, 0

function frame(t)
  cx, cy = 0.5 + 0.4 * sin(t / 3), 0.5 + 0.4 * cos(t / 2)
end

local function unit(x) return min(max(0, x), 1) end

local function wheel(hue)
  local h = (hue - floor(hue)) * 6
  return unit(abs(h - 3) - 1), unit(2 - abs(h - 2)), unit(2 - abs(h - 4))
end

function pixel(p, t)
  local x, y = p.x, p.y
  local dx, dy = x - cx, y - cy
  local v = sin(x * 10 + t) + sin(y * 8 - t * 1.3) + sin((x + y) * 6 + t * 0.7) + sin(sqrt(dx * dx + dy * dy) * 14 - t)
  return wheel(v * 0.125 + t * 0.05)
end
