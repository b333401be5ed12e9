-- A moving disc and ring over scrolling checks and stripes: many branches, little arithmetic.
local sin, cos, abs, floor = math.sin, math.cos, math.abs, math.floor

local cx, cy = 0, 0

function frame(t)
  cx, cy = 0.5 + 0.3 * sin(t), 0.5 + 0.3 * cos(t * 0.7)
end

function pixel(p, t)
  local x, y = p.x, p.y
  local dx, dy = x - cx, y - cy
  local d = dx * dx + dy * dy
  if d < 0.02 then
    return 1, 1 - d * 50, 0
  elseif d < 0.04 then
    return 0, 0, 0
  end
  local u, v = x * 12 + t, y * 12 - t * 0.5
  if (floor(u) + floor(v)) % 2 == 0 then
    local stripe = (u + v) % 0.5
    if stripe < 0.2 then return 0.9, 0.1, stripe end
    return 0.2, stripe, 0.6
  elseif abs(dx) < 0.05 or abs(dy) < 0.05 then
    return 1, 1, 1
  end
  return u % 1 > 0.5 and 0.3 or 0.1, v % 1, 0.2
end
