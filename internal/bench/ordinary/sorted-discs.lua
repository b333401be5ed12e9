-- Discs that fly at the viewer: records sorted by depth each frame, then painted from the back to the front.
local side = layout.columns
local discs = {}

local function spawn(depth)
  return { x = math.random() * 2 - 1, y = math.random() * 2 - 1, z = depth, hue = math.random() }
end
for k = 1, 80 do table.insert(discs, spawn(1 + math.random() * 5)) end

local function paint(disc)
  local cx, cy, radius = (disc.x / disc.z + 1) * side / 2, (disc.y / disc.z + 1) * side / 2, 9 / disc.z
  local r, g, b = hsv(disc.hue, 0.7, 1 / disc.z)
  for y = math.max(0, math.floor(cy - radius)), math.min(side - 1, math.ceil(cy + radius)) do
    for x = math.max(0, math.floor(cx - radius)), math.min(side - 1, math.ceil(cx + radius)) do
      local cover = clamp(radius - math.sqrt((x - cx) ^ 2 + (y - cy) ^ 2))
      if cover > 0 then
        local i = y * side + x + 1
        local r0, g0, b0 = pixels.get(i)
        pixels.set(i, mix(r0, r, cover), mix(g0, g, cover), mix(b0, b, cover))
      end
    end
  end
end

function frame(t, dt)
  for k, disc in ipairs(discs) do
    disc.z = disc.z - dt * 1.5
    if disc.z < 1 then discs[k] = spawn(5 + math.random()) end
  end
  table.sort(discs, function(a, b) return a.z > b.z end)
  pixels.fill(0, 0, 0.02)
  for _, disc in ipairs(discs) do paint(disc) end
end
