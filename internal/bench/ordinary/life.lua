-- Conway's Life on a torus: grids of booleans that count from 0, and a glow that fades where cells have died.
local W, H = layout.columns, layout.rows
local cells, future, glow = {}, {}, {}
for y = 0, H - 1 do
  cells[y], future[y], glow[y] = {}, {}, {}
  for x = 0, W - 1 do
    cells[y][x] = math.random() < 0.35
  end
end

local function neighbours(x, y)
  local count = 0
  for dy = -1, 1 do
    for dx = -1, 1 do
      if (dx ~= 0 or dy ~= 0) and cells[(y + dy) % H][(x + dx) % W] then
        count = count + 1
      end
    end
  end
  return count
end

function frame()
  for y = 0, H - 1 do
    for x = 0, W - 1 do
      local count = neighbours(x, y)
      local alive = count == 3 or (count == 2 and cells[y][x])
      future[y][x] = alive
      glow[y][x] = alive and 1 or (glow[y][x] or 0) * 0.85
    end
  end
  cells, future = future, cells
end

function pixel(p, t)
  x, y = (p.i - 1) % W, math.floor((p.i - 1) / W)
  if cells[y][x] then
    return 1, 1, 1
  end
  return hsv(t * 0.05 + glow[y][x] * 0.3, 1, glow[y][x])
end
