-- Three octaves of gradient noise with a permutation table, written in Lua.
local floor = math.floor

local perm, gx, gy = {}, {}, {}
for i = 0, 511 do
  local k = i % 256
  perm[i] = (k * k * 6 + k * 97 + 31) % 256
  local angle = (k * k * 10 + k * 45) % 256 / 256 * 2 * math.pi
  gx[i], gy[i] = math.cos(angle), math.sin(angle)
end

local function fade(t) return t * t * t * (t * (t * 6 - 15) + 10) end
local function lerp(a, b, t) return a + (b - a) * t end
local function slope(corner, x, y) return gx[corner] * x + gy[corner] * y end

local function gradient(x, y)
  local cx, cy = floor(x), floor(y)
  x, y, cx, cy = x - cx, y - cy, cx % 256, cy % 256
  local a, b = perm[cx] + cy, perm[cx + 1] + cy
  local u = fade(x)
  return lerp(lerp(slope(a, x, y), slope(b, x - 1, y), u),
    lerp(slope(a + 1, x, y - 1), slope(b + 1, x - 1, y - 1), u), fade(y))
end

function pixel(p, t)
  local x, y = p.x * 4 + t * 0.3, p.y * 4 - t * 0.2
  local v = 0.5 + gradient(x, y) * 0.5 + gradient(x * 2, y * 2) * 0.25 + gradient(x * 4, y * 4) * 0.125
  return v * v, v, 1 - v
end
