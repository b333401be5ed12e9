-- Plays a workload on lua5.1 or luajit: play.lua FILE SIDE FRAMES SECONDS JITTER. See play.go for what it prints.
-- It makes no garbage, fills in only what the workloads read, and gives LuaJIT raw arrays and a raw p.
local side, frames, seconds, jitter = tonumber(arg[2]), tonumber(arg[3]), tonumber(arg[4]), tonumber(arg[5])
local count = side * side

local function array()
  if jit then return require("ffi").new("double[?]", count + 1) end
  local t = {}
  for i = 1, count do t[i] = 0 end
  return t
end

local X, Y, R, G, B = array(), array(), array(), array(), array()
for i = 0, count - 1 do
  X[i + 1] = i % side / (side - 1) + jitter * (i * 5 % 8209) / 64
  Y[i + 1] = math.floor(i / side) / (side - 1) + jitter * (i * 7 % 8191) / 64
end

dofile(arg[1])
local frame, pixel = frame, pixel
local p = jit and require("ffi").new("struct { double x, y; }") or { x = 0, y = 0 }

local function render(t)
  if frame then frame(t) end
  local X, Y, R, G, B, pixel, p = X, Y, R, G, B, pixel, p
  for i = 1, count do
    p.x, p.y = X[i], Y[i]
    R[i], G[i], B[i] = pixel(p, t)
  end
end

local best, checksum, clock = {}, 0, os.clock
local deadline = clock() + seconds
repeat
  for n = 1, frames do
    local start = clock()
    render(100 + n * 0.375)
    local took = clock() - start
    if not best[n] then
      for i = 1, count do checksum = checksum + (R[i] + 2 * G[i] + 3 * B[i]) * (1 + i % 7) end
    end
    best[n] = math.min(best[n] or took, took)
  end
until clock() > deadline
print(string.format("%.17g", checksum), table.concat(best, " "))
