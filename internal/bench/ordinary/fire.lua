-- A flame in each column: cells cool at random, heat drifts up, and sparks light at the bottom. Counts from 0.
local width, height = layout.columns, layout.rows
local cooling, sparking = 55, 120
heat = {}

function heat_color(temperature)
  local scaled = math.floor(temperature / 255 * 191)
  local ramp = scaled % 64 / 63
  if scaled >= 128 then
    return 1, 1, ramp
  elseif scaled >= 64 then
    return 1, ramp, 0
  end
  return ramp, 0, 0
end

function frame()
  for x = 0, width - 1 do
    heat[x] = heat[x] or {}
    local column = heat[x]
    for y = 0, height - 1 do
      column[y] = math.max(0, (column[y] or 0) - math.random(0, math.floor(cooling * 10 / height) + 2))
    end
    for y = height - 1, 2, -1 do
      column[y] = (column[y - 1] + column[y - 2] + column[y - 2]) / 3
    end
    if math.random(255) < sparking then
      local y = math.random(0, 6)
      column[y] = math.min(255, column[y] + math.random(160, 255))
    end
    for y = 0, height - 1 do
      pixels.set((height - 1 - y) * width + x + 1, heat_color(column[y]))
    end
  end
end
