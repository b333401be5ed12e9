-- Each pixel has a state with a name, which picks a colour from a table of records.
local colors = { empty = { r = 0, g = 0, b = 0 }, tree = { r = 0, g = 0.6, b = 0 }, fire = { r = 1, g = 0.4, b = 0 } }
local after = { empty = "tree", tree = "fire", fire = "empty" }
local cells = {}
for i = 1, pixels.count do
  cells[i] = math.random() < 0.5 and "tree" or "empty"
end

function frame()
  for _ = 1, 40 do
    local i = math.random(#cells)
    cells[i] = after[cells[i]]
  end
end

function pixel(p)
  local color = colors[cells[p.i]]
  return color.r, color.g, color.b
end
