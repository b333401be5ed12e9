-- The built-ins that the ordinary shows use, for LuaJIT, with lumen's results. Nothing checks its arguments or makes
-- garbage. With raw set, arrays are the FFI's, which suit code that LuaJIT compiles. Without, they are tables, which
-- suit code that it leaves to its interpreter.
local side, raw = ...
local count = side * side
local ffi, bit = require("ffi"), require("bit")
local floor, abs, min, max, sin, pi = math.floor, math.abs, math.min, math.max, math.sin, math.pi
local bxor, rshift, tonumber, int64 = bit.bxor, bit.rshift, tonumber, ffi.typeof("int64_t")

local function array()
  if raw then return ffi.new("double[?]", count + 1) end
  local t = {}
  for i = 1, count do t[i] = 0 end
  return t
end
local R, G, B = array(), array(), array()

-- SplitMix64 from the seed 0, as in lumen.
local seed = ffi.new("uint64_t[1]")
local function draw()
  local z = seed[0] + 0x9e3779b97f4a7c15ULL
  seed[0] = z
  z = bxor(z, rshift(z, 30)) * 0xbf58476d1ce4e5b9ULL
  z = bxor(z, rshift(z, 27)) * 0x94d049bb133111ebULL
  return tonumber(int64(rshift(bxor(z, rshift(z, 31)), 11))) * 2 ^ -53
end

-- The interpreter is slow on 64-bit integers, so for it the numbers are drawn ahead, in a loop that is compiled.
local ahead, used = {}, 1024
local function draw_ahead()
  if used == 1024 then
    for i = 1, 1024 do ahead[i] = draw() end
    used = 0
  end
  used = used + 1
  return ahead[used]
end

local next_number = raw and draw or draw_ahead
function math.random(m, n)
  local x = next_number()
  if not m then return x end
  if not n then return floor(x * m) + 1 end
  return floor(x * (n - m + 1)) + m
end

local function unit(x) return min(max(0, x), 1) end

function clamp(x, low, high) return min(max(low or 0, x), high or 1) end
function mix(a, b, share) return a + (b - a) * share end
function fract(x) return x - floor(x) end
function wave(x) return sin(x * (2 * pi)) * 0.5 + 0.5 end

function smoothstep(from, to, x)
  local u = unit((x - from) / (to - from))
  return u * u * (3 - u * 2)
end

function hsv(hue, saturation, value)
  value = value or 1
  local sixths, chroma = (hue - floor(hue)) * 6, value * unit(saturation or 1)
  return value - unit(2 - abs(sixths - 3)) * chroma, value - unit(abs(sixths - 2) - 1) * chroma,
    value - unit(abs(sixths - 4) - 1) * chroma
end

function print() end

state = {}
layout = { columns = side, rows = side }
pixels = { count = count }

function layout.index(column, row)
  if column < 1 or column > side or row < 1 or row > side then return 0 end
  return (row - 1) * side + column
end

function layout.cell(i) return (i - 1) % side + 1, floor((i - 1) / side) + 1 end

function pixels.set(i, r, g, b)
  if i >= 1 and i < count + 1 then R[i], G[i], B[i] = r, g, b end
end

function pixels.get(i)
  if i >= 1 and i < count + 1 then return R[i], G[i], B[i] end
  return 0, 0, 0
end

function pixels.fill(r, g, b)
  for i = 1, count do R[i], G[i], B[i] = r, g, b end
end

function pixels.fade(amount)
  local keep = 1 - unit(amount)
  for i = 1, count do R[i], G[i], B[i] = R[i] * keep, G[i] * keep, B[i] * keep end
end

return array, R, G, B
