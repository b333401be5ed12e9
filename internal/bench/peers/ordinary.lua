-- Plays a show with state on luajit: ordinary.lua FILE SIDE FPS WARM_UP BATCHES BATCH raw|tables. It mirrors
-- playOrdinary in ordinary.go.
local side, fps, warm_up = tonumber(arg[2]), tonumber(arg[3]), tonumber(arg[4])
local batches, batch = tonumber(arg[5]), tonumber(arg[6])
local count, raw, report = side * side, arg[7] == "raw", print
local array, R, G, B = assert(loadfile("peers/library.lua"))(side, raw)

dofile(arg[1])
local frame, pixel = frame, pixel

local X, Y = array(), array()
local p = raw and require("ffi").new("struct { double i, x, y; }") or { i = 0, x = 0, y = 0 }
for i = 0, count - 1 do
  X[i + 1], Y[i + 1] = i % side / (side - 1), math.floor(i / side) / (side - 1)
end
local drawnR, drawnG, drawnB = R, G, B
if pixel then R, G, B = array(), array(), array() end

local played = 0
local function play(frames)
  for _ = 1, frames do
    local t = played / fps
    played = played + 1
    if frame then frame(t, 1 / fps) end
    if pixel then
      local X, Y, R, G, B, pixel, p = X, Y, R, G, B, pixel, p
      for i = 1, count do
        p.i, p.x, p.y = i, X[i], Y[i]
        local r, g, b = pixel(p, t)
        if not r then r, g, b = drawnR[i], drawnG[i], drawnB[i] end
        R[i], G[i], B[i] = r, g, b
      end
    end
  end
end

play(warm_up)
local took, checksum = {}, 0
for n = 1, batches do
  local start = os.clock()
  play(batch)
  took[n] = os.clock() - start
  for i = 1, count do checksum = checksum + (R[i] + 2 * G[i] + 3 * B[i]) * (1 + i % 7) end
end
report(string.format("%.17g", checksum), table.concat(took, " "))
