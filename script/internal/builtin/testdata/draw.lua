local function picture()
  local rows = {}
  for row = 1, layout.rows do
    local cells = {}
    for column = 1, layout.columns do cells[column] = get(layout.index(column, row)) > 0 and "#" or "." end
    rows[row] = table.concat(cells)
  end
  pixels.fill(0, 0, 0)
  return table.concat(rows, " ")
end
local function shows(want)
  local got = picture()
  if got ~= want then error("got " .. got, 2) end
end

use("snake")
pixels.set_at(1.9, 2, 0.1, 0.2, 0.3)
near({ 0.1, 0.2, 0.3 }, get(8))
shows(".... #... ....")
pixels.set_at(0, 1, 1, 1, 1) pixels.set_at(5, 1, 1, 1, 1) pixels.set_at(1, nan, 1, 1, 1) pixels.circle(2, 2, -1, 1, 1, 1)
pixels.disc(2, 2, -1, 1, 1, 1) pixels.line(1, 1, 1 / 0, 1, 1, 1, 1)
shows(".... .... ....")
pixels.line(4, 3, 1, 1, 1, 1, 1)
shows("#... .##. ...#")
pixels.line(-1e9, -1e9, 1e9, 1e9, 1, 1, 1)
shows("#... .#.. ..#.")
pixels.line(2, 9, 2, 2, 1, 1, 1) pixels.line(4, 1, 4, 1, 1, 1, 1)
shows("...# .#.. .#..")
pixels.box(9, 2, 3, -5, 1, 1, 1)
shows("..## ..## ....")
pixels.disc(2, 2, 1e9, 1, 1, 1)
shows("#### #### ####")
fails("bad argument #5", function() pixels.line(1, 1, 2, 2) end)

-- Circles are those of the midpoint algorithm, and a disc is filled from side to side.
use("wall")
for radius = 0, 14 do
  for _, filled in ipairs { false, true } do
    local x, y, decision = radius, 0, 1 - radius
    while y <= x do
      for _, d in ipairs { { x, y }, { y, x }, { x, -y }, { y, -x } } do
        for dx = -d[1], d[1], filled and 1 or math.max(2 * d[1], 1) do pixels.set_at(4 + dx, 7 + d[2], 1, 1, 1) end
      end
      y = y + 1
      if decision >= 0 then x = x - 1 decision = decision - 2 * x end
      decision = decision + 2 * y + 1
    end
    local want = picture()
    local draw = filled and pixels.disc or pixels.circle
    draw(4, 7, radius, 1, 1, 1)
    shows(want)
  end
end

-- Where several pixels are seen in a cell, all are drawn.
for name, count in pairs { cube = 45, ring = 25, strip = 5 } do
  use(name)
  pixels.box(1, 1, layout.columns, layout.rows, 1, 1, 1)
  for i = 1, count do near({ 1, 1, 1 }, get(i)) end
end
